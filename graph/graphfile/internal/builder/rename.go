package builder

import (
	"math"
	"slices"

	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/textio"
)

type labelled struct{ node, label Handle }

// Label offers a name for a node. The names replace the ids if every node gets one of its own.
func (b *Builder) Label(node Handle, label []byte) {
	if len(label) > 0 && len(label) <= MaxIDBytes && len(b.labels.text) < maxIDText {
		b.labelled = append(b.labelled, labelled{node, b.labels.add(label)})
	}
}

// labelsCanBeIDs reports whether each node has exactly one label, each label one node, and some label is news.
func (b *Builder) labelsCanBeIDs(numbers *numbering) bool {
	if len(b.labelled) != b.IDs.Count || b.labels.Count != b.IDs.Count {
		return false
	}
	seen, differ := make([]bool, b.IDs.Count), false
	var id, label []byte
	for _, l := range b.labelled {
		v := numbers.node(l.node)
		if seen[v] {
			return false
		}
		seen[v] = true
		differ = differ || string(b.IDs.spell(l.node, &id)) != string(b.labels.spell(l.label, &label))
	}
	return differ
}

func (b *Builder) adoptLabels(numbers *numbering) {
	labelOf := make([]Handle, b.IDs.Count)
	for _, l := range b.labelled {
		labelOf[numbers.node(l.node)] = l.label
	}
	b.rename(b.labels, func(h Handle) Handle { return labelOf[numbers.node(h)] })
	b.LabelsAreIDs = true
	b.Note("labels used as ids")
}

// rename moves all that has been collected to another table of ids.
func (b *Builder) rename(ids *IDTable, renamed func(Handle) Handle) {
	for _, chunk := range b.Edges {
		for i, e := range chunk {
			chunk[i] = graph.Edge{U: renamed(e.U), V: renamed(e.V)}
		}
	}
	for i, p := range b.places {
		b.places[i].node = renamed(p.node)
	}
	for _, c := range b.nodeColumns.columns {
		c.values = c.values.renamed(renamed)
	}
	for i, node := range b.declared {
		b.declared[i] = renamed(node)
	}
	for i, l := range b.labelled {
		b.labelled[i].node = renamed(l.node)
	}
	b.IDs = ids
}

// noNode is the new handle of a node that is dropped.
const noNode Handle = math.MaxUint32

// dropNodes removes nodes with their edges. Such an edge
// becomes a loop, so that the others keep the indices by which their values know them.
func (b *Builder) dropNodes(dropped []Handle) {
	numbers, ids := b.IDs.number(), newIDTable()
	renamed := make([]Handle, b.IDs.Count)
	for _, h := range dropped {
		renamed[numbers.node(h)] = noNode
	}
	var scratch []byte
	for v, h := range numbers.handles {
		if renamed[v] != noNode {
			renamed[v] = ids.add(b.IDs.spell(h, &scratch))
		}
	}
	isDropped := func(h Handle) bool { return renamed[numbers.node(h)] == noNode }
	kept := slices.DeleteFunc(slices.Clone(numbers.handles), isDropped)
	for _, chunk := range b.Edges {
		for i, e := range chunk {
			if len(kept) > 0 && (isDropped(e.U) || isDropped(e.V)) {
				chunk[i] = graph.Edge{U: kept[0], V: kept[0]}
				b.droppedEdges++
			}
		}
	}
	b.declared = slices.DeleteFunc(b.declared, isDropped)
	b.places = slices.DeleteFunc(b.places, func(p place) bool { return isDropped(p.node) })
	b.dropLabels(isDropped)
	b.rename(ids, func(h Handle) Handle { return renamed[numbers.node(h)] })
}

func (b *Builder) dropLabels(isDropped func(Handle) bool) {
	labels, all := b.labels, b.labelled
	b.labels, b.labelled = newIDTable(), nil
	var scratch []byte
	for _, l := range all {
		if !isDropped(l.node) {
			b.Label(l.node, labels.spell(l.label, &scratch))
		}
	}
}

// listIDs writes the first few ids for a message.
func (b *Builder) listIDs(nodes []Handle) string {
	ids := make([]string, len(nodes))
	var scratch []byte
	for i, h := range nodes {
		ids[i] = string(b.IDs.spell(h, &scratch))
	}
	return textio.List(ids, 3)
}
