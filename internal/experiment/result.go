package experiment

import "github.com/hearsay-sim/hearsay/graph"

// The counts that every engine adds up, over trials.
var (
	Trials   = NewCount("trials", Sum)
	Failures = NewCount("failures", Sum)
	// CompleteHops sums the latencies of the trials that did not fail.
	CompleteHops = NewCount("complete_hops", Sum)
	// Live counts the nodes that were up, and Receivers all nodes less one.
	Live      = NewCount("live", Sum)
	Receivers = NewCount("receivers", Sum)
	// Edges counts those of each trial's graph.
	Edges = NewCount("edges", WideSum)
	// Sent is in units of 2^-32 of a message.
	Sent = NewCount("sent", WideSum)
	// Entry h of LastHop counts the trials that ended at hop h, and of Reached the nodes first reached then.
	LastHop = NewCount("last_hop", Sum)
	Reached = NewCount("reached", Sum)
	// ByCoverage counts the trials in each kernels.CoverageBin. Only a run with a folder, whose report shows it, fills it.
	ByCoverage = NewCount("by_coverage", Sum)

	// These have an entry, or a pair, for each node. They are filled under Options.PerNode.
	NodeLive   = NewCount("node_live", Sum)
	NodeMissed = NewCount("node_missed", Sum)
	NodeSent   = NewCount("node_sent", WideSum)
	NodeCounts = []*Count{NodeLive, NodeMissed, NodeSent, NodeArrived, NodeArrivalSum, NodeReceived, NodeIsolated, NodeCutOff, NodeCutOffSquares}
)

// A Result is what is known of a point. Its metrics are documented in package sweep.
// They are those that tuning and reports work with; a further column needs only Counts.
type Result struct {
	Point
	// Counts lacks those of single nodes, which are in Nodes.
	Counts Counts

	Graphs                                    int
	Trials, Failures                          uint64
	Reliability, ReliabilityLo, ReliabilityHi float64
	Messages, Coverage                        float64
	Latency, LatencyComplete                  float64
	LatencyMedian, LatencyP99, LatencyMax     int
	CoverageByHop                             []float64
	Model                                     Prediction
	Nodes                                     []Node

	// MeanNodes and MeanEdges are those of the graphs that were simulated, or else modelled.
	MeanNodes, MeanEdges float64
	// Flooded is the share of the other live nodes that the flood of the first hops reaches.
	Flooded float64

	// FailureRate and its bounds are counted, unless Rare is set. Reliability and its bounds are their complements.
	FailureRate, FailureLo, FailureHi float64
	Rare                              bool
	// BoundedByModel says that FailureHi is the model's rate for the whole ensemble, as that is higher than its graphs'.
	BoundedByModel bool
	// Cuts are the likeliest, under Options.Cuts or with a run folder.
	Cuts []Cut

	// Imprecise is set if the trials ran out before Options.Precision was met.
	Imprecise bool
}

// MissedNone reports whether every trial reached every live node. Under a quorum, that is more than not failing.
func (r *Result) MissedNone() bool {
	if r.Rare {
		return r.NeverFails()
	}
	return r.Failures == 0 && (r.Quorum == 0 || r.Coverage == 1)
}

// A Prediction is an analytic model's answer for a point. Name is empty if there is none.
type Prediction struct {
	Name                  string
	Reliability, Messages float64
	Failure               float64
}

// A Node holds one node's metrics.
type Node struct {
	ID                       string
	Degree                   int
	Position                 *graph.Point
	Trials, Misses           uint64
	MissRate, MissLo, MissHi float64
	Messages                 float64
	ArrivalMS, Received      float64
}
