package estimate

import (
	"cmp"
	"context"
	"slices"

	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/internal/estimate/interval"
	"github.com/hearsay-sim/hearsay/internal/experiment"
)

// NodeBytes is what a node's counts and result take.
const NodeBytes = 210

// A NodeList describes a graph's nodes. A run folder keeps it, to report them without the graph.
type NodeList struct {
	IDs     []string `json:"ids"`
	Degrees []int    `json:"degrees"`
	// Positions is empty, or holds each node's x and y.
	Positions [][2]float64 `json:"positions,omitempty"`
}

// ListNodes describes the nodes of a topology's first graph.
func ListNodes(ctx context.Context, t *experiment.Topology, seed uint64) (*NodeList, error) {
	g, err := t.DrawWithoutArcs(ctx, seed, 0)
	if err != nil {
		return nil, err
	}
	list := &NodeList{IDs: make([]string, g.Nodes()), Degrees: make([]int, g.Nodes())}
	for v := range g.Nodes() {
		list.IDs[v], list.Degrees[v] = g.ID(v), g.Degree(v)
	}
	for _, at := range g.Positions() {
		list.Positions = append(list.Positions, [2]float64{at.X, at.Y})
	}
	return list, nil
}

// Results returns each node's, the most often missed first. It is nil if the record lacks their counts.
func (l *NodeList) Results(r *Record) []experiment.Node {
	if len(r.Counts.List(experiment.NodeLive)) != len(l.IDs) {
		return nil
	}
	nodes := make([]experiment.Node, len(l.IDs))
	known := map[[2]uint64]interval.Bounds{{0, 0}: {Lo: 0, Hi: 1}}
	for v := range nodes {
		missed, live := r.Counts.At(experiment.NodeMissed, v), r.Counts.At(experiment.NodeLive, v)
		bounds, ok := known[[2]uint64{missed, live}]
		if !ok {
			bounds = interval.Binomial(missed, live).Failure
			known[[2]uint64{missed, live}] = bounds
		}
		nodes[v] = experiment.Node{
			ID: l.IDs[v], Degree: l.Degrees[v], Trials: live, Misses: missed,
			MissRate: ratio(missed, live), MissLo: bounds.Lo, MissHi: bounds.Hi,
			Messages: messagesAt(r.Counts, experiment.NodeSent, v) / float64(r.Trials()),
		}
		if r.isRare() && live > 0 {
			miss := rareMissRate(r, v)
			nodes[v].MissRate, nodes[v].MissLo, nodes[v].MissHi = miss.rate, miss.lo, miss.hi
		}
		nodes[v].Received = ratio(r.Counts.At(experiment.NodeReceived, v), uint64(r.Trials()))
		if arrived := r.Counts.At(experiment.NodeArrived, v); arrived > 0 {
			nodes[v].ArrivalMS = r.Counts.Wide(experiment.NodeArrivalSum, v) / float64(arrived) / 1000
		}
		if len(l.Positions) > 0 {
			nodes[v].Position = &graph.Point{X: l.Positions[v][0], Y: l.Positions[v][1]}
		}
	}
	// Compare puts NaN lowest, so nodes that were never live come last.
	slices.SortStableFunc(nodes, func(a, b experiment.Node) int {
		return cmp.Or(cmp.Compare(b.MissRate, a.MissRate), a.Degree-b.Degree)
	})
	return nodes
}
