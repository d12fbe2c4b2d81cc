package folder

import (
	"slices"

	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/folder/store"
	"github.com/hearsay-sim/hearsay/kernels"
)

// ParseRule is kernels.ParseRule, unless that refuses a rule which the run folder already
// holds. The run then resumes with the rule as it was read when it began, and a note.
func ParseRule(text string, opts experiment.Options) (*kernels.Protocol, error) {
	rule, refusal := kernels.ParseRule(text)
	if refusal == nil || opts.Dir == "" {
		return rule, refusal
	}
	rule, err := kernels.ParseStoredRule(text)
	if err != nil {
		return nil, refusal
	}
	m, err := store.ReadManifest(opts.Dir)
	if err != nil || m == nil || !slices.Contains(m.Rules, protocolText(rule)) {
		return nil, refusal
	}
	opts.Notef("%s began with a rule that may not do what you meant, and a new run would refuse: %v", opts.Dir, refusal)
	return rule, nil
}
