.PHONY: bench-peers bench-cascades bench-handover

PEERS_VENV := .cache/peers
# For instance: make bench-peers PEERS_FLAGS='--rounds 5'
PEERS_FLAGS ?=
run_peers = OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 PYTHONPATH=python HEARSAY_BINARY=bin/hearsay \
	$(PEERS_VENV)/bin/python bench/peers/$(1).py $(PEERS_FLAGS)

# Each part runs even if an earlier one misses a target.
bench-peers: build $(PEERS_VENV)/installed
	@status=0; for part in compare cascades handover; do $(call run_peers,$$part) || status=1; echo; done; exit $$status

# Only the rows of bench-peers that have directed graphs.
bench-cascades: build $(PEERS_VENV)/installed
	$(call run_peers,cascades)

# Only the hand-over of a large NetworkX graph.
bench-handover: build $(PEERS_VENV)/installed
	$(call run_peers,handover)

$(PEERS_VENV)/installed: bench/peers/requirements.txt
	python3 -m venv --clear $(PEERS_VENV)
	$(PEERS_VENV)/bin/python -m pip install --quiet --disable-pip-version-check --no-compile --requirement $<
	touch $@
