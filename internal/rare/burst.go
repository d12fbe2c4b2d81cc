package rare

import "slices"

// burst lets through the messages that were drawn for strength t or less, and all that follow from them.
func (f *follower) burst(p *piece, t float64) {
	// Most of a large burst's arcs are spent by its end, so they go to lists that are used again and again.
	all, unreached := &f.spreading, f.unreached
	all.senders, all.arcs = append(all.senders[:0], p.senders...), append(all.arcs[:0], p.arcs...)
	for i := 0; i < len(all.senders); i++ {
		if f.early && !f.isEarly(p) {
			return // the weak trials account for the rest
		}
		s := &all.senders[i]
		if s.first == unlisted {
			f.addArcs(all, s)
		}
		f.learn(s, all.arcsOf(s), t)
		for _, c := range all.arcsOf(s) {
			if c.passAt <= t && unreached[c.to] {
				all.senders = append(all.senders, f.reach(p, c.to))
			}
		}
	}

	p.senders, p.arcs = p.senders[:0], p.arcs[:0]
	for i := range all.senders {
		for _, c := range all.arcsOf(&all.senders[i]) {
			if unreached[c.to] {
				p.addCrossing(all.senders[i], c)
			}
		}
	}
}

// unlisted is the first of a sender whose arcs are still to be listed.
const unlisted = -1

// reach takes a node out of a piece, and returns it as such a sender.
func (f *follower) reach(p *piece, v uint32) sender {
	f.unreached[v] = false
	f.trail = append(f.trail, v)
	p.left--
	p.key -= keyOf(v)
	p.unheard -= f.weights[v] * f.unheard[v]
	return sender{node: v, first: unlisted}
}

// addArcs lists a new sender's arcs, and draws all that it does from strength 0 on.
func (f *follower) addArcs(p *piece, s *sender) {
	firstArc, row := f.Graph.Offsets[s.node], f.Graph.Neighbours(int(s.node))
	s.first = len(p.arcs)
	arcs, unreached := slices.Grow(p.arcs, len(row))[:s.first+len(row)], f.unreached
	end := s.first
	for slot, v := range row {
		// Storing before the test leaves the loop no branch to mispredict.
		arcs[end] = crossing{arc: firstArc + uint32(slot), to: v}
		if unreached[v] {
			end++
		}
	}
	p.arcs, s.end = arcs[:end], end
	if s.end > s.first {
		f.drawFuture(s, p.arcsOf(s), 0)
	} else {
		s.gateAt = never // nothing that it does can matter
	}
}

// undoTo makes the nodes unreached again that the trail has beyond a length.
func (f *follower) undoTo(length int) {
	for _, v := range f.trail[length:] {
		f.unreached[v] = true
	}
	f.trail = f.trail[:length]
}
