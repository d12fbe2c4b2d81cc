package timed

import (
	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/kernels"
)

// A Network is a graph prepared for timed trials, in the numbering of its kernels.Network.
type Network struct {
	*kernels.Network
	// Given is the graph that it was made from. It is nil for a complete graph that omits its arcs.
	Given *graph.Graph
	// linkKey is that of what is drawn once for the graph.
	linkKey kernels.Key
	// What is drawn once for the graph, by the text of the option and by the degrees.
	delays Latest[string, Distribution]
	meshes Latest[meshDegrees, []bool]
}

// NewNetwork prepares graph number index of a seed.
func NewNetwork(g *graph.Graph, seed uint64, index int) (*Network, error) {
	numbered, err := kernels.NewNetwork(g)
	if err != nil {
		return nil, err
	}
	key := kernels.Philox([4]uint32{uint32(index), 0, uint32(forLinkKey), 0}, kernels.Key{uint32(seed), uint32(seed >> 32)})
	n := &Network{Network: numbered, linkKey: kernels.Key{key[0], key[1]}}
	if !g.OmitsArcs() {
		n.Given = g
	}
	return n, nil
}

// A Link is an arc. A request travels along it backwards.
type Link struct {
	From, To uint32
	// Arc is its index in Graph.Targets, or the one that it would have.
	Arc uint64
}

// Nodes returns how many there are.
func (n *Network) Nodes() int { return len(n.Original) }

// Degree returns the arcs that leave u.
func (n *Network) Degree(u uint32) int {
	if n.Given == nil {
		return n.Nodes() - 1
	}
	return n.Graph.Degree(int(u))
}

// InDegree returns the arcs that reach v.
func (n *Network) InDegree(v uint32) int {
	if n.Given == nil {
		return n.Nodes() - 1
	}
	return n.In.Degree(int(v))
}

// Out returns one of the arcs that leave u.
func (n *Network) Out(u uint32, slot int) Link {
	if n.Given == nil {
		return Link{u, otherThan(u, slot), uint64(u)*uint64(n.Nodes()-1) + uint64(slot)}
	}
	arc := n.Graph.Offsets[u] + uint32(slot)
	return Link{u, n.Graph.Targets[arc], uint64(arc)}
}

// Into returns one of the arcs that reach v.
func (n *Network) Into(v uint32, slot int) Link {
	u := otherThan(v, slot)
	if n.Given != nil {
		u = n.In.Neighbours(int(v))[slot]
	}
	link, _ := n.Between(u, v)
	return link
}

// Between returns the arc from u to v, if there is one.
func (n *Network) Between(u, v uint32) (link Link, exists bool) {
	if n.Given != nil {
		arc, exists := n.Graph.Arc(int(u), int(v))
		return Link{u, v, uint64(arc)}, exists
	}
	if v > u {
		return n.Out(u, int(v)-1), true
	}
	return n.Out(u, int(v)), true
}

// Back returns the arc whose delay and loss a request has: the opposite one, or the link itself if there is none.
func (n *Network) Back(link Link) Link {
	if back, exists := n.Between(link.To, link.From); exists {
		return back
	}
	return link
}

// otherThan returns the node in a slot of u's row of a complete graph.
func otherThan(u uint32, slot int) uint32 {
	if uint32(slot) >= u {
		return uint32(slot) + 1
	}
	return uint32(slot)
}

// givenArcs returns, for each arc, its index in Given and the node there that it leaves.
func (n *Network) givenArcs() (arcs, from []int) {
	for u, given := range n.Original {
		for _, v := range n.Graph.Neighbours(u) {
			arc, _ := n.Given.Arc(int(given), int(n.Original[v]))
			arcs, from = append(arcs, arc), append(from, int(given))
		}
	}
	return arcs, from
}
