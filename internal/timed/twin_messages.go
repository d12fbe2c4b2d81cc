package timed

// A message is one copy on its way out.
type message struct {
	kind MessageKind
	link Link
	// round and copyNumber tell it from the others of its kind on the link.
	round, copyNumber int
	// transfer is its time on the uplink.
	transfer Micros
}

func (k MessageKind) isBody() bool    { return k <= Pulled }
func (k MessageKind) isRequest() bool { return k >= Fetch }

// send counts a message, and reports whether it arrives at a live node within the trial.
func (t *trial) send(m message) (arrives bool) {
	receiver, way := m.link.To, m.link
	if m.kind.isRequest() {
		receiver, way = m.link.From, t.Network.Back(m.link)
	}
	if m.kind.isBody() {
		t.nodes[m.link.From].sent++
	} else {
		t.tally.Control++
	}
	if t.nodes[receiver].down || !t.Coin(t.Arrives.At(way.Arc), m.kind.ForLoss().Attempt(m.round), m.link.Arc, m.copyNumber) {
		return false
	}
	var uniform uint32
	if t.Jitter.Random() {
		uniform = t.Listed(m.kind.ForJitter().Attempt(m.round), m.link.Arc, m.copyNumber)
	}
	at := t.now + t.DelayOf(way) + t.Jitter.At(way.Arc, uniform) + m.transfer
	if at > t.Deadline {
		return false
	}

	e := event{when: 2 * at, action: arrive, kind: m.kind, link: m.link, round: uint32(m.round), hops: t.nodes[m.link.From].hops + 1}
	if m.kind.isRequest() || m.kind == Announcement && !t.Announce.ToTheRest {
		e.when++ // it makes its receiver send at once
	}
	// Most messages go to a node that has the body already, and often then their time cannot matter.
	if n := &t.nodes[receiver]; n.arrived != Never && !m.kind.isRequest() && !t.HeedsDuplicates() {
		if m.kind.isBody() {
			n.copies++
		}
		return true
	}
	t.events.add(e)
	return true
}

// HeedsDuplicates reports whether a node minds what arrives after its first copy.
func (p *Plan) HeedsDuplicates() bool {
	return p.Push.Skip == SkipKnown || p.Push.Decline || p.Push.Cancel > 0 || p.Push.Rescue.Present()
}

func (t *trial) receive(e *event) {
	n := &t.nodes[e.link.To]
	switch e.kind {
	case Declining:
		n.known = append(n.known, e.link.From)
	case Announcement:
		t.hearAnnouncement(e)
	case Fetch:
		t.answer(e, Fetched)
	case Ask:
		t.hearAsk(e)
	default:
		t.receiveBody(e)
	}
}

func (t *trial) receiveBody(e *event) {
	v, n := e.link.To, &t.nodes[e.link.To]
	n.copies++
	if t.Push.Skip == SkipKnown {
		n.known = append(n.known, e.link.From)
	}
	first := n.arrived == Never
	if first || n.arrived == t.now && t.outranks(e) {
		n.arrived, n.hops, n.from, n.requested = t.now, e.hops, e.link.From, e.kind != Pushed
	}
	if !first {
		return
	}
	t.lacking--
	if t.Push.Decline {
		t.schedule(t.now, decline, v, 0)
	}
	t.becomeReady(v, t.now+t.Time(&t.Wait, ForWait, v))
}

// outranks reports whether a body counts as the first in place of one that came at the same instant.
func (t *trial) outranks(e *event) bool {
	n := &t.nodes[e.link.To]
	switch {
	case e.hops != n.hops:
		return e.hops < n.hops
	case e.link.From == n.from:
		return e.kind == Pushed
	}
	return t.Before(e.link.To, e.link.From, n.from)
}
