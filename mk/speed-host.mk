# The host's share of a GPU run: in hops, against the released binary's, and in timed trials.
.PHONY: bench-host bench-timed-host host-driver

HOST_OUT := $(CURDIR)/.cache/bench/host
# For instance: make bench-host HOST_FLAGS='-rounds 10'
HOST_FLAGS ?=

# $(call host_driver,FOLDER,TREE) builds the stand-in driver around a tree's kernels.
host_driver = mkdir -p '$(1)' && $(CXX) -std=c++17 -O1 -shared -fPIC -fvisibility=hidden -fno-strict-aliasing -fcf-protection=none \
	-Wall -Wextra -Werror -Wno-unknown-pragmas -isystem '$(CUDA_INCLUDE)' -I '$(2)/kernels/cuda' \
	-o '$(1)/libcuda.so.1' gpu/internal/standin/driver/*.cc

# Like the tests, the stand-in needs Linux on x86-64.
ifeq ($(shell uname -sm),Linux x86_64)
BENCH_STEPS += bench-host bench-timed-host
endif

host-driver: build
	$(call host_driver,$(HOST_OUT)/current,$(CURDIR))

bench-timed-host: host-driver cuda-tools
	go run ./gpu/internal/projection $(CUDA_TOOLS) -hearsay bin/hearsay -driver '$(HOST_OUT)/current' $(HOST_FLAGS) timed-host

bench-host: host-driver cuda-tools $(RELEASED_BINARY)
	$(call host_driver,$(HOST_OUT)/released,$(RELEASED_SOURCE))
	go run ./gpu/internal/projection $(CUDA_TOOLS) -hearsay bin/hearsay -driver '$(HOST_OUT)/current' \
		-released '$(RELEASED_BINARY)' -released-driver '$(HOST_OUT)/released' $(HOST_FLAGS) host
