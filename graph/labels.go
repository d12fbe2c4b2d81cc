package graph

import (
	"bufio"
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"iter"
	"math"
	"sort"
	"strconv"
)

// A Point is a node's place in the plane. Y grows upwards, as latitude does.
type Point struct{ X, Y float64 }

// An idList holds ids end to end: that of node v is text[ends[v-1]:ends[v]].
type idList struct {
	text []byte
	ends []uint32
}

func (l *idList) add(id []byte) {
	l.text = append(l.text, id...)
	l.ends = append(l.ends, uint32(len(l.text)))
}

// ID returns v's name as its file spelt it. The nodes of a generated graph are named by their indices.
func (g *Graph) ID(v int) string { return string(g.appendID(nil, v)) }

func (g *Graph) appendID(to []byte, v int) []byte {
	if g.ids.ends == nil {
		return strconv.AppendInt(to, int64(v), 10)
	}
	var start uint32
	if v > 0 {
		start = g.ids.ends[v-1]
	}
	return append(to, g.ids.text[start:g.ids.ends[v]]...)
}

// Lookup returns the node with the given id. Ids are text: "7" and "07" differ.
func (g *Graph) Lookup(id string) (v int, ok bool) {
	return sort.Find(g.Nodes(), func(v int) int { return compareIDs(id, g.ID(v)) })
}

// compareIDs puts shorter ids first, which for whole numbers is numerical order.
func compareIDs(a, b string) int {
	return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(a, b))
}

// WithIDs returns a graph that shares g's edges and names its nodes, in order, by ids, which it walks twice.
//
// The ids must be distinct and ascending: shorter ones first, then by their bytes. One
// network therefore has one numbering, and one result for a seed, however it was stored.
func (g *Graph) WithIDs(ids iter.Seq[[]byte]) (*Graph, error) {
	count, size, areIndices := 0, uint64(0), true
	var previous, index []byte
	for id := range ids {
		if count > 0 && cmp.Or(len(previous)-len(id), bytes.Compare(previous, id)) >= 0 {
			return nil, fmt.Errorf("id %q follows %q: ids must ascend by length, then by their bytes", id, previous)
		}
		if areIndices {
			index = strconv.AppendInt(index[:0], int64(count), 10)
			areIndices = string(index) == string(id)
		}
		count, size, previous = count+1, size+uint64(len(id)), append(previous[:0], id...)
	}
	if count != g.Nodes() {
		return nil, fmt.Errorf("%d ids for %d nodes", count, g.Nodes())
	}
	if size > math.MaxUint32 {
		return nil, errors.New("the ids take more than the limit of 4 GiB")
	}
	named := *g
	named.ids = idList{}
	if !areIndices {
		named.ids = idList{text: make([]byte, 0, size), ends: make([]uint32, 0, count)}
		for id := range ids {
			named.ids.add(id)
		}
	}
	return &named, nil
}

// Positions returns the place of each node, or nil if the graph has none. The caller must not change them.
func (g *Graph) Positions() []Point { return g.positions }

// WithPositions returns a graph that shares g's edges and ids, and has node v at positions[v].
func (g *Graph) WithPositions(positions []Point) (*Graph, error) {
	if len(positions) != g.Nodes() {
		return nil, fmt.Errorf("%d positions for %d nodes", len(positions), g.Nodes())
	}
	for v, p := range positions {
		if math.IsNaN(p.X) || math.IsNaN(p.Y) || math.IsInf(p.X, 0) || math.IsInf(p.Y, 0) {
			return nil, fmt.Errorf("node %q is at (%g, %g), which is not a finite position", g.ID(v), p.X, p.Y)
		}
	}
	placed := *g
	placed.positions = positions
	return &placed, nil
}

// Hash returns a SHA-256 digest, in hexadecimal, of the graph's ids, edges and direction.
// Positions and attributes do not count.
func (g *Graph) Hash() string {
	digest := sha256.New()
	w := bufio.NewWriterSize(digest, 1<<16)
	if g.directed {
		_, _ = w.WriteString("\xff\xff\xff\xffdirected") // no id is that long, so no undirected graph starts so
	}
	var id, record []byte
	for v := range g.Nodes() {
		id = g.appendID(id[:0], v)
		record = binary.LittleEndian.AppendUint32(record[:0], uint32(len(id)))
		record = append(record, id...)
		record = binary.LittleEndian.AppendUint32(record, uint32(g.Degree(v)))
		for _, u := range g.Neighbours(v) {
			record = binary.LittleEndian.AppendUint32(record, u)
		}
		_, _ = w.Write(record) // a digest never fails
	}
	_ = w.Flush()
	return hex.EncodeToString(digest.Sum(nil))
}
