# The Python package in python/, and the linters of every Python file.
.PHONY: test-python lint-python check-installs

# These join PEER_PACKAGES, which has NetworkX, igraph, SciPy and pandas.
PYTHON_TESTERS := pytest==9.2.0 tqdm==4.70.2 nbclient==0.11.0 ipykernel==7.4.0 psutil==7.2.2 matplotlib==3.11.2 numpy==2.4.6
WHEEL_BUILDER := hatchling==1.33.0
PYTHON_LINTERS := mypy==2.4.1 ruff==0.17.7 pandas-stubs==3.1.2.261202 numpy==2.4.6 types-tqdm==4.70.0.20261217 $(WHEEL_BUILDER)
TESTERS = $(call python_folder,$(PYTHON_TESTERS))
BUILDER = $(call python_folder,$(WHEEL_BUILDER))
LINTERS = $(call python_folder,$(PYTHON_LINTERS))
PYTHON_SOURCES = $(shell find * -name '*.py')
# For instance: make test-python PYTEST_FLAGS='-k notebook'
PYTEST_FLAGS ?=

install_testers = $(call python_install,$(PEERS),$(PEER_PACKAGES)) && \
	$(call python_install,$(TESTERS),$(PYTHON_TESTERS)) && $(call python_install,$(BUILDER),$(WHEEL_BUILDER))
pytest = HEARSAY_BINARY='$(CURDIR)/bin/hearsay' PYTHONPATH='$(CURDIR)/python:$(PEERS):$(TESTERS):$(BUILDER)' \
	PYTEST_DISABLE_PLUGIN_AUTOLOAD=1 python3 -m pytest $(PYTEST_FLAGS)

# Like the Go tests that lack a tool, these skip without Python 3.11 and pip, unless HEARSAY_REQUIRE_ALL is set.
TEST_STEPS += test-python
test-python: build
	@if $(install_testers); then $(pytest); \
	else echo 'SKIPPED the tests of the Python package, which need Python 3.11 or later and pip.' >&2; test -z '$(HEARSAY_REQUIRE_ALL)'; fi

# Installs the last commit from a git URL and from a source archive, which compiles it twice.
check-installs: build
	@$(install_testers)
	$(pytest) -m from_source

LINT_STEPS += lint-python
lint-python:
	@$(call python_install,$(LINTERS),$(PYTHON_LINTERS))
	'$(LINTERS)/bin/ruff' check --no-cache $(PYTHON_SOURCES) python/example.ipynb
	'$(LINTERS)/bin/ruff' format --no-cache --diff $(PYTHON_SOURCES) python/example.ipynb
	PYTHONPATH='$(LINTERS)' python3 -m mypy $(filter-out python/tests/%,$(PYTHON_SOURCES))
