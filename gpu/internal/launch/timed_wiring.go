package launch

import (
	"math/bits"
	"slices"
	"sync"

	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/internal/timed"
	"github.com/hearsay-sim/hearsay/kernels"
)

// wiring holds the tables that all timed plans on a network share. Each is built when first wanted.
type wiring struct {
	backs, inLinks, quadRows func() []uint32
	depth                    int
	// longestRow is the greatest degree, in or out.
	longestRow int

	// Points that differ in other ways share these, and so their upload.
	latestLinks timed.Latest[delaysKey, *linkTables]
	meshes      timed.Latest[*bool, []uint32]
}

type wiringKey struct{}

func wiringOf(n *kernels.Network) *wiring {
	return n.Layout(wiringKey{}, func() any {
		w := &wiring{depth: depthOf(n.In)}
		for v := range n.Graph.Nodes() {
			w.longestRow = max(w.longestRow, n.Graph.Degree(v), n.In.Degree(v))
		}
		w.backs = sync.OnceValue(func() []uint32 { return backArcs(n) })
		w.inLinks = sync.OnceValue(func() []uint32 { return pairUp(n.AsSent(), n.In.Targets) })
		w.quadRows = sync.OnceValue(func() []uint32 { return quadRows(n.Graph) })
		return w
	}).(*wiring)
}

func backArcs(n *kernels.Network) []uint32 {
	g := n.Graph
	if !g.Directed() {
		return n.Reverse()
	}
	backs := make([]uint32, 0, len(g.Targets))
	for u := range g.Nodes() {
		for _, v := range g.Neighbours(u) {
			back := uint32(noArc)
			if arc, exists := g.Arc(int(v), u); exists {
				back = uint32(arc)
			}
			backs = append(backs, back)
		}
	}
	return backs
}

func pairUp(firsts, seconds []uint32) []uint32 {
	pairs := make([]uint32, 2*len(firsts))
	for i, first := range firsts {
		pairs[2*i], pairs[2*i+1] = first, seconds[i]
	}
	return pairs
}

// quadRows holds each node's first quad and its degree.
func quadRows(g *graph.Graph) []uint32 {
	rows, quads := make([]uint32, 0, 2*g.Nodes()), 0
	for u := range g.Nodes() {
		rows = append(rows, uint32(quads), uint32(g.Degree(u)))
		quads += ceilDiv(g.Degree(u), quad)
	}
	return rows
}

// A delaysKey is a plan's one delay, or the first of its table of them.
type delaysKey struct {
	common timed.Micros
	table  *uint32
}

// linkTables holds what follows from a network and its delays.
type linkTables struct {
	links []uint32
	// quads is the table that sendCertain in simple.cuh reads, in which a receiver takes nodeBits.
	quads    func() []uint32
	nodeBits int
	// leastDelays has the least that each node's messages take.
	leastDelays             []timed.Micros
	meanDelay, longestDelay timed.Micros
}

func (w *wiring) linksOf(p *timed.Plan) *linkTables {
	// On a stored graph, a random delay has been drawn.
	g, delays := p.Network.Graph, timed.Table[timed.Micros](p.Delay.Numbers)
	var key delaysKey
	if len(delays) == 1 {
		key.common = delays[0]
	} else if len(delays) > 1 {
		key.table = &delays[0]
	}
	return w.latestLinks.Of(key, func() *linkTables { return newLinkTables(g, delays) })
}

func newLinkTables(g *graph.Graph, delays timed.Table[timed.Micros]) *linkTables {
	t := &linkTables{
		links: make([]uint32, 0, 2*len(g.Targets)), nodeBits: bits.Len(uint(g.Nodes() - 1)),
		leastDelays: slices.Repeat([]timed.Micros{timed.MaxTime}, g.Nodes()),
	}
	var sum uint64
	for u := range g.Nodes() {
		for arc := g.Offsets[u]; arc < g.Offsets[u+1]; arc++ {
			v, delay := g.Targets[arc], max(delays.At(uint64(arc)), 1)
			t.links = append(t.links, v, delay)
			t.leastDelays[u] = min(t.leastDelays[u], delay)
			if g.Directed() { // a request may come back along the arc
				t.leastDelays[v] = min(t.leastDelays[v], delay)
			}
			t.longestDelay = max(t.longestDelay, delay)
			sum += uint64(delay)
		}
	}
	t.meanDelay = timed.Micros(sum / uint64(max(len(g.Targets), 1)))
	t.quads = sync.OnceValue(func() []uint32 { return t.packQuads(g) })
	return t
}

func (t *linkTables) packQuads(g *graph.Graph) []uint32 {
	words := make([]uint32, 0, len(g.Targets)+(quad-1)*g.Nodes())
	for u := range g.Nodes() {
		for link := range slices.Chunk(t.links[2*int(g.Offsets[u]):2*int(g.Offsets[u+1])], 2) {
			words = append(words, link[1]<<t.nodeBits|link[0])
		}
		for len(words)%quad != 0 {
			words = append(words, uint32(u))
		}
	}
	return words
}
