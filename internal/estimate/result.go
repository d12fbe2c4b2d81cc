package estimate

import (
	"math"
	"math/bits"

	"github.com/hearsay-sim/hearsay/internal/estimate/interval"
	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/kernels"
)

// NewResult is where integers become floats. It uses only sums and quotients, which every
// processor rounds alike. The record must hold whole replicas: a part of one is not a fair sample.
func NewResult(p experiment.Point, opts experiment.Options, r *Record) experiment.Result {
	counts, sampling := r.Counts, opts.Sampling(p.Topology)
	trials, failures := counts.Total(experiment.Trials), counts.Total(experiment.Failures)
	bounds := failureInterval(p, sampling, r, likelyTail)
	result := experiment.Result{
		Point: p, Counts: counts, Graphs: 1, Trials: trials, Failures: failures,
		Reliability: ratio(trials-failures, trials), ReliabilityLo: bounds.Success.Lo, ReliabilityHi: bounds.Success.Hi,
		Messages:        messagesAt(counts, experiment.Sent, 0) / float64(counts.Total(experiment.Receivers)),
		LatencyComplete: ratio(counts.Total(experiment.CompleteHops), trials-failures),
		MeanNodes:       meanOf(0, counts.Total(experiment.Receivers), trials) + 1,
		MeanEdges:       meanOf(counts.At(experiment.Edges, 0), counts.At(experiment.Edges, 1), trials),
		Model:           asStored(r.Model, opts),
		FailureRate:     ratio(failures, trials), FailureLo: bounds.Failure.Lo, FailureHi: bounds.Failure.Hi,
	}
	if counts.List(experiment.NodeLive) != nil {
		result.Counts = counts.Without(experiment.NodeCounts...)
	}
	if sampling.Ensemble {
		result.Graphs = int(r.Replicas())
	}
	if opts.Precision > 0 {
		result.Imprecise = tooWide(bounds, opts, r)
	}
	if opts.Rare {
		addRareRate(&result, opts, r)
	}
	addCoverage(&result)
	addLatency(&result)
	return result
}

func tooWide(bounds interval.Interval, opts experiment.Options, r *Record) bool {
	return bounds.Failure.Hi-bounds.Failure.Lo > 2*opts.Precision*r.Counts.Ratio(experiment.Failures, experiment.Trials)
}

// wantsMore reports whether Options.Precision gives a point more replicas.
func wantsMore(p experiment.Point, opts experiment.Options, r *Record) bool {
	sampling := opts.Sampling(p.Topology)
	switch {
	case r.Finished || r.Replicas() >= sampling.MaxReplicas:
		return false
	case opts.Rare:
		return rareRateOf(sampling, r).tooWide(opts.WantedPrecision())
	}
	return tooWide(failureInterval(p, sampling, r, cautiousTail), opts, r)
}

func addCoverage(r *experiment.Result) {
	byHop, live := r.Counts.List(experiment.Reached), r.Counts.Total(experiment.Live)
	r.CoverageByHop = make([]float64, len(byHop))
	var reached uint64
	for hop, count := range byHop {
		reached += count
		r.CoverageByHop[hop] = ratio(reached, live)
	}
	r.Coverage = ratio(reached, live)
	if len(byHop) > 0 && live > byHop[0] {
		sources, flooded := r.CoverageByHop[0], r.CoverageByHop[min(r.FloodHops, len(byHop)-1)]
		r.Flooded = (flooded - sources) / (1 - sources)
	}
}

func addLatency(r *experiment.Result) {
	var ended, hops uint64
	for hop, count := range r.Counts.List(experiment.LastHop) {
		if 2*ended < r.Trials {
			r.LatencyMedian = hop
		}
		if 100*ended < 99*r.Trials {
			r.LatencyP99 = hop
		}
		r.LatencyMax = hop
		ended += count
		hops += uint64(hop) * count
	}
	r.Latency = ratio(hops, r.Trials)
}

func ratio(a, b uint64) float64 { return float64(a) / float64(b) }

// meanOf divides a 128-bit sum over trials. A whole mean is exact, however large the sum.
func meanOf(hi, lo, trials uint64) float64 {
	if hi >= trials { // no trials, or a damaged count
		return math.NaN()
	}
	whole, rest := bits.Div64(hi, lo, trials)
	return float64(whole) + ratio(rest, trials)
}

// messagesAt reads pair number i of a count of messages.
func messagesAt(counts experiment.Counts, count *experiment.Count, i int) float64 {
	return kernels.Messages{Hi: counts.At(count, 2*i), Lo: counts.At(count, 2*i+1)}.Float()
}
