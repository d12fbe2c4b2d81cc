# The CUDA back end: its toolchain, the binary that holds it, and its checks.
# NVIDIA's files come from pinned wheels, and stay in the ignored .cache/.

CUDA_CACHE := $(CURDIR)/.cache/cuda
PIP ?= python3 -m pip

# NVRTC 11.8 writes PTX 7.8, which drivers from release 520 on accept.
CUDA_RUNTIME := $(CUDA_CACHE)/nvidia-cuda-runtime-cu11@11.8.89
CUDA_NVRTC := $(CUDA_CACHE)/nvidia-cuda-nvrtc-cu11@11.8.89
CUDA_NVCC := $(CUDA_CACHE)/nvidia-cuda-nvcc-cu12@12.9.86
CUDA_NVDISASM := $(CUDA_CACHE)/nvidia-cuda-nvdisasm@13.5.37

CUDA_INCLUDE := $(CUDA_RUNTIME)/nvidia/cuda_runtime/include
CUDA_TOOLS := -ptxas '$(CUDA_NVCC)/nvidia/cuda_nvcc/bin/ptxas' -nvdisasm '$(CUDA_NVDISASM)/nvidia/cu13/bin/nvdisasm'
# Each engine has a module of its own: NAME.cu compiles to NAME.ptx.
CUDA_MODULES := kernels/cuda/kernels kernels/cuda/timed/timed
CUDA_HEADERS := $(sort $(wildcard kernels/cuda/*.cuh kernels/cuda/timed/*.cuh))

# $(call cuda_fetch,FOLDER) unpacks the wheel that the folder names, all or nothing.
cuda_fetch = { test -d '$(1)' || { mkdir -p '$(CUDA_CACHE)' && rm -rf '$(1).part' && \
	$(PIP) install --quiet --no-deps --only-binary :all: --retries 1 --target '$(1).part' \
		'$(subst @,==,$(lastword $(subst /, ,$(1))))' >'$(CUDA_CACHE)/pip.log' 2>&1 && mv '$(1).part' '$(1)'; }; }
cuda_need = $(call cuda_fetch,$(1)) || { cat '$(CUDA_CACHE)/pip.log' >&2; exit 1; }

# CUDA_MISSING is empty where the back end can be built, and else says why not.
# It is worked out on first use, so that other targets fetch nothing.
cuda_probe = $(shell \
	if [ "$$(go env GOOS)" != linux ]; then echo 'it needs Linux'; \
	elif [ "$$CGO_ENABLED" = 0 ]; then echo 'CGO_ENABLED is 0'; \
	elif ! command -v "$$(go env CC | cut -d' ' -f1)" >/dev/null; then echo 'there is no C compiler; install gcc'; \
	elif ! $(call cuda_fetch,$(CUDA_RUNTIME)); then echo 'pip could not fetch cuda.h; see .cache/cuda/pip.log'; \
	elif [ ! -s '$(CUDA_CACHE)/link/libcuda.so' ]; then \
		mkdir -p '$(CUDA_CACHE)/link' && echo '/* gpu/driver.c opens the driver at run time. */' >'$(CUDA_CACHE)/link/libcuda.so'; fi)
CUDA_MISSING = $(eval CUDA_MISSING := $$(cuda_probe))$(if $(CUDA_MISSING),$(warning Leaving out the CUDA back end: $(CUDA_MISSING).))$(CUDA_MISSING)

# Use as `$(GO_ENV) go build -tags '$(GO_TAGS)'`. gorgonia.org/cu links -lcuda, which the
# empty linker script satisfies, and the linker drops the calls that we never make. It cannot
# drop what is exported, and with binutils before 2.35 Go asks it to export everything.
GO_ENV = $(if $(CUDA_MISSING),,CGO_ENABLED=1 CGO_CFLAGS='-O2 -ffunction-sections "-I$(CUDA_INCLUDE)"' \
	CGO_LDFLAGS='"-L$(CUDA_CACHE)/link" -Wl,--gc-sections -Wl,--no-export-dynamic' HEARSAY_CUDA_INCLUDE='$(CUDA_INCLUDE)')
GO_TAGS = $(if $(CUDA_MISSING),,cuda)

.PHONY: build build-without-cuda cuda-headers cuda-compiler cuda-tools generate-ptx check-ptx check-start-up gpu-projection bench-kernels

BINARY = bin/hearsay
VERSION_FLAG = -X github.com/hearsay-sim/hearsay/internal/version.linked=$(VERSION)
go_build = go build -ldflags '$(VERSION_FLAG)' -o '$(BINARY)'

# CI sets HEARSAY_REQUIRE_ALL, so that a broken back end fails there.
build:
	$(GO_ENV) $(go_build) -tags '$(GO_TAGS)' ./cmd/hearsay $(if $(CUDA_MISSING)$(HEARSAY_REQUIRE_ALL),,|| $(MAKE) --no-print-directory build-without-cuda)

build-without-cuda:
	CGO_ENABLED=0 $(go_build) ./cmd/hearsay
	@echo 'Leaving out the CUDA back end: it did not compile or link, for the reason above. $(BINARY) uses the CPU alone.' >&2
	@echo 'For GPUs, try `make portable`, which brings its own C compiler and linker; see docs/install.md.' >&2

test-go lint-go: cuda-headers
cuda-headers:
	@: $(if $(CUDA_MISSING),)

cuda-compiler:
	@$(call cuda_need,$(CUDA_NVRTC))
	@$(CC) -O1 -Wall -Wextra -Werror -o '$(CUDA_CACHE)/nvrtc' kernels/cuda/compile/nvrtc.c -ldl

cuda-tools:
	@$(call cuda_need,$(CUDA_NVCC))
	@$(call cuda_need,$(CUDA_NVDISASM))

# cuda_compile is for a shell loop over the modules.
cuda_compile = LD_LIBRARY_PATH='$(CUDA_NVRTC)/nvidia/cuda_nvrtc/lib' '$(CUDA_CACHE)/nvrtc' libnvrtc.so.11.2 $$module.cu $(CUDA_HEADERS) >'$(CUDA_CACHE)/fresh.ptx'

GENERATE_STEPS += generate-ptx
generate-ptx: cuda-compiler
	@for module in $(CUDA_MODULES); do $(cuda_compile) && cp '$(CUDA_CACHE)/fresh.ptx' $$module.ptx || exit 1; done

CHECK_STEPS += check-ptx
check-ptx: cuda-compiler cuda-tools
	@for module in $(CUDA_MODULES); do $(cuda_compile) || exit 1; \
		cmp -s '$(CUDA_CACHE)/fresh.ptx' $$module.ptx || { echo "$$module.ptx does not match its source: run make generate" >&2; exit 1; }; done
	go run ./gpu/internal/projection $(CUDA_TOOLS) assemble

CHECK_STEPS += gpu-projection
gpu-projection: cuda-tools
	go run ./gpu/internal/projection $(CUDA_TOOLS) project
	go run ./gpu/internal/projection $(CUDA_TOOLS) timed

BENCH_STEPS += bench-kernels
bench-kernels: gpu-projection
	go run ./gpu/internal/projection $(CUDA_TOOLS) stepped
	go run ./gpu/internal/projection $(CUDA_TOOLS) timed-others

# Too slow for CI: run it after changing how the kernels draw.
check-start-up: cuda-tools
	go run ./gpu/internal/projection $(CUDA_TOOLS) start-up
	go run ./gpu/internal/projection $(CUDA_TOOLS) timed-start-up
