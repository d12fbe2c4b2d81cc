package kernels

import (
	"errors"
	"slices"
	"sync"

	"github.com/hearsay-sim/hearsay/graph"
)

// A Network is a graph renumbered in breadth-first order, so that neighbours
// lie close in memory and consecutive sources lie close in the graph. Plans,
// draws and tallies all use its numbering. It is safe for concurrent use.
type Network struct {
	// Graph is the renumbered structure, without ids, positions or attributes. Its rows list whom a node sends to.
	Graph *graph.Graph
	// In has the rows that list whom a node hears from. Unless Graph is directed, it is Graph.
	In *graph.Graph
	// Original maps each node to its number in the graph given to NewNetwork.
	Original []uint32
	// ByDegree has one class for each degree in Graph, and ByInDegree for each in In.
	ByDegree, ByInDegree *Classes

	given           *graph.Graph
	byNeighbourhood func() *Classes
	reverse         func() []uint32
	layouts         sync.Map
}

// NewNetwork prepares g, in time linear in its nodes and edges. If g omits its
// arcs, so does the network, and only fanouts can run on it: see Setting.NeedsArcs.
func NewNetwork(g *graph.Graph) (*Network, error) {
	if g.Nodes() < 2 {
		return nil, errors.New("gossip needs a graph of at least 2 nodes")
	}
	if g.OmitsArcs() {
		return newCompleteNetwork(g), nil
	}
	// A search ends at the graph's rim; starting there gives narrow levels.
	order := breadthFirst(g, breadthFirst(g, 0)[g.Nodes()-1])
	n := &Network{In: incoming(g, order), Original: order, given: g}
	n.ByInDegree = classifyByDegree(n.In)
	n.Graph, n.ByDegree = n.In, n.ByInDegree
	if g.Directed() {
		n.In = n.In.AsDirected()
		n.Graph = n.In.Reversed()
		n.ByDegree = classifyByDegree(n.Graph)
	}
	n.byNeighbourhood = sync.OnceValue(func() *Classes { return classifyByNeighbourhood(n) })
	n.reverse = sync.OnceValue(func() []uint32 { return reverseArcs(n.Graph, n.In) })
	return n, nil
}

// Reverse maps the position of v in u's row of Graph to that of u in v's row of In.
func (n *Network) Reverse() []uint32 { return n.reverse() }

// AsSent is the inverse of Reverse: it maps each arc's position in In to that in Graph. The caller must not change it.
func (n *Network) AsSent() []uint32 {
	reverse := n.Reverse()
	if !n.Graph.Directed() {
		return reverse // which is its own inverse
	}
	positions := make([]uint32, len(reverse))
	for sent, heard := range reverse {
		positions[heard] = uint32(sent)
	}
	return positions
}

// Layout returns what build returned the first time that key was asked for. It
// lets a back end's own form of the network live as long as the network does.
func (n *Network) Layout(key any, build func() any) any {
	once, known := n.layouts.Load(key)
	if !known {
		once, _ = n.layouts.LoadOrStore(key, sync.OnceValue(build))
	}
	return once.(func() any)()
}

// breadthFirst lists every node, the component of start first.
func breadthFirst(g *graph.Graph, start uint32) []uint32 {
	nodes := g.Nodes()
	order := make([]uint32, nodes+1) // enqueue writes one place past the last node
	seen := make([]uint8, nodes)
	listed := enqueue(order, 0, []uint32{start}, seen)
	var unseen uint32
	for head := 0; listed < nodes; head++ {
		if head == listed {
			for seen[unseen] == 1 {
				unseen++
			}
			listed = enqueue(order, listed, []uint32{unseen}, seen)
		}
		listed = enqueue(order, listed, g.Neighbours(int(order[head])), seen)
	}
	return order[:nodes]
}

// enqueue adds the nodes not yet seen to queue[:length], and returns the new length. It
// writes every node and counts only the new ones, which leaves no branch to mispredict.
func enqueue(queue []uint32, length int, nodes []uint32, seen []uint8) int {
	for _, v := range nodes {
		queue[length] = v
		length += int(1 - seen[v])
		seen[v] = 1
	}
	return length
}

// incoming gives node order[i] the number i, and returns the rows of each node's senders.
// They come out sorted, because each is filled in the new order of its entries.
func incoming(g *graph.Graph, order []uint32) *graph.Graph {
	var inDegrees []int
	if g.Directed() {
		inDegrees = g.InDegrees()
	}
	offsets := make([]uint32, g.Nodes()+1)
	next := make([]uint32, g.Nodes())
	var arcs uint32
	for v, old := range order {
		next[old] = arcs
		if inDegrees == nil {
			arcs += uint32(g.Degree(int(old)))
		} else {
			arcs += uint32(inDegrees[old])
		}
		offsets[v+1] = arcs
	}
	targets := make([]uint32, arcs)
	for v, old := range order {
		for _, w := range g.Neighbours(int(old)) {
			place := next[w]
			next[w] = place + 1
			targets[place] = uint32(v)
		}
	}
	return &graph.Graph{Offsets: offsets, Targets: targets}
}

func reverseArcs(g, in *graph.Graph) []uint32 {
	reverse := make([]uint32, len(g.Targets))
	next := slices.Clone(in.Offsets)
	for arc, v := range g.Targets {
		reverse[arc] = next[v]
		next[v]++
	}
	return reverse
}
