.PHONY: install uninstall dist check-windows

PREFIX ?= /usr/local
# Some shells leave the ~ of PREFIX=~/.local as it is.
INSTALL_ROOT = $(DESTDIR)$(patsubst ~/%,$(HOME)/%,$(PREFIX))
# A Linux platform is built twice: with CUDA, and as a static binary without it.
PLATFORMS ?= linux-amd64 linux-arm64 darwin-amd64 darwin-arm64 windows-amd64

MANUAL := $(wildcard LICENSE README.md CONTRIBUTING.md docs)
# Each shell, and where it looks for completions under the prefix.
COMPLETIONS := bash:share/bash-completion/completions/hearsay zsh:share/zsh/site-functions/_hearsay \
	fish:share/fish/vendor_completions.d/hearsay.fish

# Under sudo, go is seldom on the PATH: then install what make has built.
install: $(if $(shell command -v go),build)
	@test -x bin/hearsay || { echo 'There is no bin/hearsay: run make first, with Go on the PATH.' >&2; exit 1; }
	umask 022 && mkdir -p "$(INSTALL_ROOT)/bin" "$(INSTALL_ROOT)/share/doc/hearsay"
	install -m 755 bin/hearsay "$(INSTALL_ROOT)/bin/hearsay"
	cp -R $(MANUAL) "$(INSTALL_ROOT)/share/doc/hearsay" && chmod -R a+rX "$(INSTALL_ROOT)/share/doc/hearsay"
	@umask 022 && for pair in $(COMPLETIONS); do \
		file="$(INSTALL_ROOT)/$${pair#*:}"; \
		mkdir -p "$${file%/*}" && bin/hearsay completion "$${pair%%:*}" >"$$file" || exit; \
	done

uninstall:
	rm -f "$(INSTALL_ROOT)/bin/hearsay"
	@for pair in $(COMPLETIONS); do rm -f "$(INSTALL_ROOT)/$${pair#*:}" || exit; done
	rm -rf "$(INSTALL_ROOT)/share/doc/hearsay"

dist: build
	@$(if $(CUDA_MISSING),:,$(call cuda_need,$(ZIG_WHEEL)))
	@$(call python_install,$(BUILDER),$(WHEEL_BUILDER))
	$(PORTABLE_ENV) BUILDER='$(BUILDER)' CUDA_MISSING='$(CUDA_MISSING)' MANUAL='$(MANUAL)' VERSION_FLAG='$(VERSION_FLAG)' sh mk/dist.sh '$(VERSION)' $(PLATFORMS)

# Code that leans on Linux fails here too, so this one platform stands for the others.
CHECK_STEPS += check-windows
check-windows:
	CGO_ENABLED=0 GOOS=windows GOARCH=amd64 go vet ./...
