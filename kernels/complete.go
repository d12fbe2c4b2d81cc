package kernels

import (
	"fmt"
	"math"
	"slices"

	"github.com/hearsay-sim/hearsay/graph"
)

// A complete graph needs no arcs for fanouts: under any numbering, slot s of node
// u's row holds node s if s < u, and node s+1 otherwise.

// newCompleteNetwork is NewNetwork for a graph that omits its arcs. It numbers the nodes as
// NewNetwork would with them: from the last node, and then the rest in order.
func newCompleteNetwork(g *graph.Graph) *Network {
	nodes := g.Nodes()
	order := make([]uint32, nodes)
	for v := range order {
		order[v] = uint32((v + nodes - 1) % nodes)
	}
	classes := classifyByDegree(g)
	byNeighbourhood := &Classes{Of: classes.Of, List: slices.Clone(classes.List)}
	byNeighbourhood.List[0].trait = uint64(nodes-1) * uint64(nodes-1)
	return &Network{
		Graph: g, In: g, Original: order, ByDegree: classes, ByInDegree: classes, given: g,
		byNeighbourhood: func() *Classes { return byNeighbourhood },
		reverse:         func() []uint32 { return nil },
	}
}

// receiver returns the node in a slot of u's row.
func (n *Network) receiver(u uint32, slot int) uint32 {
	switch {
	case !n.Graph.OmitsArcs():
		return n.Graph.Neighbours(int(u))[slot]
	case uint32(slot) < u:
		return uint32(slot)
	}
	return uint32(slot + 1)
}

// NeedsArcs reports whether the setting cannot run on a graph that omits its arcs.
func (s Setting) NeedsArcs() bool { return s.Protocol.kind != FanoutKind || s.SeesGraph() }

// checkWithoutArcs refuses what cannot run on a complete graph that omits its arcs.
func checkWithoutArcs(nodes int, s Setting) error {
	if s.NeedsArcs() {
		return fmt.Errorf("%s needs the graph's arcs here; without them, only fanouts that depend on degrees alone can run", s.Protocol.Name())
	}
	fanout, err := s.Protocol.Value(s.Param, View{Nodes: nodes, Du: nodes - 1, MeanDu: float64(nodes - 1)})
	if err != nil {
		return err
	}
	// Plan.allSends adds up in 64 bits, of which 32 are the fraction.
	if math.Ceil(fanout)*float64(nodes) > math.MaxUint32 {
		return fmt.Errorf("a fanout of %g on %d nodes is past the limit of %d messages a trial; use a smaller fanout or fewer nodes",
			fanout, nodes, uint32(math.MaxUint32))
	}
	return nil
}
