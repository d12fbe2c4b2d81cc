package graph

import "math/bits"

// An edgeSet is a set of edges that are not loops, with a fixed capacity. It takes
// the smaller of two forms, either of which has a third of the memory and time of a map, or less.
type edgeSet struct {
	pairs []uint64 // a bit for each pair of nodes, or nil
	slots []Edge   // a hash table
}

func newEdgeSet(nodes, capacity int) *edgeSet {
	slots := capacity + capacity/2 + 1
	if words := pairs(float64(nodes))/64 + 1; words <= float64(slots) {
		return &edgeSet{pairs: make([]uint64, int(words))}
	}
	return &edgeSet{slots: make([]Edge, slots)}
}

func (s *edgeSet) has(u, v uint32) bool {
	if s.pairs != nil {
		word, mask := s.bit(u, v)
		return *word&mask != 0
	}
	return *s.slot(u, v) != Edge{}
}

// add puts an edge in the set, and reports whether it is new.
func (s *edgeSet) add(u, v uint32) bool {
	if s.pairs != nil {
		word, mask := s.bit(u, v)
		isNew := *word&mask == 0
		*word |= mask
		return isNew
	}
	slot := s.slot(u, v)
	isNew := *slot == Edge{}
	*slot = Edge{min(u, v), max(u, v)}
	return isNew
}

// bit finds the pair u-v in the order 1-0, 2-0, 2-1, 3-0, ...
func (s *edgeSet) bit(u, v uint32) (word *uint64, mask uint64) {
	low, high := uint64(min(u, v)), uint64(max(u, v))
	pair := high*(high-1)/2 + low
	return &s.pairs[pair/64], 1 << (pair % 64)
}

// slot returns the place that holds the edge u-v, or the empty place where it belongs.
func (s *edgeSet) slot(u, v uint32) *Edge {
	e := Edge{min(u, v), max(u, v)}
	hash := (uint64(e.U)<<32 | uint64(e.V)) * 0x9e3779b97f4a7c15
	i, _ := bits.Mul64((hash^hash>>32)*0x9e3779b97f4a7c15, uint64(len(s.slots)))
	for s.slots[i] != e && s.slots[i] != (Edge{}) {
		i++
		if i == uint64(len(s.slots)) {
			i = 0
		}
	}
	return &s.slots[i]
}
