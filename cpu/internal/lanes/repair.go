package lanes

import "github.com/hearsay-sim/hearsay/internal/timed"

// A repairer plays the ticks at which a node that lacks the message asks one neighbour for it.
type repairer struct {
	w *word
	// periods and phases have the uniforms that set each node's clock.
	periods, phases []row
	// ticksLeft is what the job may still play, and grows with each word. Where pulls do most of the spreading, the twin is faster.
	ticksLeft int
}

func (r *repairer) draw() {
	const ticksOfANode, spareTicks = 4, 20_000
	r.ticksLeft += ticksOfANode*wordTrials*len(r.w.nodes) + spareTicks
	r.w.drawNodeUniforms(r.phases, timed.ForPullPhase)
	if r.w.Pull.Period.Random() {
		r.w.drawNodeUniforms(r.periods, timed.ForPullPeriod)
	}
}

// fetchAgain adds to the bodies that the pass has found. A node asks no more once one of those has come.
func (r *repairer) fetchAgain() error {
	w := r.w
	r.eachTick(func(v uint32, e exchange) bool {
		if r.ticksLeft <= 0 || w.reachedBy(w.requests.found[v].keys[e.lane], e.now) {
			return false
		}
		r.ticksLeft--
		w.requests.keepIfFirst(r.ask(v, e))
		return true
	})
	if r.ticksLeft <= 0 {
		return errUnsettled
	}
	return nil
}

func (r *repairer) eachExchange(visit func(exchange)) {
	r.eachTick(func(v uint32, e exchange) bool {
		visit(r.ask(v, e))
		return true
	})
}

// eachTick visits the ticks before each node's first copy, or until visit has had enough of that node and lane.
func (r *repairer) eachTick(visit func(v uint32, e exchange) (goOn bool)) {
	w := r.w
	for _, v := range w.nodes {
		if w.Network.InDegree(v) == 0 {
			continue
		}
		for lane := range lanesOf(w.live[v]) {
			period := max(w.Pull.Period.At(uint64(v), r.periods[v][lane]), 1)
			e := exchange{lane: lane, now: scaledBelow(r.phases[v][lane], period)}
			for e.round < w.Pull.Rounds && e.now <= w.Deadline && !w.reachedBy(w.first[v][lane], e.now) && visit(v, e) {
				e.round++
				e.now += period
			}
		}
	}
}

// ask follows the exchange of one tick to its end.
func (r *repairer) ask(v uint32, e exchange) exchange {
	w := r.w
	w.drawsOf(e.lane).Pick(timed.ForPullPicks.Attempt(e.round), v, w.Network.InDegree(v), 1, func(slot int) bool {
		e.link = w.Network.Into(v, slot)
		return true
	})
	e.stage = asked
	u := e.link.From
	if w.requests.passingOn[u]>>e.lane&1 == 1 && w.cross(&e, timed.Ask, w.Network.Back(e.link)) && w.reachedBy(w.first[u][e.lane], e.now) {
		w.answer(&e, timed.Pulled)
	}
	return e
}
