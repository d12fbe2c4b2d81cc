package builder

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/names"
	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/textio"
	"github.com/hearsay-sim/hearsay/internal/suggest"
)

// maxColumns bounds the attributes that are not asked for by name, since a file may use its ids as keys.
const maxColumns = 1000

// A Column gathers one attribute of the links or of the nodes. Its values stay text until all are known.
// That of an attribute which is not kept has only its name.
type Column struct {
	name string
	kept bool

	values valueLog

	isWeight bool
	zeros    int // the weights that are 0
}

// Kept reports whether the values go into the graph.
func (c *Column) Kept() bool { return c.kept }

// IsWeight reports whether a 0 in the column draws a warning, whether or not it is kept.
func (c *Column) IsWeight() bool { return c.isWeight }

// A columnSet holds the attributes of either the links or the nodes.
type columnSet struct {
	kind    string // "link" or "node"
	wanted  []string
	keepAll bool

	columns []*Column
	byName  map[string]*Column
	others  []string // attributes that come from elsewhere than the file's columns
	// disagreeing names those that were left out because duplicates disagree.
	disagreeing []string
	full        bool // names past maxColumns were passed over
}

// isNamed reports whether the user asked for this very attribute.
func (s *columnSet) isNamed(name string) bool { return slices.Contains(s.wanted, name) }

func (s *columnSet) column(name string) *Column {
	if c := s.byName[name]; c != nil {
		return c
	}
	named := s.isNamed(name) || s.kind == "link" && slices.ContainsFunc(names.Opposites(name), s.isNamed)
	if name == "" {
		return new(Column)
	}
	if len(s.columns) >= maxColumns && !named {
		s.full = true
		return new(Column)
	}
	c := &Column{name: strings.Clone(name), kept: named || s.keepAll}
	c.isWeight = s.kind == "link" && !named && names.IsWeight(name)
	if s.byName == nil {
		s.byName = map[string]*Column{}
	}
	s.byName[c.name], s.columns = c, append(s.columns, c)
	return c
}

// opposite returns the column that holds c's values for the way back: target_tq for source_tq, and otherwise c itself.
func (s *columnSet) opposite(c *Column) *Column {
	for _, name := range names.Opposites(c.name) {
		if other := s.byName[name]; other != nil {
			return other
		}
	}
	return c
}

func (s *columnSet) ignored() []string {
	var ignored []string
	for _, c := range s.columns {
		if !c.kept {
			ignored = append(ignored, c.name)
		}
	}
	return ignored
}

// checkKept returns an error for the first wanted attribute that find does not know.
func (s *columnSet) checkKept(find func(name string) *graph.Attribute) error {
	i := slices.IndexFunc(s.wanted, func(name string) bool { return find(name) == nil })
	if i < 0 {
		return nil
	}
	there := slices.Concat(slices.Collect(maps.Keys(s.byName)), s.others)
	slices.Sort(there)
	there = slices.Compact(there)
	problem := fmt.Sprintf("there is no %s attribute %s", s.kind, textio.Quote(s.wanted[i]))
	if nearest, ok := suggest.Nearest(s.wanted[i], there); ok {
		problem += fmt.Sprintf(" (did you mean %s?)", textio.List([]string{nearest}, 1))
	}
	switch {
	case len(there) > 0:
		return fmt.Errorf("%s; the %ss have %s", problem, s.kind, textio.List(there, 40))
	case s.kind == "node":
		return fmt.Errorf("%s; the nodes have none, so give a table of them as Options.NodesFile", problem)
	}
	return fmt.Errorf("%s; the links have none, so add a column of that name", problem)
}

// LinkColumn returns the link attribute of this name, and records that the file has it.
func (b *Builder) LinkColumn(name string) *Column { return b.linkColumns.column(name) }

// NodeColumn returns the node attribute of this name, and records that the file has it.
func (b *Builder) NodeColumn(name string) *Column { return b.nodeColumns.column(name) }

// KeepsLinkValues reports whether any attribute of the links is wanted.
func (b *Builder) KeepsLinkValues() bool { return b.Options.KeepAll || len(b.Options.KeepLinks) > 0 }

// SetLink gives the edge last added a value.
func (b *Builder) SetLink(c *Column, value string) {
	if c.isWeight && textio.IsZero(value) && !b.lastIsLoop() {
		c.zeros++
	}
	if c.kept && b.Listed > 0 {
		b.addValue(c, uint32(b.Listed-1), value)
	}
}

// lastIsLoop errs towards false while edges wait in the batch.
func (b *Builder) lastIsLoop() bool {
	if b.Listed == 0 || len(b.waiting.keys) > 0 {
		return false
	}
	chunk := b.Edges[len(b.Edges)-1]
	return chunk[len(chunk)-1].U == chunk[len(chunk)-1].V
}

// SetNode gives a node a value.
func (b *Builder) SetNode(node Handle, c *Column, value string) {
	if c.kept {
		b.addValue(c, node, value)
	}
}

func (b *Builder) addValue(c *Column, owner uint32, value string) {
	const bytesPerValue, checkEvery = 16, 1 << 16
	value = strings.TrimSpace(value)
	if value == "" || b.Err != nil {
		return
	}
	c.values.add(owner, value)
	before := b.valueBytes
	b.valueBytes += bytesPerValue + int64(len(value))
	if b.valueBytes/checkEvery != before/checkEvery {
		b.CheckSize(int64(b.IDs.Count), int64(b.Listed))
	}
}

func (b *Builder) checkZeroWeights() {
	for _, c := range b.linkColumns.columns {
		if c.zeros > 0 && !b.ZeroWeightIsUsual {
			b.Warnf("a %s of 0 is listed %s, and was read as an edge like any other; if it means no edge, remove those entries",
				textio.List([]string{c.name}, 1), textio.Times(c.zeros))
		}
	}
}
