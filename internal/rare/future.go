package rare

import "math"

// This file draws what a sender does next, and keeps what has happened by some strength.

// knownUntil returns the strength up to which a sender's picks are known, if its gate is known up to t.
func (s *sender) knownUntil(t float64) float64 {
	if s.open {
		return t
	}
	return 0
}

// drawFuture draws all that a sender does after strength t, and returns when it first gets a message through.
func (f *follower) drawFuture(s *sender, arcs []crossing, t float64) (first float64) {
	r := f.roleOf(f.isSource[s.node])
	f.work += len(arcs)
	s.gateAt = 0
	if !s.open {
		s.gateAt = t + f.wait(r.gates[s.node])
	}
	fanout := r.fanoutOf(s.node)
	if fanout != nil {
		f.drawPicks(fanout, s, arcs, s.knownUntil(t))
	}
	first = never
	for i := range arcs {
		c := &arcs[i]
		c.passAt = 0
		if hazard := r.arcs[c.arc]; !math.IsInf(hazard, 1) { // which spares a call for each arc that loses nothing
			c.passAt = f.wait(hazard)
		}
		switch {
		case c.tried:
			c.passAt += t
		case fanout != nil:
			c.passAt = max(c.passAt, s.gateAt, s.pickAt(fanout, int(c.pickedFrom)), t)
		default:
			c.passAt = later(c.passAt, s.gateAt)
		}
		if c.passAt < first {
			first = c.passAt
		}
	}
	return first
}

// later is max, less the time that it takes over NaN.
func later(a, b float64) float64 {
	if a > b {
		return a
	}
	return b
}

// wait draws how much more strength it takes for something to work.
func (f *follower) wait(hazard float64) float64 {
	switch {
	case hazard == 0:
		return never
	case math.IsInf(hazard, 1):
		return 0
	}
	return f.random.ExpFloat64() / hazard
}

// drawPicks gives each arc that is not tried yet a place of its own in the order of the sender's further picks.
func (f *follower) drawPicks(fanout *fanout, s *sender, arcs []crossing, t float64) {
	s.pickSeed, s.drawnAtPool = f.random.Uint64(), fanout.meanPool(t)
	pool := fanout.degree - s.picks
	f.taken.clear()
	for i := range arcs {
		if arcs[i].tried {
			continue
		}
		place := f.random.IntN(pool)
		for !f.taken.add(uint32(place)) {
			place = f.random.IntN(pool)
		}
		arcs[i].pickedFrom = int32(place + 1)
	}
}

// pickAt returns the strength that was last drawn for the pick from a pool. A seed stands for all the picks, as few of them matter.
func (s *sender) pickAt(f *fanout, pool int) float64 {
	uniform := (float64(mix(s.pickSeed+keyOf(uint32(pool)))>>11) + 0.5) / (1 << 53)
	return f.pickAt(pool, uniform, s.drawnAtPool)
}

// learn keeps what was drawn for a sender up to strength t.
func (f *follower) learn(s *sender, arcs []crossing, t float64) {
	if s.gateAt > t {
		return
	}
	s.open = true
	pool := -1
	if fanout := f.roleOf(f.isSource[s.node]).fanoutOf(s.node); fanout != nil {
		pool = int(math.Ceil(fanout.meanPool(t)))
		if s.pickAt(fanout, pool) <= t {
			pool--
		}
		s.picks = max(s.picks, fanout.degree-pool)
		pool = fanout.degree - s.picks
	}
	for i := range arcs {
		arcs[i].tried = arcs[i].tried || int(arcs[i].pickedFrom) > pool
	}
}
