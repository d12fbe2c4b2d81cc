package rare

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// A few sources may be far easier to strand than the rest, as behind a link that is weak one way.
// Random sources would seldom be among them. So from every node a search grows the set that looks hardest
// to leave, and half of the early trials start from the nodes where that found most. Weights undo the preference.

// A suspect is a source with its share of those trials.
type suspect struct {
	node  uint32
	share float64
	// upTo is the sum of the shares so far.
	upTo float64
}

const mostSuspects = 1024

// findSuspects returns them in ascending order.
func (p *Plan) findSuspects(ctx context.Context) ([]suspect, error) {
	search := newTrapSearch(p)
	var suspects []suspect
	for v := range uint32(p.nodes()) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if chance := search.likeliestTrap(v); chance > 0 {
			suspects = append(suspects, suspect{node: v, share: chance})
		}
	}
	slices.SortStableFunc(suspects, func(a, b suspect) int { return cmp.Compare(float32(hazardOf(a.share)), float32(hazardOf(b.share))) })
	suspects = slices.Clone(suspects[:min(len(suspects), mostSuspects)])
	slices.SortFunc(suspects, func(a, b suspect) int { return cmp.Compare(a.node, b.node) })

	var total, upTo float64
	for _, s := range suspects {
		total += s.share
	}
	for i := range suspects {
		suspects[i].share /= total
		upTo += suspects[i].share
		suspects[i].upTo = upTo
	}
	return suspects, nil
}

// chooseSource returns a trial's own random source or a suspect, and the weight that makes all sources count alike.
func (f *follower) chooseSource(own uint32, suspects []suspect) (source uint32, weight float64) {
	source = own
	if f.random.IntN(2) == 0 {
		place, _ := slices.BinarySearchFunc(suspects, f.random.Float64(), func(s suspect, x float64) int { return cmp.Compare(s.upTo, x) })
		source = suspects[min(place, len(suspects)-1)].node
	}
	share := 0.0
	if place, found := slices.BinarySearchFunc(suspects, source, func(s suspect, v uint32) int { return cmp.Compare(s.node, v) }); found {
		share = suspects[place].share
	}
	return source, 2 / (1 + share*float64(f.nodes()))
}

// A trapSearch grows a set from a source, always by the node that the set is surest to send to.
type trapSearch struct {
	*Plan
	// leaving has each arc's hazard for a sender that is no source and has an open gate, and allLeaving each node's sum of them.
	leaving, allLeaving []float64

	members []member
	// outside lists the nodes beside the set, and pull has the hazard of the arcs to each.
	outside       []uint32
	pull          []float64
	inSet, pulled nodeSet
}

type member struct {
	node uint32
	// shut is the chance of its gate failing, and hazard that of its arcs out of the set.
	shut, hazard float64
}

const (
	// sureHazard stands for an infinite one, so that it can be taken off again.
	sureHazard = 1000
	// A set with more nodes beside it than mostOutside is too open to be a trap, but for a hub's gate.
	mostOutside = 3 * mostEarlyNodes
)

func newTrapSearch(p *Plan) *trapSearch {
	n := p.nodes()
	s := &trapSearch{Plan: p, pull: make([]float64, n), inSet: newNodeSet(n), pulled: newNodeSet(n)}
	s.leaving, s.allLeaving = make([]float64, len(p.Graph.Targets)), make([]float64, n)
	for u := range uint32(n) {
		for arc := p.Graph.Offsets[u]; arc < p.Graph.Offsets[u+1]; arc++ {
			s.leaving[arc] = p.asOther.leavingHazard(u, arc)
			s.allLeaving[u] += s.leaving[arc]
		}
	}
	return s
}

// leavingHazard takes a fanout's picks for independent, which is near enough for a guess.
func (r *role) leavingHazard(u, arc uint32) float64 {
	hazard := r.arcs[arc]
	if f := r.fanoutOf(u); f != nil {
		hazard = hazardOf(either(f.passesOver(), failsFor(hazard, 1)))
	}
	return min(hazard, sureHazard)
}

// likeliestTrap guesses the best chance of any early stall from a source.
func (s *trapSearch) likeliestTrap(source uint32) (best float64) {
	s.members, s.outside = s.members[:0], s.outside[:0]
	s.inSet.clear()
	s.pulled.clear()
	s.add(source, source)
	for s.isEarly(&piece{whole: true, left: s.nodes() - len(s.members)}) && len(s.outside) <= mostOutside {
		best = max(best, s.chanceOfHolding())
		if len(s.outside) == 0 {
			break
		}
		surest := 0
		for i, v := range s.outside {
			if s.pull[v] > s.pull[s.outside[surest]]*(1+1e-9) { // rounding must not break a tie
				surest = i
			}
		}
		next := s.outside[surest]
		s.outside = slices.Delete(s.outside, surest, surest+1)
		s.add(next, source)
	}
	return best
}

func (s *trapSearch) chanceOfHolding() float64 {
	chance, ungated := 1.0, 0.0
	for _, m := range s.members {
		if m.shut == 0 {
			ungated += m.hazard
		} else {
			chance *= either(m.shut, math.Exp(-max(m.hazard, 0)))
		}
	}
	return chance * math.Exp(-max(ungated, 0))
}

func (s *trapSearch) add(v, source uint32) {
	hazardOfArc := func(u, arc uint32) float64 {
		if u == source {
			return s.asSource.leavingHazard(u, arc)
		}
		return s.leaving[arc]
	}
	added := member{node: v, shut: failsFor(s.roleOf(v == source).gates[v], 1)}
	if s.Graph.Degree(int(v)) > mostOutside && v != source {
		added.hazard = s.allLeaving[v] // its arcs would take too long, and hardly one of them stays inside
	} else {
		for arc := s.Graph.Offsets[v]; arc < s.Graph.Offsets[v+1]; arc++ {
			if w := s.Graph.Targets[arc]; !s.inSet.has(w) {
				hazard := hazardOfArc(v, arc)
				added.hazard += hazard
				s.pullOn(w, hazard)
			}
		}
	}
	for i := range s.members {
		m := &s.members[i]
		if slot, joined := slices.BinarySearch(s.Graph.Neighbours(int(m.node)), v); joined {
			m.hazard -= hazardOfArc(m.node, s.Graph.Offsets[m.node]+uint32(slot))
		}
	}
	s.inSet.add(v)
	s.members = append(s.members, added)
}

func (s *trapSearch) pullOn(v uint32, hazard float64) {
	if hazard == 0 {
		return
	}
	if s.pulled.add(v) {
		s.outside, s.pull[v] = append(s.outside, v), 0
	}
	s.pull[v] += hazard
}
