package launch

import (
	"sync"

	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/internal/timed"
	"github.com/hearsay-sim/hearsay/kernels"
)

// planTables holds a timed plan's tables, which are built once for all its jobs.
type planTables struct {
	*timed.Plan
	*wiring
	*linkTables
	nodeCount, seats, arcs int
	mesh, peers            []uint32
	curves                 map[*timed.Distribution][]uint32
	// lookaheads, unless nil, has each seat's. Lookahead is the least of them, and meanLookahead their mean.
	lookaheads    []uint32
	lookahead     timed.Micros
	meanLookahead float64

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
	t.seats = wholeLines(t.nodeCount + quad)
	t.linkTables = t.linksOf(p)
	t.findLookaheads()
	if mesh := p.Push.Mesh; len(mesh) > 0 {
		t.mesh = t.meshes.Of(&mesh[0], func() []uint32 { return meshBits(g, mesh) })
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

// placeTimes places a distribution's numbers.
func (t *planTables) placeTimes(store *Store, d *timed.Distribution) times {
	if len(d.Numbers) == 0 {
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
