package estimate

import (
	"fmt"
	"math"

	"github.com/hearsay-sim/hearsay/internal/experiment"
)

// This file has the caveats of points under Options.Rare.

func onRareEnsemble(r *experiment.Result, _ experiment.Options) float64 {
	if r.Rare && r.Graphs > 1 && !r.CannotFail() {
		return 1 / float64(r.Graphs)
	}
	return 0
}

func rareEnsembleNote(r *experiment.Result, where string) string {
	return fmt.Sprintf("rare graphs decide rare failures: at %s, the rate and its interval cover only graphs like the %d drawn. "+
		"One graph in %d could still be unlike them all, and fail far more often; raise Options.Graphs to look further, or give your own graph",
		where, r.Graphs, max(r.Graphs/3, 1))
}

// boundedByModel is the logarithm of the factor by which that raises the upper bound, if it is large.
func boundedByModel(r *experiment.Result, _ experiment.Options) float64 {
	if !r.BoundedByModel || r.FailureHi < 2*r.FailureRate {
		return 0
	}
	return rareModelError(r)
}

func boundedByModelNote(r *experiment.Result, where string) string {
	return fmt.Sprintf("at %s, the model expects graphs that were not drawn to raise the failure rate from %s to %s, so that is the upper end of the interval",
		where, experiment.Rate(r.FailureRate, math.Round), experiment.Rate(r.FailureHi, math.Round))
}

// unsampledSources is above 0 if a group of sources too large for the early trials could have started no trial.
func unsampledSources(r *experiment.Result, opts experiment.Options) float64 {
	const nodesForEachTrial = 10
	if !r.Rare || r.NeverFails() || r.Graphs > 1 || len(opts.SourceIDs()) > 0 || r.Sources > 1 {
		return 0
	}
	return r.MeanNodes/float64(r.Trials) - nodesForEachTrial
}

func unsampledSourcesNote(r *experiment.Result, where string) string {
	return fmt.Sprintf("at %s, only %d of the %.0f nodes were a source of weak trials, so a group of a few dozen or more that is hard to leave, but easy to enter, could be overlooked; "+
		"Options.Trials %.0f gives every node a turn", where, r.Trials, r.MeanNodes, r.MeanNodes)
}

// rareModelError is the logarithm of the factor by which the model is off.
func rareModelError(r *experiment.Result) float64 {
	return math.Abs(math.Log(max(r.Model.Failure, leastRate) / max(r.FailureRate, leastRate)))
}
