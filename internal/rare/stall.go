package rare

import "iter"

// A stall is a piece at the strength at which it has just stopped shrinking.
type stall struct {
	*piece
	strength float64
	// weight is the share of a trial that the piece stands for.
	weight float64
	// lasts is its chance of lasting to strength 1, and live that of its holding a live node.
	lasts, live float64
}

// hazard returns the stall's mean rate of ending.
func (s stall) hazard() float64 { return hazardOf(s.lasts) / (1 - s.strength) }

// lasts returns the chance that no message gets into a piece between strengths t and 1.
func (f *follower) lasts(p *piece, t float64) float64 {
	chance := 1.0
	for i := range p.senders {
		s := &p.senders[i]
		chance *= f.staysOut(f.roleOf(f.isSource[s.node]), s, p.arcsOf(s), t)
	}
	return chance
}

// staysOut is lasts for one sender.
func (f *follower) staysOut(r *role, s *sender, arcs []crossing, t float64) float64 {
	fanout := r.fanoutOf(s.node)
	hazard, losses := 0.0, f.losses[:0]
	for _, c := range arcs {
		switch {
		case c.tried:
			hazard += r.arcs[c.arc] * (1 - t)
		case fanout == nil:
			hazard += r.arcs[c.arc]
		default:
			losses = append(losses, failsFor(r.arcs[c.arc], 1))
		}
	}
	f.losses = losses
	chance := failsFor(hazard, 1)
	if fanout != nil {
		chance *= fanout.spares(fanout.degree-s.picks, s.knownUntil(t), losses, &f.subsets)
	}
	if s.open {
		return chance
	}
	return either(failsFor(r.gates[s.node], 1-t), chance)
}

// holdsLiveNode returns the chance that not all of a piece's nodes have crashed.
func (f *follower) holdsLiveNode(p *piece) float64 {
	const negligible = 1e-17
	allDown := 1.0
	for _, v := range p.nodes {
		if f.unreached[v] {
			allDown *= f.crash[v]
		}
		if allDown < negligible {
			break
		}
	}
	return 1 - allDown
}

// isolatedIn returns the weighted number of a piece's nodes that are expected to be isolated, given that its stall lasts.
func (f *follower) isolatedIn(p *piece) float64 {
	sum := p.unheard
	for v, unheard := range f.rimOf(p) {
		sum += f.weights[v] * (unheard - f.unheard[v])
	}
	return sum
}

// rimOf yields the nodes of a piece that have a sender, each with its chance of hearing nothing from within the piece.
func (f *follower) rimOf(p *piece) iter.Seq2[uint32, float64] {
	return func(yield func(uint32, float64) bool) {
		f.taken.clear()
		for _, c := range p.arcs {
			if f.taken.add(c.to) && !yield(c.to, f.unheardWithin(c.to)) {
				return
			}
		}
	}
}

// unheardWithin returns the chance that no unreached neighbour would send to a node.
func (f *follower) unheardWithin(v uint32) float64 {
	chance, arcs := 1.0, f.arcsInto(v)
	for i, u := range f.In.Neighbours(int(v)) {
		if f.unreached[u] {
			chance *= f.asOther.unsent[arcs[i]]
		}
	}
	return chance
}
