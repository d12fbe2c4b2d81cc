package estimate

import (
	"cmp"
	"math"
	"slices"

	"github.com/hearsay-sim/hearsay/internal/estimate/interval"
	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/values"
)

// This file concludes points under Options.Rare.

const (
	// leastRate is the least that can be told from 0, as squares of less do not fit a float64.
	leastRate = 1e-150
	// No trials are added for the sake of a rate that is surely below negligibleRate.
	negligibleRate = 1e-40
	// mostCutsShown are listed for a point.
	mostCutsShown = 20
)

// These counts cover whole replicas, and show how much the graphs of an ensemble differ.
var (
	replicaRates       = experiment.NewCount("replica_rates", experiment.RealSum)
	replicaRateSquares = experiment.NewCount("replica_rate_squares", experiment.RealSum)
	replicaLargestRate = experiment.NewCount("replica_largest_rate", experiment.Most)
)

func (r *Record) isRare() bool { return r.Counts.List(experiment.Explained) != nil }

// rareSum returns the sum of the trials' estimates.
func (r *Record) rareSum() float64 {
	c := r.Counts
	return c.Real(experiment.Explained, 0) + c.Real(experiment.Corrections, 0) - c.Real(experiment.Corrections, 1)
}

func (r *Record) endRareReplica() {
	sum := max(r.rareSum()-r.Counts.Real(replicaRates, 0), 0)
	r.Counts.AddReals(replicaRates, sum)
	r.Counts.AddReals(replicaRateSquares, sum*sum)
	r.Counts.AddLargest(replicaLargestRate, sum)
}

// A rareRate is an estimate within its 95% interval.
type rareRate struct{ rate, lo, hi float64 }

func rareRateOf(sampling experiment.Sampling, r *Record) rareRate {
	c, trials := r.Counts, float64(r.Trials())
	if c.Total(experiment.Infallible) == c.Total(experiment.Trials) {
		return rareRate{}
	}
	below, above := trialMargins(r)
	if sampling.Ensemble {
		graphs := interval.Terms{
			Count: float64(r.Replicas()), Sum: c.Real(replicaRates, 0), Squares: c.Real(replicaRateSquares, 0), Largest: c.Largest(replicaLargestRate, 0),
		}
		belowGraphs, aboveGraphs := graphs.Margins()
		below, above = max(below, belowGraphs/float64(sampling.Trials)), max(above, aboveGraphs/float64(sampling.Trials))
	}

	least := c.Real(experiment.LeastFailure, 0) / trials
	rate := min(max(r.rareSum()/trials, least), 1)
	if sampling.Ensemble {
		least = 0 // it holds for these graphs only
	}
	unseen := unseenRate(r)
	return roundRate(rate, max(rate-below-unseen, least), rate+above+unseen)
}

// trialMargins returns how far the trials leave the rate open, downwards and upwards.
func trialMargins(r *Record) (below, above float64) {
	margins := func(side int) (float64, float64) {
		return interval.Terms{
			Count: float64(r.Trials()), Sum: r.Counts.Real(experiment.Corrections, side),
			Squares: r.Counts.Real(experiment.CorrectionSquares, side), Largest: r.Counts.Largest(experiment.LargestCorrections, side),
		}.Margins()
	}
	lessAdded, moreAdded := margins(0)
	lessTaken, moreTaken := margins(1)
	return math.Hypot(lessAdded, moreTaken), math.Hypot(moreAdded, lessTaken)
}

// unseenRate bounds what the cuts that no weak trial has met could add. So many trials would have met one
// whose chance is 3.7 in their number, 39 times in 40. At strength t, a real chance m is m^t.
func unseenRate(r *Record) float64 {
	const events = 3.7
	strength := r.Counts.Largest(experiment.Strength, 0)
	if strength == 0 {
		return 0
	}
	return max(math.Pow(min(events/float64(r.Trials()), 1), 1/strength), leastRate)
}

// roundRate keeps eight digits, which hides the last-bit differences between processors' logarithms.
func roundRate(rate, lo, hi float64) rareRate {
	round := func(x float64) float64 { return values.Round(x, 8) }
	if rate < leastRate {
		rate, lo = 0, 0
	}
	const outwards = 1e-7
	return rareRate{round(rate), round(max(lo*(1-outwards), 0)), round(min(hi*(1+outwards), 1))}
}

func (e rareRate) tooWide(precision float64) bool {
	return precision > 0 && e.hi > negligibleRate && e.hi-e.lo > 2*precision*e.rate
}

// addRareRate replaces what counting gave.
func addRareRate(result *experiment.Result, opts experiment.Options, r *Record) {
	sampling := opts.Sampling(result.Topology)
	e := rareRateOf(sampling, r)
	result.Rare, result.Imprecise = true, e.tooWide(opts.WantedPrecision())
	if result.Model.Name == paperModel && result.Model.Failure > e.hi {
		// That model works from the generator, so it covers the graphs that are too rare to have been drawn.
		e.hi, result.BoundedByModel = result.Model.Failure, true
	}
	result.FailureRate, result.FailureLo, result.FailureHi = e.rate, e.lo, e.hi
	result.Reliability, result.ReliabilityLo, result.ReliabilityHi = 1-e.rate, 1-e.hi, 1-e.lo
	if e.hi > 0 {
		result.ReliabilityLo = min(result.ReliabilityLo, math.Nextafter(1, 0))
	}
	result.Cuts = likeliestCuts(result, r)
	result.Counts.Cuts = nil
}

func likeliestCuts(result *experiment.Result, r *Record) (cuts []experiment.Cut) {
	const leastShare = 1e-4
	graphs := int64(result.Graphs)
	for _, cut := range r.Counts.Cuts {
		rate := roundRate(cut.Rate(r.Trials()/graphs)/float64(graphs), 0, 0).rate
		if share := min(rate/result.FailureRate, 1); share >= leastShare {
			cuts = append(cuts, experiment.Cut{Cut: cut, Rate: rate, Share: math.Round(share*1e6) / 1e6})
		}
	}
	slices.SortStableFunc(cuts, func(a, b experiment.Cut) int { return cmp.Compare(b.Rate, a.Rate) })
	return slices.Clone(cuts[:min(len(cuts), mostCutsShown)])
}

// rareMissRate returns one node's.
func rareMissRate(r *Record, v int) rareRate {
	c, trials := r.Counts, float64(r.Trials())
	isolated := c.Real(experiment.NodeIsolated, v) / trials
	cutOff := interval.Terms{Count: trials, Sum: c.Real(experiment.NodeCutOff, v), Squares: c.Real(experiment.NodeCutOffSquares, v)}
	cutOff.Largest = math.Sqrt(cutOff.Squares) // which is no less
	if cutOff.Sum > 0 {
		cutOff.Largest = min(cutOff.Largest, 2*cutOff.Squares/cutOff.Sum)
	}
	below, above := cutOff.Margins()
	rate := min(isolated+cutOff.Mean(), 1)
	return roundRate(rate, max(rate-below, isolated), rate+above+unseenRate(r))
}
