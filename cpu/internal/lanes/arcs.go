package lanes

import (
	"slices"

	"github.com/hearsay-sim/hearsay/internal/timed"
)

// pushArcs are those on which a body may be pushed: all of a network's, or just its mesh. They have numbers of their own.
type pushArcs struct {
	// Those of node u are offsets[u] to offsets[u+1].
	offsets []uint32
	// ids has their numbers in the network.
	ids, senders, receivers []uint32
	// delays has what crossing each arc adds to a key: its delay, any jitter that is not random, and one hop.
	delays       []uint32
	longestDelay timed.Micros
	// mostDegree bounds the arcs that leave a node, and those that reach it.
	mostDegree, nodesWithArcs int

	// The arcs that reach v are incoming[inOffsets[v]:inOffsets[v+1]].
	inOffsets, incoming []uint32
	// backSlots has the place of each arc's opposite among the arcs of its receiver, or -1.
	backSlots []int32
}

func newPushArcs(p *timed.Plan, format *keyFormat) pushArcs {
	n := p.Network
	a := pushArcs{offsets: make([]uint32, 1, n.Nodes()+1)}
	meshOnly := p.Push.Mesh != nil && p.FloodHops == 0
	if !meshOnly {
		arcs := len(n.Graph.Targets)
		a.ids, a.senders = make([]uint32, 0, arcs), make([]uint32, 0, arcs)
		a.receivers, a.delays = make([]uint32, 0, arcs), make([]uint32, 0, arcs)
	}
	for u := range uint32(n.Nodes()) {
		for id := n.Graph.Offsets[u]; id < n.Graph.Offsets[u+1]; id++ {
			if meshOnly && !p.Push.Mesh[id] {
				continue
			}
			link := timed.Link{From: u, To: n.Graph.Targets[id], Arc: uint64(id)}
			delay := steadyDelay(p, link)
			a.ids, a.senders = append(a.ids, id), append(a.senders, u)
			a.receivers, a.delays = append(a.receivers, link.To), append(a.delays, format.span(delay)+1)
			a.longestDelay = max(a.longestDelay, delay)
		}
		a.offsets = append(a.offsets, uint32(len(a.ids)))
		degree := int(a.offsets[u+1] - a.offsets[u])
		a.mostDegree = max(a.mostDegree, degree, n.InDegree(u))
		a.nodesWithArcs += min(degree, 1)
	}
	return a
}

// steadyDelay returns the part of a message's time on a link that is the same in every trial.
func steadyDelay(p *timed.Plan, link timed.Link) timed.Micros {
	if p.Jitter.Random() {
		return p.DelayOf(link)
	}
	return p.DelayOf(link) + p.Jitter.At(link.Arc, 0)
}

// from returns the range of the arcs that leave u.
func (a *pushArcs) from(u uint32) (first, end uint32) { return a.offsets[u], a.offsets[u+1] }

// into returns the arcs that reach v, in the order of their senders. It needs listIncoming.
func (a *pushArcs) into(v uint32) []uint32 { return a.incoming[a.inOffsets[v]:a.inOffsets[v+1]] }

// listIncoming fills in inOffsets, incoming and backSlots, once. A plain flood never needs them.
func (a *pushArcs) listIncoming() {
	if a.inOffsets != nil {
		return
	}
	a.inOffsets = make([]uint32, len(a.offsets))
	for _, v := range a.receivers {
		a.inOffsets[v+1]++
	}
	for v := 1; v < len(a.inOffsets); v++ {
		a.inOffsets[v] += a.inOffsets[v-1]
	}
	next := slices.Clone(a.inOffsets)
	a.incoming, a.backSlots = make([]uint32, len(a.ids)), filled(len(a.ids), int32(-1))
	for arc, v := range a.receivers {
		a.incoming[next[v]] = uint32(arc)
		next[v]++
		first, end := a.from(v)
		if slot, exists := slices.BinarySearch(a.receivers[first:end], a.senders[arc]); exists {
			a.backSlots[arc] = int32(slot)
		}
	}
}
