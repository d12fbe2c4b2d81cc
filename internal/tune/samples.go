package tune

import (
	"cmp"
	"math"

	"github.com/hearsay-sim/hearsay/internal/estimate"
	"github.com/hearsay-sim/hearsay/internal/estimate/interval"
	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/schedule"
)

// A sampleKind names a set of trials, and of an ensemble's graphs, that shares none with the others.
type sampleKind int

const (
	roughSample sampleKind = iota
	searchSample
	firstConfirmation
	secondConfirmation
)

// A sampleSize is the size of every sample but the rough one, which is smaller.
type sampleSize struct {
	graphs int // 1 on a single graph
	trials int64
}

const (
	// A sample should hold this many failures at the target: the more, the
	// closer to it a setting can be certified. Cheap graphs get more.
	fewestFailures, mostFailures = 100, 2000
	// sampleWork is what a sample may cost, where that buys more than the fewest failures.
	sampleWork = 3e9
	// Graphs differ far more than trials do, so each gets one batch of trials.
	trialsPerGraph = 250
	roughShare     = 8
)

// sizeSamples sizes the samples for a point, and refuses a size that could not certify even a perfect run.
func (run *tuning) sizeSamples(p *experiment.Point) (sampleSize, error) {
	t := p.Topology
	if run.opts.Rare {
		return rareSampleSize(t, run.opts.Options.Options), nil
	}
	opts, rare := run.opts, min(run.target, 1-run.target)
	wanted := min(max(sampleWork/t.Work(), fewestFailures/rare), mostFailures/rare)
	if p.Timed() { // such trials are never cheap
		wanted = fewestFailures / rare
	}
	unit := math.Pow10(int(math.Log10(min(wanted, experiment.MaxPointTrials))) - 1) // for a round number
	total := min(int64(unit*math.Round(min(wanted, experiment.MaxPointTrials)/unit)), cmp.Or(opts.MaxTrials, experiment.DefaultMaxTrials))

	d := sampleSize{graphs: 1}
	if opts.Sampling(t).Ensemble {
		d.graphs = cmp.Or(opts.Graphs, experiment.DefaultGraphs)
		if opts.Graphs == 0 && opts.Trials == 0 {
			d.graphs = int(min(max(total/trialsPerGraph, experiment.DefaultGraphs), experiment.MaxGraphs))
		}
	}
	d.trials = cmp.Or(opts.Trials, max(total/int64(d.graphs), 1))
	if opts.MaxTrials > 0 && d.total() > opts.MaxTrials {
		return d, experiment.InputErrorf("Options.MaxTrials %d is below the %d trials of one sample on %s; raise it, or lower Options.Graphs or Options.Trials", opts.MaxTrials, d.total(), t.Name())
	}

	best := interval.Binomial(0, uint64(d.trials)).Success.Lo
	if d.graphs > 1 {
		best = estimate.FlawlessBound(t, d.graphs, d.trials)
	}
	if best < run.target {
		return d, experiment.InputErrorf("%d trials cannot certify %s on %s: even with no failure, the lower bound is %.7g; %s: this target takes about %.0f trials in all%s",
			d.total(), opts.Target.Describe(run.target == 1), t.Name(), best, run.moreTrials(), fewestFailures/opts.Target.Failure, orRare(p))
	}
	return d, nil
}

// orRare says whether Options.Rare is another way forward.
func orRare(p *experiment.Point) string {
	if why := p.RefuseRare(); why != nil {
		return ". Options.Rare cannot help, as " + why.Error()
	}
	return ". Options.Rare needs far fewer"
}

// moreTrials names the flag that limits the samples.
func (run *tuning) moreTrials() string {
	switch {
	case run.opts.Graphs > 1:
		return "raise Options.Graphs or leave it out"
	case run.opts.Trials > 0:
		return "raise Options.Trials or leave it out"
	case float64(cmp.Or(run.opts.MaxTrials, experiment.DefaultMaxTrials))*(1-run.target) < fewestFailures:
		return "raise Options.MaxTrials"
	}
	return "ask for more with Options.Trials (and Options.Graphs, for a generator)"
}

func (d sampleSize) total() int64 { return int64(d.graphs) * d.trials }

// thin reports whether a sample holds too few failures to come close to the target.
func (d sampleSize) thin(target float64) bool {
	return float64(d.total())*(1-target) < fewestFailures/4
}

func (d sampleSize) rough() sampleSize {
	if d.graphs == 1 {
		return sampleSize{1, max(d.trials/roughShare, min(d.trials, 256))}
	}
	return sampleSize{max(d.graphs/roughShare, 2), d.trials}
}

func (d sampleSize) options(opts schedule.Options, sample sampleKind) schedule.Options {
	if sample == roughSample {
		d = d.rough()
	}
	opts.Graphs, opts.Trials = d.graphs, d.trials
	switch {
	case !opts.Rare:
		opts.MaxTrials = 0
	case d.graphs > 1: // more graphs would seldom narrow the interval, as they bring worse ones
		opts.MaxTrials = d.total()
	}
	// On an ensemble, the model is part of a rare rate's upper bound.
	opts.FirstReplica, opts.SkipModel, opts.Notify = int(sample)*experiment.MaxGraphs, !opts.Rare || d.graphs == 1, nil
	return opts
}
