package builder

import (
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/names"
	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/textio"
	"github.com/hearsay-sim/hearsay/graph/internal/gather"
)

// This file turns the columns into the attributes of the finished graph.

// A valueList matches the values of one attribute, as they were listed, to the arcs or to the nodes.
type valueList struct {
	name   string
	values []string // the first is "", for whatever has no value
	owners []uint32 // of each value, the index of its arc or node
	chosen []uint32 // of each arc or node, the index of its value
	// describe names the link or the node with an index.
	describe func(index uint32) string
	conflict error // the first two values that disagree
}

func newValueList(c *Column, owners int, describe func(uint32) string) *valueList {
	return &valueList{
		name: c.name, describe: describe, chosen: make([]uint32, owners),
		values: make([]string, 1, c.values.count+1), owners: make([]uint32, 1, c.values.count+1),
	}
}

// add lists a value for an arc or a node, and returns its index.
func (l *valueList) add(owner uint32, value string) uint32 {
	l.values, l.owners = append(l.values, value), append(l.owners, owner)
	return uint32(len(l.values) - 1)
}

// choose gives an arc or a node the value with an index, unless it has one.
func (l *valueList) choose(owner, index uint32) {
	if l.chosen[owner] == 0 { // nearly always
		l.chosen[owner] = index
		return
	}
	switch old, value := l.values[l.chosen[owner]], l.values[index]; {
	case textio.IsMissing(old):
		l.chosen[owner] = index
	case l.conflict == nil && !textio.IsMissing(value) && !textio.SameValue(old, value):
		l.conflict = fmt.Errorf("%s is listed more than once, with %s as both %s and %s",
			l.describe(owner), textio.List([]string{l.name}, 1), textio.Quote(old), textio.Quote(value))
	}
}

// noArc stands for the arc of a loop, and for a way back that a listed edge does not describe.
const noArc = math.MaxUint32

// arcsOfEdges returns, for each listed edge, its arc and the opposite arc. The values of an edge
// go to both, unless the opposite arc is listed in its own right.
func (b *Builder) arcsOfEdges(g *graph.Graph) (forward, back []uint32) {
	forward, back = make([]uint32, 0, b.Listed), make([]uint32, 0, b.Listed)
	for _, chunk := range b.Edges {
		for edges := range slices.Chunk(chunk, batchIDs) {
			b.IDs.touched += touchRows(g, edges)
			for _, e := range edges {
				forward, back = append(forward, findArc(g, e.U, e.V)), append(back, findArc(g, e.V, e.U))
			}
		}
	}
	listed := newBitset(len(g.Targets))
	for _, arc := range forward {
		if arc != noArc {
			listed.add(arc)
		}
	}
	isTwoWay := b.twoWayEdges()
	for i, arc := range back {
		if arc != noArc && (!isTwoWay(i) || listed.has(arc)) {
			back[i] = noArc
		}
	}
	return forward, back
}

func listsBothWays(forward, back []uint32) bool {
	for i, arc := range forward {
		if arc != noArc && back[i] == noArc {
			return true
		}
	}
	return false
}

func findArc(g *graph.Graph, from, to uint32) uint32 {
	if arc, ok := g.Arc(int(from), int(to)); ok {
		return uint32(arc)
	}
	return noArc
}

// touchRows loads both ends of the rows of some edges, so that their cache misses overlap, as IDTable.prefetch does.
func touchRows(g *graph.Graph, edges []graph.Edge) (sum byte) {
	for _, e := range edges {
		for _, v := range [2]uint32{e.U, e.V} {
			if row := g.Neighbours(int(v)); len(row) > 0 {
				sum += byte(row[0] + row[len(row)-1])
			}
		}
	}
	return sum
}

func (b *Builder) withLinkValues(g *graph.Graph) *graph.Graph {
	kept := b.keptColumns(&b.linkColumns)
	if b.Options.KeepRanges && len(kept) > 0 {
		kept = b.takeRanges(g, kept)
	}
	if len(kept) == 0 || !b.reserveValues(len(kept), len(g.Targets)) {
		return g
	}
	forward, back := b.arcsOfEdges(g)
	if !g.Directed() && !b.Options.KeepAll && listsBothWays(forward, back) {
		b.Note("links listed both ways keep their own values each way")
	}
	describe := func(arc uint32) string {
		u := sort.Search(g.Nodes(), func(v int) bool { return g.Offsets[v+1] > arc })
		return fmt.Sprintf("the link from %s to %s", textio.Quote(g.ID(u)), textio.Quote(g.ID(int(g.Targets[arc]))))
	}
	for _, c := range kept {
		list, opposite := newValueList(c, len(g.Targets), describe), b.linkColumns.opposite(c)
		if opposite == c {
			list.setArcs(c, forward, back)
		} else {
			list.setArcs(c, forward)
			list.setArcs(opposite, back)
		}
		if c.name < opposite.name && names.IsQuality(c.name) && !b.Options.KeepAll {
			b.Note(textio.List([]string{c.name}, 1) + " and " + textio.List([]string{opposite.name}, 1) + " change places on the way back")
		}
		g = b.attach(g, &b.linkColumns, list, (*graph.Graph).WithLinkAttribute)
	}
	return g
}

// setArcs gives the value of each listed edge to its arc in each of the lists.
func (l *valueList) setArcs(c *Column, arcsOfEdges ...[]uint32) {
	for edge, value := range c.values.all() {
		var index uint32
		for _, arcs := range arcsOfEdges {
			arc := arcs[edge]
			if arc == noArc {
				continue
			}
			if index == 0 {
				index = l.add(arc, value)
			}
			l.choose(arc, index)
		}
	}
}

func (b *Builder) withNodeValues(g *graph.Graph, numbers *numbering) *graph.Graph {
	describe := func(v uint32) string { return "node " + textio.Quote(g.ID(int(v))) }
	kept := b.keptColumns(&b.nodeColumns)
	if len(kept) == 0 || !b.reserveValues(len(kept), g.Nodes()) {
		return g
	}
	for _, c := range kept {
		list := newValueList(c, g.Nodes(), describe)
		for node, value := range c.values.all() {
			v := numbers.node(node)
			list.choose(v, list.add(v, value))
		}
		g = b.attach(g, &b.nodeColumns, list, (*graph.Graph).WithNodeAttribute)
	}
	return g
}

// keptColumns returns the columns that become attributes.
func (b *Builder) keptColumns(set *columnSet) []*Column {
	if set.full && set.keepAll {
		b.Warnf("only the first %d %s attributes were kept", maxColumns, set.kind)
	}
	return slices.DeleteFunc(slices.Clone(set.columns), func(c *Column) bool { return !c.kept })
}

// reserveValues counts the memory of some attributes, and reports whether the reading goes on.
func (b *Builder) reserveValues(attributes, valuesEach int) bool {
	const bytesPerValue = 16
	b.valueBytes += bytesPerValue * int64(attributes+1) * int64(valuesEach)
	b.CheckSize(int64(b.IDs.Count), int64(b.Listed))
	return b.Err == nil
}

// attach reads a list as numbers or as text, and adds it to g by with.
func (b *Builder) attach(g *graph.Graph, set *columnSet, list *valueList, with func(*graph.Graph, graph.Attribute) (*graph.Graph, error)) *graph.Graph {
	name := textio.List([]string{list.name}, 1)
	switch {
	case list.conflict != nil && set.isNamed(list.name):
		b.Failf("%w; list it once, or give each entry the same value", list.conflict)
		return g
	case list.conflict != nil:
		set.disagreeing = append(set.disagreeing, list.name)
		return g
	}
	read := textio.ReadValues(list.values)
	if i := read.FirstText; i >= 0 {
		b.Warnf("%s has %s for %s, which is no number, so all of %[3]s was read as text; correct that value, or leave it empty",
			list.describe(list.owners[i]), textio.Quote(list.values[i]), name)
	}
	if i := read.FirstAmbiguous; i >= 0 {
		b.Warnf("%s has %s for %s, which was read as %g; if the comma marks thousands, save the numbers without it",
			list.describe(list.owners[i]), textio.Quote(list.values[i]), name, read.Numbers[i])
	}
	attached, err := with(g, graph.Attribute{Name: list.name, Numbers: gather.At(read.Numbers, list.chosen), Texts: gather.At(read.Texts, list.chosen)})
	if err != nil {
		b.Failf("%w", err)
		return g
	}
	return attached
}
