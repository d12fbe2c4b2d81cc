package lanes

import "github.com/hearsay-sim/hearsay/internal/timed"

// An announcer plays the heartbeats of a word. Few announcements find a peer that lacks the message. So it bounds,
// a row at a time, until when a node's can, and draws the picks of just those heartbeats, one lane at a time.
type announcer struct {
	w *word
	// The arcs of u outside the mesh are outside[offsets[u]:offsets[u+1]], by their numbers in the network.
	offsets, outside []uint32
	// For each arc of the network, delays has the least span until an announcement
	// arrives, and trips the least until the body that it brings about does.
	delays, trips []uint32
	longestTrip   timed.Micros

	// phases has the uniforms of the heartbeats' phases.
	phases []row
	// spans has, for each node, how long before never its first copy came. It is never where the node is down.
	spans []row

	least row
	// picks lists a heartbeat's slots, and picked marks them while they are drawn.
	picks  []int
	picked []bool
}

func newAnnouncer(w *word) *announcer {
	n := w.Network
	a := &announcer{
		w: w, offsets: []uint32{0}, delays: make([]uint32, len(n.Graph.Targets)), trips: make([]uint32, len(n.Graph.Targets)),
		phases: make([]row, n.Nodes()), spans: make([]row, n.Nodes()), picked: make([]bool, n.Nodes()),
	}
	for _, u := range w.nodes {
		for slot := range n.Degree(u) {
			link := n.Out(u, slot)
			if w.Push.Mesh[link.Arc] {
				continue
			}
			// The request takes at least a microsecond; looking its arc up would cost more than it saves.
			delay := min(steadyDelay(w.Plan, link), timed.MaxTime)
			trip := 2*delay + 1 + w.TransferOf(1)
			a.outside = append(a.outside, uint32(link.Arc))
			a.delays[link.Arc], a.trips[link.Arc], a.longestTrip = w.span(delay), w.span(trip), max(a.longestTrip, trip)
		}
		a.offsets = append(a.offsets, uint32(len(a.outside)))
	}
	return a
}

func (a *announcer) draw() {
	w := a.w
	w.drawNodeUniforms(a.phases, timed.ForHeartbeatPhase)
	w.longest += uint64(w.Announce.Windows)*uint64(w.Announce.Heartbeat) + uint64(a.longestTrip)
}

// countAnnouncements returns all that the word's heartbeats send, whether or not they lead to a request.
func (a *announcer) countAnnouncements(nearDeadline bool) (sum uint64) {
	w := a.w
	for _, u := range w.nodes {
		passingOn := w.requests.passingOn[u]
		beats := countOf(passingOn) * uint64(w.Announce.Windows)
		if nearDeadline {
			beats = 0
			for lane := range lanesOf(passingOn) {
				if first := a.firstBeat(u, lane); first <= w.Deadline {
					beats += min(uint64((w.Deadline-first)/w.Announce.Heartbeat)+1, uint64(w.Announce.Windows))
				}
			}
		}
		sum += beats * uint64(min(w.Announce.Peers.At(uint64(u)), a.offsets[u+1]-a.offsets[u]))
	}
	return sum
}

func (a *announcer) firstBeat(u uint32, lane int) timed.Micros {
	w, beat := a.w, a.w.Announce.Heartbeat
	return timed.NextTick(w.timeOf(w.first[u][lane]+w.waits[u][lane]), scaledBelow(a.phases[u][lane], beat), beat)
}

// eachExchange follows the announcements whose time, plus the span of their arc, is not past the first copy of their receiver.
func (a *announcer) eachExchange(arcSpans []uint32, visit func(exchange)) {
	w := a.w
	for v := range a.spans {
		for lane, key := range &w.first[v] {
			a.spans[v][lane] = w.never - key&^w.hopMask
		}
		for lane := range lanesOf(^w.live[v]) {
			a.spans[v][lane] = w.never
		}
	}
	peers := crossing{ends: w.Network.Graph.Targets, delays: arcSpans, constants: w.constants}
	for _, u := range w.nodes {
		a.least = w.constants.never
		w.earliest(&a.least, a.outside[a.offsets[u]:a.offsets[u+1]], a.spans, peers)
		for lane := range lanesOf(w.requests.passingOn[u]) {
			latest := w.timeOf(w.never - a.least[lane])
			if w.timeOf(w.first[u][lane]) > latest {
				continue
			}
			e := exchange{lane: lane, now: a.firstBeat(u, lane)}
			for ; e.round < w.Announce.Windows && e.now <= latest; e.round++ {
				for _, slot := range a.pick(u, lane, e.round) {
					e.link = w.Network.Out(u, slot)
					if a.spans[e.link.To][lane]+arcSpans[e.link.Arc] <= w.never-w.span(e.now) {
						visit(a.announce(e))
					}
				}
				e.now += w.Announce.Heartbeat
			}
		}
	}
}

// pick returns the slots that a heartbeat announces to. They last until the next call.
func (a *announcer) pick(u uint32, lane, window int) []int {
	w, firstArc := a.w, a.w.Network.Graph.Offsets[u]
	outside, count := a.outside[a.offsets[u]:a.offsets[u+1]], int(w.Announce.Peers.At(uint64(u)))
	a.picks = a.picks[:0]
	if count >= len(outside) {
		for _, arc := range outside {
			a.picks = append(a.picks, int(arc-firstArc))
		}
		return a.picks
	}
	inMesh := w.Push.Mesh[firstArc:]
	w.drawsOf(lane).Pick(timed.ForAnnouncePicks.Attempt(window), u, w.Network.Degree(u), count, func(slot int) bool {
		if inMesh[slot] || a.picked[slot] {
			return false
		}
		a.picked[slot], a.picks = true, append(a.picks, slot)
		return true
	})
	for _, slot := range a.picks {
		a.picked[slot] = false
	}
	return a.picks
}

// announce follows the exchange of one announcement to its end.
func (a *announcer) announce(e exchange) exchange {
	w := a.w
	if !w.cross(&e, timed.Announcement, e.link) || w.reachedBy(w.first[e.link.To][e.lane], e.now) {
		return e
	}
	e.stage = asked
	if w.cross(&e, timed.Fetch, w.Network.Back(e.link)) {
		w.answer(&e, timed.Fetched)
	}
	return e
}
