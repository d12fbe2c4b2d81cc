package rare

import (
	"math"
	"slices"
)

// canFail reports whether some live node has any chance at all of being missed.
//
// If v is missed, then so is every node that would be sure to get the message to v, or to one of
// those, and so on. A trial can miss that closure if the sources can all lie outside it.
func (p *Plan) canFail() bool {
	c := closure{Plan: p, safe: make([]bool, p.nodes()), inside: make([]bool, p.nodes()), pressure: make([]pressure, p.nodes())}
	var pending []uint32
	for v := range uint32(p.nodes()) {
		pending = append(pending, v)
		for len(pending) > 0 {
			v := pending[len(pending)-1]
			pending = pending[:len(pending)-1]
			if c.safe[v] || p.crash[v] == 1 {
				continue
			}
			if c.canBeMissed(v) {
				return true
			}
			c.safe[v] = true
			if len(pending) == 0 { // those furthest upstream come first, and cut the others' search short
				pending = append(pending, c.members...)
			}
		}
	}
	return false
}

type closure struct {
	*Plan
	// safe marks the nodes that are known never to be missed.
	safe, inside     []bool
	members, touched []uint32
	pressure         []pressure
}

// pressure counts a node's arcs into the closure that never lose a message, in either role.
type pressure struct{ asSource, asOther int }

func (c *closure) canBeMissed(v uint32) bool {
	for _, u := range c.members {
		c.inside[u] = false
	}
	for _, u := range c.touched {
		c.pressure[u] = pressure{}
	}
	c.members, c.touched, c.inside[v] = append(c.members[:0], v), c.touched[:0], true
	for i := 0; i < len(c.members); i++ { //nolint:intrange // the list grows
		if c.safe[c.members[i]] {
			return false
		}
		c.pressOnSendersOf(c.members[i])
	}

	barred := slices.Clone(c.members)
	for _, u := range c.touched {
		if !c.inside[u] && c.asSource.isSureToReach(u, c.pressure[u].asSource) {
			barred = append(barred, u)
		}
	}
	return c.nodes()-len(barred) >= c.sources && !slices.ContainsFunc(barred, func(u uint32) bool { return c.isNamed[u] })
}

func (c *closure) pressOnSendersOf(v uint32) {
	arcs := c.arcsInto(v)
	for i, u := range c.In.Neighbours(int(v)) {
		if c.inside[u] || !math.IsInf(c.asSource.arcs[arcs[i]], 1) { // a source's arc is at least as sure as another's
			continue
		}
		on := &c.pressure[u]
		if on.asSource == 0 {
			c.touched = append(c.touched, u)
		}
		on.asSource++
		if math.IsInf(c.asOther.arcs[arcs[i]], 1) {
			on.asOther++
		}
		if c.asOther.isSureToReach(u, on.asOther) {
			c.members, c.inside[u] = append(c.members, u), true
		}
	}
}

// isSureToReach reports whether a node always sends along one of so many of its arcs.
func (r *role) isSureToReach(u uint32, arcs int) bool {
	avoidable := 0
	if f := r.fanoutOf(u); f != nil {
		avoidable = f.mostPassedOver()
	}
	return arcs > avoidable && math.IsInf(r.gates[u], 1)
}
