package lanes

import "context"

// settle finds the first keys. Bodies that are fetched depend on them, and they on those bodies,
// so it goes back and forth. Each pass is right up to a later time than the one before.
func (w *word) settle(ctx context.Context) error {
	const mostPasses = 48
	if !w.reactive {
		w.chooseBeforehand()
	}
	for range mostPasses {
		w.seedQueue()
		if !w.reactive {
			w.spreadByScans()
		} else if err := w.spreadByDecisions(ctx); err != nil {
			return err
		}
		if w.requests == nil {
			return nil
		}
		if changed, err := w.requests.fetchAgain(); !changed {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return errUnsettled
}

// seedQueue starts with the nodes that get the message otherwise than by a push.
func (w *word) seedQueue() {
	fill(w.first, w.constants.never)
	w.queue.step = 0
	for _, v := range w.nodes {
		if w.sources[v] != 0 || w.requests != nil && w.inTime(&w.requests.fetched[v].keys) != 0 {
			w.queue.add(v, 1)
			if !w.reactive {
				w.seed(v, &w.first[v])
			}
		}
	}
}

// seed sets keys to those that a node has without any push.
func (w *word) seed(v uint32, keys *row) {
	*keys = w.constants.never
	if w.requests != nil {
		*keys = w.requests.fetched[v].keys
	}
	for lane := range lanesOf(w.sources[v]) {
		keys[lane] = 0
	}
}

// chooseBeforehand opens the arcs of a plan that is not reactive. It skips nobody:
// those who will be skipped have the message already, so that only changes the counts.
func (w *word) chooseBeforehand() {
	p := &w.Push
	w.toAll = !w.job.PerNode && allAlways(w.Awake) && p.Arcs == nil && p.Relay == nil && p.Fanout == nil && (p.Mesh == nil || w.FloodHops == 0)
	if w.toAll {
		return
	}
	for _, v := range w.volleys {
		floods := -oneIf(w.FloodHops > 0 && v != w.declining)
		for arc, u := range w.arcs.senders {
			v.chosen[arc] = v.wanted[arc]&w.awake[u] | w.sources[u]&floods
		}
		for _, c := range v.copies {
			for arc, chosen := range v.chosen {
				c.open[arc] = chosen & c.arrives[arc]
			}
		}
	}
}

// spreadByScans has a node lower its neighbours' keys whenever one of its own has fallen.
// That is enough where an earlier copy for one node never means a later one for another.
func (w *word) spreadByScans() {
	state := scanning{offsets: w.arcs.offsets, senders: w.arcs.senders, first: w.first, waits: w.waits}
	var copies []crossing
	for i := range w.pushes[0].copies {
		c := w.crossing(&w.pushes[0].copies[i], w.arcs.receivers)
		if w.toAll && w.allArrive() && c.jitters == nil {
			c.open = nil
		}
		copies = append(copies, c)
	}
	for w.queue.entries > 0 {
		arcs := w.candidates[:w.promising(w.candidates, w.queue.take(), state, copies[0])]
		for _, c := range copies {
			for _, arc := range w.lowered[:w.lower(w.lowered, arcs, state, c)] {
				w.queue.add(w.arcs.receivers[arc], w.queue.steps[arc])
			}
		}
	}
}

// spreadByDecisions works a node out afresh from its neighbours whenever one of their offers has changed.
func (w *word) spreadByDecisions(ctx context.Context) error {
	// Past this many looks at each node, the twin is faster.
	const mostLooks, spareLooks = 200, 10_000
	w.prepareDecisions()
	for _, v := range w.volleys {
		clear(v.chosen)
		for _, c := range v.copies {
			clear(c.open)
		}
	}
	heedsOffers := w.findsSenders() || w.countsCopies()
	for looks := 0; w.queue.entries > 0; {
		nodes := w.queue.take()
		for _, v := range nodes {
			if w.updateFirst(v) || heedsOffers {
				w.decide(v)
			}
		}
		looks += len(nodes)
		if looks > mostLooks*len(w.nodes)+spareLooks {
			return errUnsettled
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

// updateFirst sets a node's first keys to the least of its offers, and reports whether they changed.
func (w *word) updateFirst(v uint32) bool {
	old := w.first[v]
	w.seed(v, &w.first[v])
	for _, volley := range w.pushes {
		for i := range volley.copies {
			w.earliest(&w.first[v], w.arcs.into(v), volley.leaves, w.crossing(&volley.copies[i], w.arcs.senders))
		}
	}
	return old != w.first[v]
}

// decideAfterScans has each node leave out whom it skips, and what is past the deadline. Their order does not matter:
// a copy that a node leaves out would have come after its receiver had sent.
func (w *word) decideAfterScans() {
	w.prepareDecisions()
	for v := range w.first {
		w.add(&w.pushes[0].leaves[v], &w.first[v], &w.waits[v], int(w.never))
	}
	if w.declining != nil {
		copy(w.declining.leaves, w.first)
	}
	for _, v := range w.nodes {
		w.decide(v)
	}
}
