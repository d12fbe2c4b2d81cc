package lanes

import "github.com/hearsay-sim/hearsay/internal/timed"

// A decider is the scratch of one node's decisions.
type decider struct {
	// now has the keys of the node's turn to send, and copiesBy how many copies it has by then.
	now, copiesBy row
	// burst has how many arcs it chooses, and leaving the keys with which it enters them.
	burst, leaving row
	// skipped has an entry for each arc that leaves the node, and arrived and fromSender one for each that reaches it.
	skipped, arrived, fromSender []mask
	// transfers has the span on the uplink for each number of arcs.
	transfers []uint32
	// requested has, for every node, the lanes in which its first copy was fetched.
	requested []mask
}

func (w *word) newDecider() *decider {
	most := w.arcs.mostDegree
	d := &decider{skipped: make([]mask, most), arrived: make([]mask, most), fromSender: make([]mask, most)}
	for arcs := range most + 1 {
		d.transfers = append(d.transfers, w.span(w.TransferOf(arcs*w.Push.Repeats)))
	}
	d.requested = make([]mask, len(w.nodes))
	return d
}

func (w *word) prepareDecisions() {
	w.arcs.listIncoming()
	clear(w.requested)
	for _, v := range w.volleys {
		if v.leaves == nil {
			v.leaves = make([]row, len(w.nodes))
		}
		for i, c := range v.copies {
			copy(c.open, w.openOf(&v.copies[i]))
		}
	}
	w.toAll = false
}

// decide works out all that a node sends unasked, from its first keys and the offers that it has.
func (w *word) decide(u uint32) {
	first, end := w.arcs.from(u)
	clear(w.skipped[:end-first])
	if w.findsSenders() {
		w.findSenders(u)
	}
	if w.Push.Skip != timed.SkipNone {
		w.skipSenders(u)
	}
	sending := w.passesOn(u)
	if w.declining != nil {
		w.leaving = w.first[u]
		w.choose(w.declining, u, sending&^w.sources[u], 0)
		w.send(w.declining, u)
	}
	if w.Push.SkipSources {
		for slot, v := range w.arcs.receivers[first:end] {
			w.skipped[slot] |= w.sources[v]
		}
	}

	floods := w.hopsBelow(&w.first[u], w.FloodHops)
	var forwarded mask
	w.add(&w.now, &w.first[u], &w.waits[u], int(w.never))
	for _, v := range w.pushes {
		mostCopies := w.Push.Cancel
		if v.round == w.Push.Rounds {
			w.add(&w.now, &w.now, &w.rescues[u], int(w.never))
			sending, mostCopies = sending&^forwarded, 1
		} else if v.round > 0 {
			w.add(&w.now, &w.now, &w.periods[u], int(w.never))
		}
		sending &= w.inTime(&w.now)
		if sending != 0 {
			w.listen(u)
		}
		if mostCopies > 0 {
			sending &= mask(w.atMost(&w.copiesBy, -1, mostCopies))
		}
		forwarded |= w.choose(v, u, sending, floods)
		w.shareUplink(v.chosen[first:end])
		w.send(v, u)
	}
}

// arrivals returns, for each arc into u, the lanes in which one of a volley's copies offers at most limit|slack.
// They last until the next call.
func (w *word) arrivals(u uint32, v *volley, number int, limit *row, slack uint32) []mask {
	arcs := w.arcs.into(u)
	w.arrivedBy(w.arrived, limit, int(slack), arcs, v.leaves, w.crossing(&v.copies[number], w.arcs.senders))
	return w.arrived[:len(arcs)]
}

// skip leaves out the senders of the arcs into u, each in some lanes.
func (w *word) skip(u uint32, lanes []mask) {
	for i, arc := range w.arcs.into(u) {
		if slot := w.arcs.backSlots[arc]; slot >= 0 {
			w.skipped[slot] |= lanes[i]
		}
	}
}

// listen takes in what has reached a node by now, as far as the plan has a use for it.
func (w *word) listen(u uint32) {
	if w.declining != nil {
		w.skip(u, w.arrivals(u, w.declining, 0, &w.now, w.hopMask))
	}
	skips, counts := w.Push.Skip == timed.SkipKnown, w.countsCopies()
	if !skips && !counts {
		return
	}
	w.copiesBy = row{}
	for lane := range lanesOf(w.sources[u]) {
		w.copiesBy[lane] = 1
	}
	for _, v := range w.pushes {
		for number := range v.copies {
			arrived := w.arrivals(u, v, number, &w.now, w.hopMask)
			if skips {
				w.skip(u, arrived)
			}
			if counts {
				w.count(&w.copiesBy, arrived, w.constants)
			}
		}
	}
}

// choose sets the arcs that a node uses in a volley, and returns the lanes in which there are any.
func (w *word) choose(v *volley, u uint32, sending, floods mask) (some mask) {
	first, end := w.arcs.from(u)
	wanted, chosen, skipped := v.wanted[first:end], v.chosen[first:end], w.skipped[:end-first]
	var replaces mask
	for slot, lanes := range wanted {
		replaces |= lanes & skipped[slot]
	}
	for slot, lanes := range wanted {
		if v.spare != nil {
			lanes |= v.spare[int(first)+slot] & replaces
		}
		chosen[slot] = (lanes | floods) & sending &^ skipped[slot]
		some |= chosen[slot]
	}
	return some
}

// shareUplink sets w.leaving to when the copies on the chosen arcs have gone out.
func (w *word) shareUplink(chosen []mask) {
	if w.Transfer == 0 {
		w.leaving = w.now
		return
	}
	w.burst = row{}
	w.count(&w.burst, chosen, w.constants)
	for lane, arcs := range &w.burst {
		w.leaving[lane] = min(w.now[lane]+w.transfers[arcs], w.never)
	}
}

// send opens a node's chosen arcs from w.leaving on. In a reactive plan, receivers whose offers change become due.
func (w *word) send(v *volley, u uint32) {
	moved := -oneIf(v.leaves[u] != w.leaving)
	v.leaves[u] = w.leaving
	first, end := w.arcs.from(u)
	for _, c := range v.copies {
		for arc := first; arc < end; arc++ {
			open := v.chosen[arc] & c.arrives[arc]
			if w.reactive && (open^c.open[arc])|open&moved != 0 {
				w.queue.add(w.arcs.receivers[arc], w.queue.steps[arc])
			}
			c.open[arc] = open
		}
	}
}
