# The tables of right values that tests compare with. The scripts beside them share no code with Hearsay.
.PHONY: reference-tables check-rare

REFERENCE := internal/testkit/reference
# $(call write_table,NAME,ARGUMENTS) replaces a table only if its script succeeds.
write_table = PYTHONPATH='$(PEERS)' python3 $(REFERENCE)/$(1).py $(2) >.cache/$(1).tsv && mv .cache/$(1).tsv $(REFERENCE)

# The last table takes some minutes.
reference-tables: scalar
	@$(call python_install,$(PEERS),$(PEER_PACKAGES))
	$(call write_table,exact)
	$(call write_table,model)
	$(call write_table,rare)
	$(call write_table,simulated,'$(SCALAR)')

# This takes many minutes, so it is no step of check.
check-rare:
	$(GO_ENV) go test ./sweep -v -timeout 2h -run 'RareIntervalsCover|RareRatesAgreeWithCountingOnLargerGraphs' -deep
