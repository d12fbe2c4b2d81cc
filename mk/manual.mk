.PHONY: generate-manual update-examples

GENERATE_STEPS += generate-manual

# The reference of flags, columns and timed parameters.
generate-manual:
	go test ./cmd/hearsay -run '^TestManualReference$$' -update-manual

# The outputs of console blocks. Not a part of generate: a changed number needs a reader, and perhaps other words around it.
update-examples:
	go test ./cmd/hearsay -run '^TestManualExamples$$' -update-manual
