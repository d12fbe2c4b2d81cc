package sweep

import (
	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/internal/experiment"
)

// A Result holds a point's metrics, as docs/reference/columns.md defines them.
type Result struct {
	Point
	// Graphs is how many graphs the trials ran on.
	Graphs int
	// Trials counts those on all graphs, and Failures those that missed a live node.
	Trials, Failures uint64
	// Reliability is the share of trials that reached every live node. The bounds
	// are a 95% interval, which allows for the variation between graphs.
	Reliability, ReliabilityLo, ReliabilityHi float64
	// Messages is the mean number sent in a trial, divided by the nodes less one.
	Messages float64
	// Coverage is the share of live nodes that were reached.
	Coverage float64
	// Latency is the mean hop at which a trial reached its last node.
	// LatencyComplete is that mean over the trials that did not fail, or NaN.
	Latency, LatencyComplete float64
	// LatencyMedian, LatencyP99 and LatencyMax are the least hops by which half,
	// 99% and all of the trials had ended.
	LatencyMedian, LatencyP99, LatencyMax int
	// CoverageByHop[h] is the share of live nodes reached by hop h.
	CoverageByHop []float64
	Model         Prediction
	// Nodes is filled under [Options].PerNode, the most often missed first.
	Nodes []Node
	// FailureRate is 1 - Reliability with all its digits, and has the bounds of its 95% interval. Under
	// [Options].Rare it is estimated, and FailureHi is 0 only if it is exactly 0. Otherwise it is counted.
	FailureRate, FailureLo, FailureHi float64
	// Cuts is filled under [Options].Cuts, the likeliest first.
	Cuts []Cut
	// More holds, by name, the measured columns that have no field here. A value is
	// a string, a uint64, a float64 or a []float64. A column that has none is left out.
	More map[string]any
}

// A Prediction is an analytic model's answer for a point.
type Prediction struct {
	// Name is "paper" or "per-node", or empty if no model covers the point.
	Name                  string
	Reliability, Messages float64
	// Failure is 1 - Reliability. From [Predict], it keeps its digits however small it is.
	Failure float64
}

// A Node holds one node's metrics.
type Node struct {
	ID     string
	Degree int
	// Position is nil if the graph has none.
	Position *graph.Point
	// Trials counts those in which the node was live, and Misses those of them in
	// which it was not reached.
	Trials, Misses uint64
	// MissRate is Misses over Trials, or NaN if the node was never live. The bounds
	// are the exact 95% interval. Under [Options].Rare all three are estimated instead.
	MissRate, MissLo, MissHi float64
	// Messages is the mean number that the node sends, over all the point's trials.
	Messages float64
	// In timed trials, ArrivalMS is the mean time of its first copy, where one came, and
	// Received the mean number of copies that it gets. Otherwise they are 0.
	ArrivalMS, Received float64
}

// A Cut is one way to fail: a set of nodes that the message does not get into. Each list has at most 100 entries.
type Cut struct {
	// Rate is the chance that a trial misses just this set, and Share is that over the failure rate.
	Rate, Share float64
	// Graph is the index of an ensemble's graph.
	Graph int
	// Size counts the nodes that are cut off. If they are over half of all, Spared has the ids of the rest, and else Nodes has theirs.
	Size          int
	Nodes, Spared []string
	// Links are the arcs that could have carried the message in, of LinkCount in all, and Behind are their senders.
	Links     [][2]string
	LinkCount int
	Behind    []string
}

func outerCut(c experiment.Cut) Cut {
	return Cut{
		Rate: c.Rate, Share: c.Share, Graph: c.Graph, Size: c.Size, Nodes: c.Nodes, Spared: c.Spared,
		Links: c.Links, LinkCount: c.LinkCount, Behind: c.Behind,
	}
}

func outerResult(r experiment.Result) Result {
	return Result{
		Point: outerPoint(r.Point), Graphs: r.Graphs, Trials: r.Trials, Failures: r.Failures,
		Reliability: r.Reliability, ReliabilityLo: r.ReliabilityLo, ReliabilityHi: r.ReliabilityHi,
		Messages: r.Messages, Coverage: r.Coverage, CoverageByHop: r.CoverageByHop,
		Latency: r.Latency, LatencyComplete: r.LatencyComplete,
		LatencyMedian: r.LatencyMedian, LatencyP99: r.LatencyP99, LatencyMax: r.LatencyMax,
		Model: Prediction(r.Model), Nodes: convertAll(r.Nodes, func(n experiment.Node) Node { return Node(n) }),
		FailureRate: r.FailureRate, FailureLo: r.FailureLo, FailureHi: r.FailureHi, Cuts: convertAll(r.Cuts, outerCut),
		More: laterColumns(&r),
	}
}

// laterColumns returns those that came after the first release, which has a field for each.
func laterColumns(r *experiment.Result) map[string]any {
	more := map[string]any{}
	for _, column := range experiment.Columns {
		if column.Release == 0 || column.Value == nil {
			continue
		}
		value := column.Value(r)
		if list, _ := value.([]float64); len(list) > 0 || experiment.Exact(value) != "" {
			more[column.Name] = value
		}
	}
	return more
}
