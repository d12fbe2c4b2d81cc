// Package builder makes a graph of the nodes and edges that a parser finds.
package builder

import (
	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/textio"
)

// Limits on a graph, beside those of package graph on nodes and edges.
const (
	MaxIDBytes   = 1<<16 - 1
	maxBareNodes = 10_000_000 // that a header counts and no edge can touch
)

// Options are what the user has said of a file. Package graphfile documents them.
type Options struct {
	Format   string // a format's own name, not an alias; or empty
	Radius   float64
	Columns  []string
	Member   string
	Directed bool
	Memory   int64

	IgraphNumbers bool

	KeepLinks, KeepNodes []string
	KeepAll, KeepRanges  bool

	// IsNode, if set, makes the file a table of attributes for the nodes of another, and says which those are.
	IsNode func(id string) bool
}

// A Builder collects what a parser finds.
type Builder struct {
	textio.Log
	Options Options
	Format  string // the one that the file is being read as
	// Inferred says that the layout of the file was inferred, so that the graph may be a misreading.
	Inferred  bool
	TextBytes int64 // the length of the file as text

	IDs          *IDTable
	Edges        [][]graph.Edge // of handles, in chunks so that growing copies nothing
	Listed       int            // edges as the file lists them, loops and repeats included
	waiting      batch
	droppedEdges int // those that dropNodes has made loops of

	// numberedNodes is the count of nodes that a header gave, if nothing else vouches for them.
	numberedNodes int64
	declared      []Handle // nodes that the file lists apart from its edges
	labels        *IDTable
	labelled      []labelled
	places        []place // as listed; once the graph is built, one for each node
	joined        bool    // the edges come from a radius

	// LabelsAreIDs says that the nodes' labels have replaced the ids that the file gave them.
	LabelsAreIDs bool

	linkColumns, nodeColumns columnSet
	valueBytes               int64 // the memory that their values take
	// LinkRanges stand in for link attributes under Options.KeepRanges.
	LinkRanges []Range

	// Direction is that of the edges that do not state their own.
	Direction         Direction
	directions        []Direction // by listed edge, as far as the last that states one
	mirrored          int         // the arcs added for the way back
	hasArcs, hasEdges bool        // some edge states that it is OneWay, or TwoWay
	// LooksDirected says that the user may want Options.Directed, whether or not the file declares arcs.
	LooksDirected bool
	// ListsBothEnds says that the format may list each edge at both ends, which is no duplicate.
	ListsBothEnds bool
	// ZeroWeightIsUsual says that in this format a weight of 0 does not suggest a missing edge.
	ZeroWeightIsUsual bool

	// Checks run on the finished graph, and may warn or fail.
	Checks []func(*graph.Graph)
}

// New returns an empty builder.
func New(opts Options) *Builder {
	return &Builder{
		Options: opts, IDs: newIDTable(), labels: newIDTable(),
		linkColumns: columnSet{kind: "link", wanted: opts.KeepLinks, keepAll: opts.KeepAll},
		nodeColumns: columnSet{kind: "node", wanted: opts.KeepNodes, keepAll: opts.KeepAll},
	}
}

// Node returns the handle of id, and adds the node if it is new.
func (b *Builder) Node(id []byte) Handle {
	if len(id) == 0 {
		b.Failf("a node's id is empty")
	} else if len(id) > MaxIDBytes {
		b.Failf("the id %s is longer than the limit of %d bytes", textio.Quote(id), MaxIDBytes)
	}
	if b.Err != nil {
		return 0
	}
	before := b.IDs.Count
	h := b.IDs.add(id)
	if b.IDs.Count > before {
		b.CheckSize(int64(b.IDs.Count), int64(b.Listed))
	}
	return h
}

// Declare adds a node from the file's list of nodes.
func (b *Builder) Declare(id []byte) Handle {
	h := b.Node(id)
	b.declared = append(b.declared, h)
	return h
}

// NumberNodes adds the nodes 1 to n, which are their own handles.
func (b *Builder) NumberNodes(n int64) {
	b.CheckSize(n, 0)
	if b.Err == nil {
		b.numberedNodes = n
		for v := Handle(n); v > 0; v-- {
			b.IDs.AddNumber(v)
		}
	}
}

// Numbered returns the node that word names, out of 1 to n.
func (b *Builder) Numbered(word []byte, n int64) Handle {
	v, ok := textio.ParseCount(word)
	switch {
	case !ok:
		b.Failf("%s is not the number of a node", textio.Quote(word))
	case v < 1 || v > n:
		b.Failf("there is no node %s: the header numbers them from 1 to %d", textio.Quote(word), n)
	}
	return Handle(v)
}

// Link adds an edge from u to v.
func (b *Builder) Link(u, v Handle) {
	last := len(b.Edges) - 1
	if last < 0 || len(b.Edges[last]) == cap(b.Edges[last]) {
		b.CheckSize(int64(b.IDs.Count), int64(b.Listed)+1)
		b.Edges = append(b.Edges, make([]graph.Edge, 0, min(max(b.Listed, 256), 1<<16)))
		last++
	}
	b.Edges[last] = append(b.Edges[last], graph.Edge{U: u, V: v})
	b.Listed++
}

// maxIDText keeps offsets into the ids within 32 bits.
const maxIDText = 1<<31 - 1 - MaxIDBytes

// CheckSize fails if a graph of this size is past a limit. It serves for the counts in a header, too.
func (b *Builder) CheckSize(nodes, edges int64) {
	const bytesPerNode, bytesPerText, bytesPerEdge = 40, 170, 24
	idBytes := bytesPerText*int64(b.IDs.Texts()) + 4*int64(len(b.IDs.text))
	switch memory := b.Options.Memory; {
	case nodes > graph.MaxNodes:
		b.Failf("the graph has more than the limit of %d nodes", graph.MaxNodes)
	case edges > graph.MaxEdges:
		b.Failf("the graph has more than the limit of %d edges", graph.MaxEdges)
	case len(b.IDs.text) > maxIDText:
		b.Failf("the ids take more than the limit of 2 GiB")
	case memory > 0 && bytesPerNode*nodes+bytesPerEdge*edges+idBytes+b.valueBytes > memory:
		b.Failf("%d nodes and %d edges need more than the %d MiB of memory that there is", nodes, edges, memory>>20)
	}
}

// FailSecondGraph refuses a file that holds several graphs.
func (b *Builder) FailSecondGraph() {
	b.Failf("a second graph starts here; save each in a file of its own")
}

// LinkAll adds a node, and an edge from it to each neighbour.
func (b *Builder) LinkAll(id []byte, neighbours [][]byte) {
	u := b.Node(id)
	for _, neighbour := range neighbours {
		if len(neighbour) > 0 {
			b.Link(u, b.Node(neighbour))
		}
	}
}
