package cpu

import (
	"slices"

	"github.com/hearsay-sim/hearsay/kernels"
)

func certain(c kernels.Chance) bool { return c == kernels.Never || c == kernels.Always }

// fillValue is what fill writes for a certain chance.
func fillValue(c kernels.Chance) int { return -int(c / kernels.Always) }

// drawCoins draws the uniforms of a tile, for one or more calls of tossCoins.
func (w *worker) drawCoins(purpose kernels.Purpose, items []uint32) {
	w.drawPlanes(w.planes, purpose, items, coinPlanes)
}

// tossCoins sets dst[slots[i]] to the lanes in which items[i] wins w.chances[i].
func (w *worker) tossCoins(dst []uint64, slots []uint32, purpose kernels.Purpose, items []uint32) {
	for i := range items {
		w.tops[i] = uint32(min(w.chances[i], kernels.Always-1))
	}
	ties := w.toss(tossArgs{dst: dst, slots: slots, chances: w.tops[:], planes: w.planes, ties: w.ties})
	for t, i := range w.ties.ids[:ties] {
		planes := w.planes[int(i)*coinPlanes*w.width:][:coinPlanes*w.width]
		for lane := range lanesOf(w.word(w.ties.lanes, uint32(t))) {
			// A coin is a ladder of one rung.
			won := w.stream.breakTie(w.chances[i:i+1], purpose, items[i], lane, w.stream.top(planes, lane), coinPlanes)
			setLane(w.word(dst, slots[i]), lane, uint64(won))
		}
	}
}

// tossAlike is tossCoins with one chance for the whole tile.
func (w *worker) tossAlike(dst []uint64, slots []uint32, purpose kernels.Purpose, items []uint32, chance kernels.Chance) {
	if certain(chance) {
		w.fill(dst, slots, 1, 1, fillValue(chance))
		return
	}
	for i := range items {
		w.chances[i] = chance
	}
	w.tossCoins(dst, slots, purpose, items)
}

// drawFault sets the lanes in which each node escapes a fault, as a source always
// does. All nodes have the same chance, unless each has its own.
func (w *worker) drawFault(dst []uint64, purpose kernels.Purpose, chance kernels.Chance, own []kernels.Chance) {
	for nodes := range slices.Chunk(w.order, tile) {
		if own != nil {
			w.tossOwn(dst, purpose, nodes, own)
			continue
		}
		if !certain(chance) {
			w.drawCoins(purpose, nodes)
		}
		w.tossAlike(dst, nodes, purpose, nodes, chance)
	}
	for i, source := range w.drawn.sources.ids {
		for j, lanes := range w.word(w.drawn.sources.lanes, uint32(i)) {
			w.word(dst, source)[j] |= lanes
		}
	}
}

// tossOwn tosses a coin of its own for each node of a tile, and draws for none that is certain.
func (w *worker) tossOwn(dst []uint64, purpose kernels.Purpose, nodes []uint32, chances []kernels.Chance) {
	uncertain := w.items[:0]
	for i, v := range nodes {
		if certain(chances[v]) {
			w.fill(dst, nodes[i:i+1], 1, 1, fillValue(chances[v]))
			continue
		}
		w.chances[len(uncertain)] = chances[v]
		uncertain = append(uncertain, v)
	}
	w.drawCoins(purpose, uncertain)
	w.tossCoins(dst, uncertain, purpose, uncertain)
}

// drawRelays sets, for each member, the lanes in which each node forwards.
func (w *worker) drawRelays() {
	// Tiles cross classes, because a rule that sees its neighbours has many small ones.
	senders := w.plan.Gossip.Senders
	nodes := make([]uint32, 0, tile)
	flush := func() {
		w.drawCoins(kernels.ForRelay, nodes)
		for m := range w.members {
			relay := w.members[m].plan.Gossip.Relay
			for i, u := range nodes {
				w.chances[i] = relay[senders.Of[u]]
			}
			w.tossCoins(w.members[m].forwards, nodes, kernels.ForRelay, nodes)
		}
		nodes = nodes[:0]
	}
	for c, class := range senders.List {
		if !w.anyMember(func(m *member) bool { return !certain(m.plan.Gossip.Relay[c]) }) {
			for m := range w.members {
				w.fill(w.members[m].forwards, class.Nodes, 1, 1, fillValue(w.members[m].plan.Gossip.Relay[c]))
			}
			continue
		}
		for _, u := range class.Nodes {
			nodes = append(nodes, u)
			if len(nodes) == tile {
				flush()
			}
		}
	}
	flush()
	for m := range w.members {
		forwards := w.members[m].forwards
		for i, awake := range w.drawn.awake {
			forwards[i] &= awake
		}
	}
}

func (w *worker) anyMember(is func(*member) bool) bool {
	for m := range w.members {
		if is(&w.members[m]) {
			return true
		}
	}
	return false
}
