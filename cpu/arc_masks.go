package cpu

import "github.com/hearsay-sim/hearsay/kernels"

// This file is the eager path for the coins of arcs: it tosses them all before a word spreads, and keeps a mask for each.

// drawArcs draws a mask for each arc, in its receiver's row.
func (w *worker) drawArcs() {
	arcs, places := make([]uint32, 0, tile), make([]uint32, 0, tile)
	flush := func() {
		w.drawCoins(kernels.ForArc, arcs)
		for m := range w.members {
			w.tossArcs(&w.members[m], w.members[m].arcs, places, arcs)
		}
		arcs, places = arcs[:0], places[:0]
	}
	for v := range w.nodes {
		first := w.In.Offsets[v]
		for arc := first; arc < w.In.Offsets[v+1]; arc++ {
			place := w.incoming.rowAt[v] + arc - first
			if w.anyMember(func(m *member) bool { return !certain(m.plan.Gossip.Arcs[arc]) }) {
				arcs = append(arcs, arc)
				places = append(places, place)
				if len(arcs) == tile {
					flush()
				}
				continue
			}
			for m := range w.members {
				value := uint64(fillValue(w.members[m].plan.Gossip.Arcs[arc]))
				word := w.word(w.members[m].arcs, place)
				for i := range word {
					word[i] = value
				}
			}
		}
	}
	flush()
}

// thinFanouts takes the messages that are lost out of the masks of fanouts, which lie in their senders' rows.
func (w *worker) thinFanouts() {
	arcs, places := make([]uint32, 0, tile), make([]uint32, 0, tile)
	flush := func() {
		w.drawCoins(kernels.ForArc, arcs)
		for m := range w.members {
			w.tossArcs(&w.members[m], w.queue.lanes, tileRows[:len(arcs)], arcs)
			for i, place := range places {
				mask := w.word(w.members[m].arcs, place)
				for part, arrives := range w.word(w.queue.lanes, uint32(i)) {
					mask[part] &= arrives
				}
			}
		}
		arcs, places = arcs[:0], places[:0]
	}
	reverse, maskAt := w.Reverse(), w.maskAt()
	for _, u := range w.order {
		for slot, arc := range reverse[w.Graph.Offsets[u]:w.Graph.Offsets[u+1]] {
			arcs = append(arcs, arc)
			places = append(places, maskAt[u]+uint32(slot))
			if len(arcs) == tile {
				flush()
			}
		}
	}
	flush()
}

// tossArcs sets dst[slots[i]] to the lanes in which a member wins the coin of arcs[i], which drawCoins has drawn.
func (w *worker) tossArcs(m *member, dst []uint64, slots, arcs []uint32) {
	for i, arc := range arcs {
		w.chances[i] = m.plan.Gossip.Arcs[arc]
	}
	w.tossCoins(dst, slots, kernels.ForArc, arcs)
}
