package tune

import (
	"fmt"
	"math"
	"slices"

	"github.com/hearsay-sim/hearsay/internal/experiment"
)

// This file has what differs under Options.Rare, where every sample runs to its precision, whatever the target.

// rareHighestPosition is where a probability has no digits left.
const rareHighestPosition = 34.0

// needsRare reports whether counting cannot certify the target, with the samples
// that were asked for or with those of the defaults, and Options.Rare can.
func needsRare(points []experiment.Point, target Target, opts experiment.Options) bool {
	if slices.ContainsFunc(points, func(p experiment.Point) bool { return p.RefuseRare() != nil }) {
		return false
	}
	asked := Options{Target: target}
	asked.Options.Options = opts
	byDefault := asked
	byDefault.Trials, byDefault.MaxTrials = 0, 0
	if opts.Graphs > 1 {
		byDefault.Graphs = 0
	}
	return asked.CheckSamples(points) != nil && byDefault.CheckSamples(points) != nil
}

// rareSampleSize returns the first trials of a sample.
func rareSampleSize(t *experiment.Topology, opts experiment.Options) sampleSize {
	sampling := opts.Sampling(t)
	return sampleSize{graphs: int(sampling.Replicas), trials: sampling.Trials}
}

// narrowRare returns the position at which the upper bound meets the target, and a step by which a fresh sample may differ.
func (t *tuner) narrowRare() (centre, step float64) {
	const lowestRisk, usualSlope = -10, 3 // a rate of 0 is that far below the goal
	goal := logit(t.target.Failure)
	riskOf := func(rate float64) float64 { return max(logit(min(rate, 1-1e-6)), goal+lowestRisk) }
	search := rootSearch{
		tuner: t, sample: searchSample, slope: usualSlope, tolerance: 0.1, tries: 16,
		risk: func(r experiment.Result) float64 { return riskOf(r.FailureHi) },
	}
	search.look(t.scale.start(t.target.Failure))
	best := search.find(goal)

	// The slope comes from the nearest probe that differs by more than chance.
	nearest := math.Inf(1)
	for _, other := range search.known {
		apart, slope := math.Abs(other.position-best.position), (other.risk-best.risk)/(best.position-other.position)
		if math.Abs(other.risk-best.risk) > 3*search.tolerance && slope > 0 && apart < nearest {
			nearest, search.slope = apart, min(max(slope, 0.5), 100)
		}
	}
	r := t.measure(searchSample, best.param)
	width := min(max(riskOf(r.FailureHi)-riskOf(r.FailureRate), search.tolerance), 1)
	step = width / search.slope
	if risky, safe := search.bracket(goal); risky != nil && safe != nil && math.Abs(best.risk-goal) > 2*width {
		// The rate drops past the target at one parameter, as when a fanout gets to a node's degree.
		return safe.position, max(step, (safe.position-risky.position)/2)
	}
	return search.estimate(best, goal), step
}

func (run *tuning) rareShortfall(r experiment.Result) string {
	measured := fmt.Sprintf("its rate is %s (%s)", r.ShortFailureRate(), r.ShortFailureBounds())
	if r.FailureLo > run.opts.Target.Failure {
		return fmt.Sprintf("misses %s: %s", run.opts.Target.Describe(true), measured)
	}
	return fmt.Sprintf("cannot be certified at %s: %s; raise Options.Trials, or for a generator Options.Graphs", run.opts.Target.Describe(true), measured)
}
