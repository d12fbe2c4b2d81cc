package builder

import (
	"iter"
	"math"

	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/textio"
)

// This file finds the range of a link attribute without giving each arc its value, which takes
// several times the time and memory of the graph itself. withLinkValues is its plain twin.

// A Range sums up a link attribute whose values are all finite numbers.
type Range struct {
	Name     string
	Min, Max float64
	Arcs     int // that have a value
}

// takeRanges fills in LinkRanges from the columns that allow it, and returns the others.
func (b *Builder) takeRanges(g *graph.Graph, columns []*Column) (others []*Column) {
	finder := newRangeFinder(b, g)
	for _, c := range columns {
		if b.linkColumns.isNamed(c.name) || b.linkColumns.opposite(c) != c {
			others = append(others, c)
			continue
		}
		switch found, repeated, ok := finder.rangeOf(c); {
		case !ok:
			others = append(others, c)
		case finder.disagrees(c, repeated):
			b.linkColumns.disagreeing = append(b.linkColumns.disagreeing, c.name)
		default:
			b.LinkRanges = append(b.LinkRanges, found)
		}
	}
	return others
}

// A rangeFinder knows which listed edges may share an arc with another. Only those need their arcs looked up, which is slow.
type rangeFinder struct {
	b        *Builder
	g        *graph.Graph
	isTwoWay func(listed int) bool
	// hasRepeats holds the nodes for which more arcs are listed than the graph has.
	hasRepeats bitset
	// isListed holds, of the arcs that may be shared, those that are listed in their own right and not only as a way back.
	isListed bitset
}

func newRangeFinder(b *Builder, g *graph.Graph) *rangeFinder {
	f := &rangeFinder{b: b, g: g, isTwoWay: b.twoWayEdges(), hasRepeats: newBitset(g.Nodes()), isListed: newBitset(len(g.Targets))}
	listedArcs := make([]uint32, g.Nodes())
	for i, e := range b.listedEdges() {
		if e.U == e.V {
			continue
		}
		listedArcs[e.U]++
		if f.isTwoWay(i) {
			listedArcs[e.V]++
		}
	}
	for v, arcs := range listedArcs {
		if int(arcs) > g.Degree(v) {
			f.hasRepeats.add(uint32(v))
		}
	}
	for _, e := range b.listedEdges() {
		if e.U != e.V && f.mayShareArcs(e) {
			f.isListed.add(findArc(g, e.U, e.V))
		}
	}
	return f
}

func (f *rangeFinder) mayShareArcs(e graph.Edge) bool {
	return f.hasRepeats.has(e.U) || f.hasRepeats.has(e.V)
}

// A linkValue is a value with the edge that it was listed for.
type linkValue struct {
	graph.Edge
	isTwoWay bool
	text     string
}

// values yields the values of a column, but for those that are missing or belong to loops.
func (f *rangeFinder) values(c *Column) iter.Seq[linkValue] {
	return func(yield func(linkValue) bool) {
		chunks, skipped := f.b.Edges, 0
		for owner, text := range c.values.all() { // owners ascend
			for int(owner) >= skipped+len(chunks[0]) {
				skipped += len(chunks[0])
				chunks = chunks[1:]
			}
			e := chunks[0][int(owner)-skipped]
			if e.U != e.V && !textio.IsMissing(text) && !yield(linkValue{e, f.isTwoWay(int(owner)), text}) {
				return
			}
		}
	}
}

// rangeOf returns the range of a column, and the arcs that are given a value more than once.
// It reports false if there is no value, or one that is not a plain number.
func (f *rangeFinder) rangeOf(c *Column) (found Range, repeated map[uint32]bool, ok bool) {
	found = Range{Name: c.name, Min: math.Inf(1), Max: math.Inf(-1)}
	repeated = map[uint32]bool{}
	hasValue := newBitset(len(f.g.Targets))
	for value := range f.values(c) {
		x, isPlain := textio.ParsePlainValue(value.text)
		if !isPlain {
			return found, nil, false
		}
		found.Min, found.Max = min(found.Min, x), max(found.Max, x)
		if !f.mayShareArcs(value.Edge) {
			found.Arcs++
			if value.isTwoWay {
				found.Arcs++
			}
			continue
		}
		arc := findArc(f.g, value.U, value.V)
		if hasValue.has(arc) {
			repeated[arc] = true
		}
		hasValue.add(arc)
		if back := findArc(f.g, value.V, value.U); value.isTwoWay && !f.isListed.has(back) {
			hasValue.add(back)
		}
	}
	found.Arcs += hasValue.count()
	return found, repeated, found.Arcs > 0
}

// disagrees reports whether one of the repeated arcs is given two different values.
func (f *rangeFinder) disagrees(c *Column, repeated map[uint32]bool) bool {
	if len(repeated) == 0 {
		return false
	}
	earlier := map[uint32]string{}
	for value := range f.values(c) {
		if !f.mayShareArcs(value.Edge) {
			continue
		}
		if arc := findArc(f.g, value.U, value.V); repeated[arc] {
			if old, seen := earlier[arc]; seen && !textio.SameValue(old, value.text) {
				return true
			}
			earlier[arc] = value.text
		}
	}
	return false
}
