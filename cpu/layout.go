package cpu

import (
	"math/bits"
	"slices"
	"sync"

	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/kernels"
)

const (
	// neighbourScale multiplies the stored neighbours, so that an x86 address,
	// which scales by at most 8, can reach a word of 64 bytes.
	neighbourScale = 8
	// sortWindow is how far a node may move to be visited beside others of its degree.
	sortWindow = 2048
	// From arcsPerBlock on, bit blocks are quicker to mark than arcs, and take at most 8 bytes an arc.
	arcsPerBlock = 5
)

// A layout is a network as the kernels read it, shared by all threads and widths.
// One that omits its arcs has only order and highAt.
type layout struct {
	*kernels.Network
	nodes int
	// levels is about the graph's diameter.
	levels int
	// incoming has the rows of In, for pulls, and outgoing those of Graph, for pushes.
	incoming, outgoing paddedRows
	// maskAt is where each sender's masks start. They lie in order, so that drawing
	// and pushing them runs through memory from end to end.
	maskAt func() []uint32
	// highAt is where each node's planes of F above lowPlanes start.
	highAt []uint32
	// order lists the nodes so that those of equal degree come together, which
	// makes the end of a row predictable, without giving up locality.
	order []uint32
	// bitBlockAt and bitBlocks hold each node's neighbours again, as parts of a bit set.
	// They are nil unless neighbours have numbers close to each other.
	bitBlockAt []uint32
	bitBlocks  []bitBlock
	// places maps the position of v in u's row to that of u in v's padded row.
	places func() []uint32
}

// paddedRows are CSR arrays, with each row padded to a multiple of 4 by a node past the last that never sends.
type paddedRows struct {
	rowAt, neighbours []uint32
}

// A bitBlock is four elements of a bit set of nodes, from the one at first.
type bitBlock struct {
	first   uint32
	members [4]uint64
}

type layoutKey struct{}

func layoutOf(network *kernels.Network) *layout {
	return network.Layout(layoutKey{}, func() any { return newLayout(network) }).(*layout)
}

func paddedDegree(degree int) int { return (degree + 3) &^ 3 }

// maxDegree returns the most arcs that leave a node.
func (l *layout) maxDegree() int { return l.ByDegree.List[len(l.ByDegree.List)-1].Degree }

func highPlanes(degree int) int { return max(0, bits.Len(uint(degree))-lowPlanes) }

func newLayout(network *kernels.Network) *layout {
	n := network.Graph.Nodes()
	l := &layout{Network: network, nodes: n}
	l.sortByDegree()
	l.findHighPlanes()
	if network.Graph.OmitsArcs() {
		return l
	}
	l.incoming = l.padRows(network.In)
	l.outgoing = l.incoming
	if network.Graph.Directed() {
		l.outgoing = l.padRows(network.Graph)
	}
	l.findBitBlocks()
	l.countLevels()
	l.maskAt = sync.OnceValue(l.findMaskStarts)
	l.places = sync.OnceValue(l.findPlaces)
	return l
}

func (l *layout) sortByDegree() {
	l.order = make([]uint32, l.nodes)
	filled := make([]uint32, l.nodes/sortWindow+1)
	for _, class := range l.ByInDegree.List {
		for _, v := range class.Nodes {
			l.order[v-v%sortWindow+filled[v/sortWindow]] = v
			filled[v/sortWindow]++
		}
	}
}

func (l *layout) findHighPlanes() {
	l.highAt = make([]uint32, l.nodes+1)
	var planes uint32
	for v := range l.nodes {
		planes += uint32(highPlanes(l.In.Degree(v)))
		l.highAt[v+1] = planes
	}
}

func (l *layout) padRows(g *graph.Graph) paddedRows {
	rowAt := make([]uint32, l.nodes+1)
	var slots uint32
	for v := range l.nodes {
		slots += uint32(paddedDegree(g.Degree(v)))
		rowAt[v+1] = slots
	}
	neighbours := make([]uint32, slots)
	padding := uint32(l.nodes) * neighbourScale
	for _, v := range l.order { // in which the loops' ends are predictable
		row := neighbours[rowAt[v]:rowAt[v+1]]
		if len(row) == 0 {
			continue
		}
		*(*[3]uint32)(row[len(row)-3:]) = [3]uint32{padding, padding, padding}
		targets := g.Neighbours(int(v))
		row = row[:len(targets)]
		for i, u := range targets {
			row[i] = u * neighbourScale
		}
	}
	return paddedRows{rowAt, neighbours}
}

// countLevels estimates the diameter. Nodes are in breadth-first order, so a node's first sender is one level nearer the
// start, and it counts such steps. The last nodes may be those that the search never got to, so it starts from a few.
func (l *layout) countLevels() {
	const tries = 4
	for try := range tries {
		levels := 0
		for v := (l.nodes - 1) * (tries - try) / tries; l.In.Degree(v) > 0 && int(l.In.Neighbours(v)[0]) < v; v = int(l.In.Neighbours(v)[0]) {
			levels++
		}
		l.levels = max(l.levels, levels)
	}
}

func (l *layout) findMaskStarts() []uint32 {
	starts := make([]uint32, l.nodes)
	var next uint32
	for _, u := range l.order {
		starts[u] = next
		next += uint32(paddedDegree(l.Graph.Degree(int(u))))
	}
	return starts
}

func (l *layout) findPlaces() []uint32 {
	places := make([]uint32, len(l.Graph.Targets))
	next := slices.Clone(l.incoming.rowAt)
	for arc, v := range l.Graph.Targets {
		places[arc] = next[v]
		next[v]++
	}
	return places
}

// findBitBlocks fills in bitBlocks, but only if a block covers arcsPerBlock on average. A sample
// of the nodes rules most graphs out, and spares them a pass over the arcs.
func (l *layout) findBitBlocks() {
	const sampleStep = 16
	g := l.Graph
	var blocks []bitBlock
	sampled, arcs := 0, 0
	for v := 0; v < l.nodes; v += sampleStep {
		blocks = appendBitBlocks(blocks[:0], g.Neighbours(v))
		sampled += len(blocks)
		arcs += g.Degree(v)
	}
	if arcsPerBlock*sampled > arcs {
		return
	}
	most := len(g.Targets) / arcsPerBlock
	starts := make([]uint32, l.nodes+1)
	blocks = make([]bitBlock, 0, min(most, (sampled+1)*(sampleStep+2)))
	for v := range l.nodes {
		blocks = appendBitBlocks(blocks, g.Neighbours(v))
		if len(blocks) > most {
			return
		}
		starts[v+1] = uint32(len(blocks))
	}
	l.bitBlockAt, l.bitBlocks = starts, blocks
}

// appendBitBlocks appends the blocks that hold some nodes, given in ascending order.
func appendBitBlocks(blocks []bitBlock, nodes []uint32) []bitBlock {
	var block *bitBlock
	for _, v := range nodes {
		if block == nil || v/64-block.first >= uint32(len(block.members)) {
			blocks = append(blocks, bitBlock{first: v / 64})
			block = &blocks[len(blocks)-1]
		}
		block.members[v/64-block.first] |= 1 << (v % 64)
	}
	return blocks
}
