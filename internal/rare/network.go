package rare

import (
	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/kernels"
)

// A Network is a graph prepared for rare failures. Nodes have the numbers of
// kernels.Network, and an arc is known by its place in Graph.Targets.
type Network struct {
	*kernels.Network
	given *graph.Graph
	// arcAt has the arc at each place of In.Targets, and givenArc each arc's place in the given graph.
	arcAt, givenArc []uint32
	// named lists the nodes that are sources of every trial, and isNamed marks them.
	named   []uint32
	isNamed []bool
}

// NewNetwork takes a graph, the network that was made from it, and those of its nodes that start every trial.
func NewNetwork(g *graph.Graph, network *kernels.Network, sources []int) *Network {
	n := &Network{Network: network, given: g, isNamed: make([]bool, g.Nodes())}
	n.arcAt, n.givenArc = network.AsSent(), make([]uint32, len(g.Targets))
	number := make([]uint32, g.Nodes())
	for v, given := range network.Original {
		number[given] = uint32(v)
	}
	givenArcTo := make([]uint32, g.Nodes()) // from one sender at a time
	for u, given := range network.Original {
		for arc := g.Offsets[given]; arc < g.Offsets[given+1]; arc++ {
			givenArcTo[number[g.Targets[arc]]] = arc
		}
		for slot, v := range network.Graph.Neighbours(u) {
			n.givenArc[int(network.Graph.Offsets[u])+slot] = givenArcTo[v]
		}
	}
	for _, given := range sources {
		n.named = append(n.named, number[given])
		n.isNamed[number[given]] = true
	}
	return n
}

func (n *Network) nodes() int { return len(n.Original) }

// arcsInto returns the arcs that reach a node, in the order of its senders in In.
func (n *Network) arcsInto(v uint32) []uint32 { return n.arcAt[n.In.Offsets[v]:n.In.Offsets[v+1]] }

func (n *Network) id(v uint32) string { return n.given.ID(int(n.Original[v])) }
