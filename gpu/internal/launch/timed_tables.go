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
}

type wiringKey struct{}

func wiringOf(n *kernels.Network) *wiring {
	return n.Layout(wiringKey{}, func() any {
		w := &wiring{depth: depthOf(n.In)}
		for v := range n.Graph.Nodes() {
			w.longestRow = max(w.longestRow, n.Graph.Degree(v), n.In.Degree(v))
		}
		w.backs = sync.OnceValue(func() []uint32 { return backArcs(n) })
		w.inLinks = sync.OnceValue(func() []uint32 { return pairUp(asSent(n), n.In.Targets) })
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

// planTables holds a timed plan's own tables, which are built once for all its jobs.
type planTables struct {
	*timed.Plan
	*wiring
	delays                  []uint32
	meanDelay, longestDelay timed.Micros
	links, mesh, peers      []uint32
	quads                   func() []uint32
	lookahead               timed.Micros
	lookaheads              []uint32
	curves                  map[*timed.Distribution][]uint32
	nodeCount, seats, arcs  int
	nodeBits                int

	// lock covers what the plan's jobs have found out so far.
	lock   sync.Mutex
	learnt needs
}

func tablesOf(p *timed.Plan) *planTables {
	return p.Layout(func() any { return newPlanTables(p) }).(*planTables)
}

func newPlanTables(p *timed.Plan) *planTables {
	g := p.Network.Graph
	t := &planTables{Plan: p, wiring: wiringOf(p.Network.Network), nodeCount: g.Nodes(), arcs: len(g.Targets)}
	t.seats, t.nodeBits = wholeLines(t.nodeCount+quad), bits.Len(uint(t.nodeCount-1))
	t.delays = make([]uint32, t.arcs)
	var sum uint64
	for arc := range t.delays {
		delay := max(p.Delay.At(uint64(arc), 0), 1) // on a stored graph, a random one has been drawn
		t.delays[arc], t.longestDelay = delay, max(t.longestDelay, delay)
		sum += uint64(delay)
	}
	t.meanDelay = timed.Micros(sum / uint64(max(t.arcs, 1)))
	t.links = pairUp(g.Targets, t.delays)
	t.quads = sync.OnceValue(t.packQuads)
	t.findLookaheads()
	if p.Push.Mesh != nil {
		t.mesh = meshBits(g, p.Push.Mesh)
	}
	if p.Announce.Windows > 0 {
		t.peers = make([]uint32, t.nodeCount)
		for u := range t.peers {
			t.peers[u] = p.Announce.Peers.At(uint64(u))
		}
	}
	t.curves = map[*timed.Distribution][]uint32{}
	for _, d := range []*timed.Distribution{&p.Jitter, &p.Wait, &p.Push.Period, &p.Push.Rescue, &p.Pull.Period} {
		t.curves[d] = curveWords(d.CurvesInUse())
	}
	t.learnt = t.firstNeeds()
	return t
}

func curveWords(curves []*timed.Curve) []uint32 {
	var words []uint32
	for _, curve := range curves {
		words = append(words, asWords(curve[0][:])...)
		words = append(words, asWords(curve[1][:])...)
	}
	return words
}

const slotsInWord = 64

// meshBits is the table that meshWord in slots.cuh reads.
func meshBits(g *graph.Graph, mesh []bool) []uint32 {
	words := make([]uint64, g.Nodes()+len(mesh)/slotsInWord+1)
	for u := range g.Nodes() {
		first := int(g.Offsets[u])
		row := words[u+first/slotsInWord:]
		for slot, inMesh := range mesh[first:g.Offsets[u+1]] {
			row[slot/slotsInWord] |= uint64(oneIf(inMesh)) << (slot % slotsInWord)
		}
	}
	return asWords(words)
}

// packQuads makes the table that sendCertain in simple.cuh reads.
func (t *planTables) packQuads() []uint32 {
	g := t.Network.Graph
	words := make([]uint32, 0, t.arcs+(quad-1)*t.nodeCount)
	for u := range t.nodeCount {
		for arc := g.Offsets[u]; arc < g.Offsets[u+1]; arc++ {
			words = append(words, t.delays[arc]<<t.nodeBits|g.Targets[arc])
		}
		for len(words)%quad != 0 {
			words = append(words, uint32(u))
		}
	}
	return words
}

// findLookaheads finds the least time that each node's messages take, and keeps
// only the least of all unless the rest would make the windows much wider.
func (t *planTables) findLookaheads() {
	g := t.Network.Graph
	byNode := slices.Repeat([]uint32{t.widestWindow()}, t.seats)
	for u := range t.nodeCount {
		for arc := g.Offsets[u]; arc < g.Offsets[u+1]; arc++ {
			least := t.delays[arc] + t.Jitter.Least(uint64(arc))
			byNode[u] = min(byNode[u], least)
			if v := g.Targets[arc]; g.Directed() { // a request may come back along the arc
				byNode[v] = min(byNode[v], least)
			}
		}
	}
	t.lookahead = slices.Min(byNode)
	const worthATable = 4
	wider := 0
	for _, least := range byNode[:t.nodeCount] {
		if least/worthATable >= t.lookahead {
			wider++
		}
	}
	if 2*wider >= t.nodeCount {
		t.lookaheads = byNode
	}
}

// widestWindow keeps a node to a few rounds in a window, so that neither the outbox nor a launch gets long.
func (t *planTables) widestWindow() timed.Micros {
	const mostTurns = 4
	widest := uint64(timed.MaxTime)
	if t.Push.Useless > 0 {
		// Whether a round was useless is known only in the next window.
		widest = uint64(t.Push.Period.Least(0))
	}
	if t.Push.Rounds > mostTurns {
		widest = min(widest, mostTurns*uint64(t.shortestMedian(&t.Push.Period)))
	}
	if t.Pull.Asks > 0 {
		widest = min(widest, mostTurns*uint64(t.shortestMedian(&t.Pull.Period)))
	}
	if t.Announce.Windows > mostTurns {
		widest = min(widest, mostTurns*uint64(t.Announce.Heartbeat))
	}
	return timed.Micros(max(widest, 1))
}

// shortestMedian returns the least of the nodes' middling times.
func (t *planTables) shortestMedian(d *timed.Distribution) timed.Micros {
	least := timed.MaxTime
	for v := range uint64(max(len(d.Numbers)/max(d.Width, 1), 1)) {
		least = min(least, d.At(v, 1<<31))
	}
	return least
}

// placeTimes places a distribution's numbers.
func (t *planTables) placeTimes(store *Store, d *timed.Distribution) times {
	if !d.Present() {
		return times{}
	}
	placed := times{shape: uint32(d.Shape), width: uint32(d.Width), numbers: store.place(d.Numbers), curves: store.place(t.curves[d])}
	if len(d.Numbers) > d.Width {
		placed.stride = placed.width
		return placed
	}
	placed.first = d.Numbers[0]
	if d.Width > 1 {
		placed.second = d.Numbers[1]
	}
	return placed
}

func (s *Store) placeTable(table timed.Table[kernels.Chance]) chances {
	if len(table) == 1 {
		return chances{common: chanceOf(table[0])}
	}
	return chances{table: s.placeChances(table)}
}

// rule returns how a node chooses, and the chances that go with that.
func rule(push *timed.Push) (uint32, timed.Table[kernels.Chance]) {
	switch {
	case push.Mesh != nil:
		return byMesh, nil
	case push.Arcs != nil:
		return byArcs, push.Arcs
	case push.Relay != nil:
		return byRelay, push.Relay
	case push.Fanout != nil:
		return byFanout, push.Fanout
	}
	return toAll, nil
}
