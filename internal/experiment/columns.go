package experiment

import (
	"fmt"
	"math"
	"slices"
)

// Columns are those of a result beside its point's.
var Columns = slices.Concat(commonColumns, timedColumns(), failureColumns)

var commonColumns = []Column{
	{
		Name: "nodes", Kind: OfGraph, Release: 1, InTable: cutToLargest, Width: 6, Optional: 2,
		Help:  "the nodes really simulated, as a mean over an ensemble",
		Value: func(r *Result) any { return r.MeanNodes },
		Short: func(r *Result) string { return fixed(r.MeanNodes, 0) },
	},
	{
		Name: "edges", Kind: OfGraph, Release: 1, InTable: cutToLargest, Width: 7, Optional: 6,
		Help:  "the same for edges, or for a directed graph's arcs",
		Value: func(r *Result) any { return r.MeanEdges },
		Short: func(r *Result) string { return fixed(r.MeanEdges, 0) },
	},
	{
		Name:  "graphs",
		Help:  "the graphs that were run",
		Value: func(r *Result) any { return uint64(r.Graphs) },
	},
	{
		Name: "trials", InTable: Always, Optional: 7, Width: 8,
		Help:  "the trials over all those graphs",
		Value: func(r *Result) any { return r.Trials },
	},
	{
		Name: "failures", InTable: Always, Optional: 5,
		Help:  "trials that missed a live node, or under a quorum too many",
		Value: func(r *Result) any { return r.Failures },
	},
	{
		Name: "reliability", InTable: Always,
		Help:  "the share of trials that did not fail, or under Options.Rare 1 − failure_rate",
		Value: func(r *Result) any { return r.Reliability }, Short: shortReliability,
	},
	{
		Name:  "reliability_lo",
		Help:  "the lower end of its 95% interval, rounded outwards to nine digits of the rarer outcome",
		Value: func(r *Result) any { return r.ReliabilityLo },
	},
	{
		Name:  "reliability_hi",
		Help:  "the upper end of that interval",
		Value: func(r *Result) any { return r.ReliabilityHi },
	},
	{Name: "95% interval", InTable: Always, Width: 18, Short: func(r *Result) string {
		return Share(r.ReliabilityLo, math.Floor) + " to " + Share(r.ReliabilityHi, math.Ceil)
	}},
	{
		Name: "messages", InTable: Always,
		Help:  "mean messages sent in a trial, lost ones and the source's included, over N − 1 for N nodes",
		Value: func(r *Result) any { return r.Messages },
		Short: func(r *Result) string { return fixed(r.Messages, 3) },
	},
	{
		Name: "coverage", InTable: Always, Optional: 4, Width: 10,
		Help:  "nodes reached, the source included, over live nodes, both summed over trials",
		Value: func(r *Result) any { return r.Coverage },
		Short: func(r *Result) string { return Share(r.Coverage, math.Round) },
	},
	{
		Name: "latency", InTable: Always, Optional: 3,
		Help:  "the hop at which a trial reached its last node, as a mean over all trials",
		Value: func(r *Result) any { return r.Latency },
		Short: func(r *Result) string { return fixed(r.Latency, 2) },
	},
	{
		Name:  "latency_complete",
		Help:  "the same over the trials that did not fail",
		Value: func(r *Result) any { return r.LatencyComplete },
	},
	{
		Name:  "latency_median",
		Help:  "the least hop by which half of all trials had ended",
		Value: func(r *Result) any { return uint64(r.LatencyMedian) },
	},
	{
		Name:  "latency_p99",
		Help:  "the same for 99% of them",
		Value: func(r *Result) any { return uint64(r.LatencyP99) },
	},
	{
		Name:  "latency_max",
		Help:  "the same for all of them",
		Value: func(r *Result) any { return uint64(r.LatencyMax) },
	},
	{Name: "p50/p99/max", InTable: anyPoint(false), Optional: 8, Short: func(r *Result) string {
		return fmt.Sprintf("%d/%d/%d", r.LatencyMedian, r.LatencyP99, r.LatencyMax)
	}},
	{
		Name: "model_reliability", Kind: OfModel, InTable: anyPoint(false), Optional: 1, BriefName: "model", BriefWidth: 11,
		Help:  "the analytic model's reliability; empty where no model applies",
		Value: func(r *Result) any { return r.ifModelled(r.Model.Reliability) },
		Short: shortModel,
	},
	{
		Name: "model_messages", Kind: OfModel,
		Help:  "the analytic model's messages",
		Value: func(r *Result) any { return r.ifModelled(r.Model.Messages) },
		Short: func(r *Result) string { return fixed(r.ifModelled(r.Model.Messages), 3) },
	},
	{
		Name: "model", Kind: OfModel, Width: 8, Left: true, Optional: 3,
		Help:  "which model answered: paper or per-node",
		Value: func(r *Result) any { return r.Model.Name },
	},
	{
		Name: "model_contradicted", Release: 1,
		Help:  "1 if the trials contradict the model, else 0",
		Value: contradictedCell,
	},
	{
		Name: "coverage_by_hop", Nested: true,
		Help:  "the coverage after hop 0, 1, 2 and so on",
		Value: func(r *Result) any { return r.CoverageByHop },
	},
}

// shortReliability is a lower bound where no trial failed, because trials cannot show certainty.
func shortReliability(r *Result) string {
	if r.Failures == 0 {
		return ">" + Share(r.ReliabilityLo, math.Floor)
	}
	return Share(r.Reliability, math.Round)
}

// cutToLargest reports whether some graphs may be smaller than their generator's name says.
func cutToLargest(points []Point) bool {
	return slices.ContainsFunc(points, func(p Point) bool { return p.Topology.LargestComponent() })
}
