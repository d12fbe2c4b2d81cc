package lanes

import (
	"slices"

	"github.com/hearsay-sim/hearsay/internal/timed"
)

// requests has the bodies that nodes ask for, after an announcement or to repair. They
// are few, so each is followed in its own lane, in plain microseconds.
type requests struct {
	w *word
	// Each of these is nil if the plan has no use for it.
	announcer *announcer
	repairer  *repairer
	// fetched has what the last pass found, and found is for the next.
	fetched, found []fetchedBodies
	// passingOn has each node's word.passesOn, for the pass that is under way.
	passingOn []mask
}

// fetchedBodies has the best that a node is sent on request in each lane, if no other copy is earlier.
type fetchedBodies struct{ keys, from row }

// newRequests returns nil for a plan that has none.
func newRequests(w *word) *requests {
	if w.Announce.Windows == 0 && w.Pull.Asks == 0 {
		return nil
	}
	nodes := len(w.nodes)
	r := &requests{w: w, fetched: make([]fetchedBodies, nodes), found: make([]fetchedBodies, nodes), passingOn: make([]mask, nodes)}
	if w.Announce.Windows > 0 {
		r.announcer = newAnnouncer(w)
	}
	if w.Pull.Asks > 0 {
		r.repairer = &repairer{w: w, periods: make([]row, nodes), phases: make([]row, nodes)}
	}
	return r
}

// draw starts a word.
func (r *requests) draw() {
	fill(r.fetched, fetchedBodies{keys: r.w.constants.never})
	if r.announcer != nil {
		r.announcer.draw()
	}
	if r.repairer != nil {
		r.repairer.draw()
	}
}

// cameFirst returns the lanes in which a fetched body has a node's first key.
func (r *requests) cameFirst(v uint32) (lanes mask) {
	keys := &r.fetched[v].keys
	for lane := range lanesOf(r.w.inTime(keys)) {
		lanes |= oneIf(keys[lane] == r.w.first[v][lane]) << lane
	}
	return lanes
}

// fetchAgain works out the fetched bodies from the first keys, and reports whether they have changed.
func (r *requests) fetchAgain() (changed bool, err error) {
	fill(r.found, fetchedBodies{keys: r.w.constants.never})
	r.findPassingOn()
	if r.announcer != nil {
		r.announcer.eachExchange(r.announcer.trips, r.keepIfFirst)
	}
	if r.repairer != nil {
		if err := r.repairer.fetchAgain(); err != nil {
			return false, err
		}
	}
	r.fetched, r.found = r.found, r.fetched
	return !slices.Equal(r.fetched, r.found), nil
}

func (r *requests) findPassingOn() {
	for _, u := range r.w.nodes {
		r.passingOn[u] = r.w.passesOn(u)
	}
}

func (r *requests) keepIfFirst(e exchange) {
	w, u, v, lane := r.w, e.link.From, e.link.To, e.lane
	if e.stage != delivered || e.now > w.horizon {
		return
	}
	key, best := w.span(e.now)+w.first[u][lane]&w.hopMask+1, &r.found[v]
	better := key < best.keys[lane] || key == best.keys[lane] && w.rank(v, u, lane) < w.rank(v, best.from[lane], lane)
	if better && key <= w.first[v][lane] {
		best.keys[lane], best.from[lane] = key, u
	}
}

// addToTally counts the announcements, the requests and the bodies that answer them.
func (r *requests) addToTally(nearDeadline bool) (err error) {
	w := r.w
	count := func(e exchange) {
		w.tally.Control += uint64(oneIf(e.stage >= asked))
		w.addSent(e.link.From, uint64(oneIf(e.stage >= answered)))
		w.addReceived(e.link.To, uint64(oneIf(e.stage == delivered)))
		if e.stage == delivered && e.now > w.horizon {
			err = errKeysTooShort
		}
	}
	if r.announcer != nil {
		w.tally.Control += r.announcer.countAnnouncements(nearDeadline)
		r.announcer.eachExchange(r.announcer.delays, count)
	}
	if r.repairer != nil {
		r.repairer.eachExchange(count)
	}
	return err
}

// An exchange is the messages by which a body may cross a link on request, in one lane.
type exchange struct {
	link timed.Link
	// round numbers its heartbeat or tick.
	lane, round int
	// now is when its last message so far arrived.
	now   timed.Micros
	stage stage
}

// A stage says how far an exchange has got.
type stage int

const (
	ignored stage = iota
	asked
	answered
	delivered
)

func (w *word) drawsOf(lane int) timed.Draws {
	return timed.Draws{Key: w.job.Replica.Key, Trial: w.trials[lane]}
}

// cross sends an exchange's next message, and reports whether it arrives within the trial.
func (w *word) cross(e *exchange, kind timed.MessageKind, way timed.Link) bool {
	draws := w.drawsOf(e.lane)
	var uniform uint32
	if w.Jitter.Random() {
		uniform = draws.Listed(kind.ForJitter().Attempt(e.round), e.link.Arc, 0)
	}
	e.now += w.DelayOf(way) + w.Jitter.At(way.Arc, uniform)
	return e.now <= w.Deadline && draws.Coin(w.Arrives.At(way.Arc), kind.ForLoss().Attempt(e.round), e.link.Arc, 0)
}

// answer sends the body.
func (w *word) answer(e *exchange, kind timed.MessageKind) {
	e.stage = answered
	e.now += w.TransferOf(1 + w.bodiesUnderWay(e))
	if w.cross(e, kind, e.link) {
		e.stage = delivered
	}
}

// bodiesUnderWay counts the pushed bodies that are on the uplink of the node that answers an exchange.
func (w *word) bodiesUnderWay(e *exchange) (sum int) {
	if w.Transfer == 0 {
		return 0
	}
	u := e.link.From
	first, end := w.arcs.from(u)
	start := w.timeOf(w.first[u][e.lane]) + w.timeOf(w.waits[u][e.lane])
	for round, v := range w.pushes {
		if round > 0 {
			start += w.timeOf(w.periods[u][e.lane])
		}
		bodies := int(countAll(v.chosen[first:end], 1<<e.lane)) * w.Push.Repeats
		if start < e.now && e.now < start+w.TransferOf(bodies) {
			sum += bodies
		}
	}
	return sum
}

// reachedBy reports whether a key is that of a copy that has come by some time.
func (w *word) reachedBy(key uint32, now timed.Micros) bool {
	return key != w.never && w.timeOf(key) <= now
}
