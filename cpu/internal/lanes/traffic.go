package lanes

import "slices"

// closeLateArcs leaves open just the arcs whose copies arrive within the trial.
func (w *word) closeLateArcs() {
	fill(w.now[:], w.never-1)
	for _, v := range w.pushes {
		for number, c := range v.copies {
			for _, u := range w.nodes {
				arcs := w.arcs.into(u)
				for i, lanes := range w.arrivals(u, v, number, &w.now, 0) {
					c.open[arcs[i]] = lanes
				}
			}
		}
	}
}

// addFlood counts the sends of nodes that have all chosen all their arcs, and what becomes of them.
func (w *word) addFlood() {
	copies, lossy := w.pushes[0].copies, !w.allArrive()
	// All is counted as if every lane had reached every node, and then the rest is taken off.
	arcs := uint64(wordTrials * len(w.arcs.ids))
	w.tally.Forwarders += uint64(wordTrials * w.arcs.nodesWithArcs)
	if int(slices.Min(w.totals.reached[:])) < len(w.nodes) {
		for _, u := range w.nodes {
			missed := ^w.inTime(&w.first[u])
			first, end := w.arcs.from(u)
			if missed == 0 || first == end {
				continue
			}
			arcs -= uint64(end-first) * countOf(missed)
			w.tally.Forwarders -= countOf(missed)
			if lossy {
				for i := range copies {
					w.received -= countAll(copies[i].arrives[first:end], missed)
				}
			}
		}
	}
	for i := range copies {
		w.tally.Bodies += arcs
		if lossy {
			w.received += w.countMany(copies[i].arrives)
		} else {
			w.received += arcs
		}
	}
}

// countMany counts the lanes that are set in a long list of masks.
func (w *word) countMany(masks []mask) uint64 {
	whole := len(masks) / wordTrials * wordTrials
	w.parts = row{}
	w.countBits(&w.parts, masks[:whole])
	return sumOf(&w.parts) + countAll(masks[whole:], allLanes)
}

// addSends counts what a node sends unasked, and what becomes of that.
func (w *word) addSends(u uint32) {
	reached := w.inTime(&w.first[u])
	first, end := w.arcs.from(u)
	var forwarded mask
	for _, v := range w.pushes {
		for _, lanes := range v.chosen[first:end] {
			forwarded |= lanes
		}
		w.addSent(u, countAll(v.chosen[first:end], reached)*uint64(len(v.copies)))
		for _, c := range v.copies {
			if w.tally.Nodes == nil {
				w.received += countAll(c.open[first:end], reached)
				continue
			}
			for arc := first; arc < end; arc++ {
				w.addReceived(w.arcs.receivers[arc], countOf(c.open[arc]&reached))
			}
		}
	}
	if w.declining != nil {
		w.tally.Control += countAll(w.declining.chosen[first:end], reached)
	}
	w.tally.Forwarders += countOf(forwarded & reached)
	w.tally.Requested += countOf(w.requested[u])
}

func (c *counter) addSent(u uint32, bodies uint64) {
	c.tally.Bodies += bodies
	if c.tally.Nodes != nil {
		c.tally.Nodes[u].Sent += bodies
	}
}

func (c *counter) addReceived(v uint32, bodies uint64) {
	c.received += bodies
	if c.tally.Nodes != nil {
		c.tally.Nodes[v].Received += bodies
	}
}
