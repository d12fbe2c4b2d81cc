package kernels

import (
	"cmp"
	"slices"

	"github.com/hearsay-sim/hearsay/graph"
)

// Classes groups the nodes that a rule cannot tell apart, so that a plan holds
// one entry for each group.
type Classes struct {
	// Of is each node's index into List.
	Of []uint32
	// List is in order of degree.
	List []Class
}

// A Class is a set of nodes of equal degree. On a directed graph, that counts the arcs in one direction.
type Class struct {
	Degree int
	// Nodes is in ascending order.
	Nodes []uint32

	// trait tells classes of one degree apart.
	trait uint64
}

func classifyByDegree(g *graph.Graph) *Classes {
	sizes := make([]uint32, g.MaxDegree()+1)
	for v := range g.Nodes() {
		sizes[g.Degree(v)]++
	}
	c := &Classes{Of: make([]uint32, g.Nodes())}
	classOfDegree := make([]uint32, len(sizes))
	room := make([]uint32, g.Nodes()) // shared out among the classes
	for degree, size := range sizes {
		if size > 0 {
			classOfDegree[degree] = uint32(len(c.List))
			c.List = append(c.List, Class{Degree: degree, Nodes: room[:0:size]})
			room = room[size:]
		}
	}
	for v := range c.Of {
		c.Of[v] = classOfDegree[g.Degree(v)]
		class := &c.List[c.Of[v]]
		class.Nodes = append(class.Nodes, uint32(v))
	}
	return c
}

// classifyByNeighbourhood tells apart nodes of one degree by the sum of their neighbours' in-degrees.
func classifyByNeighbourhood(n *Network) *Classes {
	return classify(n.Graph, func(u int) (sum uint64) {
		for _, v := range n.Graph.Neighbours(u) {
			sum += uint64(n.In.Degree(int(v)))
		}
		return sum
	})
}

// classify groups the nodes that have the same degree and the same trait.
func classify(g *graph.Graph, traitOf func(v int) uint64) *Classes {
	c := &Classes{Of: make([]uint32, g.Nodes())}
	found := map[[2]uint64]int{}
	for v := range g.Nodes() {
		class := Class{Degree: g.Degree(v), trait: traitOf(v)}
		key := [2]uint64{uint64(class.Degree), class.trait}
		i, ok := found[key]
		if !ok {
			i = len(c.List)
			found[key] = i
			c.List = append(c.List, class)
		}
		c.List[i].Nodes = append(c.List[i].Nodes, uint32(v))
	}
	slices.SortFunc(c.List, func(a, b Class) int {
		return cmp.Or(cmp.Compare(a.Degree, b.Degree), cmp.Compare(a.trait, b.trait))
	})
	for i, class := range c.List {
		for _, v := range class.Nodes {
			c.Of[v] = uint32(i)
		}
	}
	return c
}
