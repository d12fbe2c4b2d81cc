package cpu

import (
	"math/bits"
	"slices"

	"github.com/hearsay-sim/hearsay/kernels"
)

// ladderTile is how many nodes' digit tables fit the first-level cache.
const ladderTile = 8

// encodeLadders puts ladders in the form that countRungs reads, reusing rungs.
func (w *worker) encodeLadders(rungs [][]uint16, ladders []kernels.Ladder) [][]uint16 {
	rungs = resize(rungs, len(ladders))
	entry := func(digit int, top kernels.Chance) uint16 {
		return uint16((digit*digitEntries + int(top>>(4*(ladderDigits-1-digit))&15)) * w.width)
	}
	for c, ladder := range ladders {
		encoded := rungs[c][:0]
		// Rungs whose top digits are 0 are above no lane. One is enough to find the ties.
		for r, top := 0, kernels.Always; r < len(ladder) && top > 0 || r%4 != 0; r++ {
			top = 0
			if r < len(ladder) {
				top = min(ladder[r], kernels.Always-1) >> (32 - ladderPlanes)
			}
			encoded = append(encoded, entry(0, top), entry(1, top), entry(2, top), entry(3, top))
		}
		rungs[c] = encoded
	}
	return rungs
}

// A ladderCount is one ladder, and where its counts go.
type ladderCount struct {
	ladder kernels.Ladder
	rungs  []uint16
	into   *failCounts
}

// drawFails draws each node's uniform once, and counts it against every ladder.
func (w *worker) drawFails(purpose kernels.Purpose, nodes []uint32, counts []ladderCount) {
	counts = slices.DeleteFunc(counts, func(c ladderCount) bool {
		if len(c.ladder) == 0 {
			for _, v := range nodes {
				c.into.depth[v] = 0
			}
		}
		return len(c.ladder) == 0
	})
	if len(counts) == 0 {
		return
	}
	for first := 0; first < len(nodes); first += ladderTile {
		part := nodes[first:min(first+ladderTile, len(nodes))]
		w.tabulate(tabulateArgs{dst: w.tables, stream: w.stream.words, items: part, purpose: int(purpose)})
		for i := range counts {
			w.countTile(&counts[i], purpose, part)
		}
	}
}

func (w *worker) countTile(c *ladderCount, purpose kernels.Purpose, nodes []uint32) {
	ties := w.countRungs(countRungsArgs{nodes: nodes, tables: w.tables, rungs: c.rungs, fails: *c.into, ties: w.ties})
	for t, i := range w.ties.ids[:ties] {
		v := nodes[i]
		for lane := range lanesOf(w.word(w.ties.lanes, uint32(t))) {
			count := uint64(w.stream.breakTie(c.ladder, purpose, v, lane, w.tabulatedTop(int(i), lane), ladderPlanes))
			w.deepen(c.into, v, uint8(bits.Len64(count)))
			for p := range c.into.depth[v] {
				setLane(w.plane(c.into, v, p), lane, count>>p&1)
			}
		}
	}
}

// tabulatedTop returns a lane's uniform as far as the tables of a tile's node give it, with zeros below.
func (w *worker) tabulatedTop(node, lane int) (u uint32) {
	tables := w.tables[node*ladderDigits*digitEntries*w.width+lane/64:]
	for d := range ladderDigits {
		digit := 0
		for step := 8; step > 0; step /= 2 {
			isBelow := int(tables[(d*digitEntries+digit+step)*w.width] >> (lane % 64) & 1)
			digit += step * (1 - isBelow)
		}
		u |= uint32(digit) << (28 - 4*d)
	}
	return u
}

// plane returns bit p of node v's F.
func (w *worker) plane(f *failCounts, v uint32, p uint8) []uint64 {
	if p < lowPlanes {
		return w.word(f.low, lowPlanes*v+uint32(p))
	}
	return w.word(f.high, w.highAt[v]+uint32(p-lowPlanes))
}

// deepen gives node v at least depth planes.
func (w *worker) deepen(f *failCounts, v uint32, depth uint8) {
	for ; f.depth[v] < depth; f.depth[v]++ {
		clear(w.plane(f, v, f.depth[v]))
	}
}

func (w *worker) drawLadders() {
	var counts [maxCohort]ladderCount
	for c, class := range w.ByInDegree.List {
		for i := range w.members {
			m := &w.members[i]
			counts[i] = ladderCount{m.plan.Gossip.Ladders[c], m.rungs[c], &m.fails}
		}
		w.drawFails(w.plan.Gossip.LadderPurpose, class.Nodes, counts[:len(w.members)])
	}
}

func (w *worker) drawOpening() {
	opening := &w.plan.Opening
	draw := func(nodes []uint32, ladders []kernels.Ladder) {
		w.openingRungs = w.encodeLadders(w.openingRungs, ladders)
		w.drawFails(opening.LadderPurpose, nodes, []ladderCount{{ladders[0], w.openingRungs[0], &w.drawn.opening}})
	}
	if w.plan.FloodHops == 1 && w.plan.Sources < 1<<lowPlanes {
		// Only the sources' neighbours are reached. The longest ladder serves for all,
		// as it differs only in rungs that their messages cannot get to.
		w.openAll()
		draw(w.neighboursOf(w.drawn.sources.ids), opening.Ladders[len(opening.Ladders)-1:])
		return
	}
	for c, class := range w.ByInDegree.List {
		draw(class.Nodes, opening.Ladders[c:c+1])
	}
}
