// Package document finds the graph in a JSON or YAML document, whichever tool wrote it.
//
// Any syntax is first turned into plain JSON with the same line ends (json.go, yaml.go). That text is
// searched for lists that look like edges, neighbours or nodes (search.go, classify.go), and the
// likeliest is read. The text is never decoded as a whole, so it costs no more memory than its length.
package document

import (
	"iter"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/builder"
	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/names"
)

// A document is being read into a builder.
type document struct {
	b    *builder.Builder
	text string // a JSON array of the file's values: one, unless the file is JSON Lines

	offset, newlines int // text[:offset] has this many line ends
	ends             endKeys
	neighboursKey    string       // one that is known by what it holds, not by its name
	planeAxes        []names.Axis // what x and y, or a bare pair, stand for if they are degrees
	axes             map[string]names.Axis
}

func read(text string, b *builder.Builder) {
	if b.Err != nil {
		return
	}
	d := &document{b: b, text: text, axes: map[string]names.Axis{}, planeAxes: degreeAxes(b.Options.Columns)}
	p, ok := d.choose(d.search())
	if !ok {
		return
	}
	isCertain := p.kind == sentTopology || p.rank == usualLinks && p.nodes().Exists()
	b.Direction, b.Inferred = p.direction, !isCertain
	switch p.kind {
	case edgeList, edgeColumns:
		d.warnIfMessages(p.list)
		d.readEdges(p)
	case neighbourRecords:
		d.readNeighbourRecords(p)
	case neighbourMap, sentTopology:
		d.readNeighbourMap(p)
	case neighboursByIndex, matrix:
		d.readRows(p)
	case nodeList, pointList:
		d.readNodesAlone(p)
	case positionPackets:
		d.readReportedPositions(p.list)
	}
}

// moveTo sets the builder's line to that of a value.
func (d *document) moveTo(value gjson.Result) {
	if value.Index < d.offset {
		d.newlines -= strings.Count(d.text[value.Index:d.offset], "\n")
	} else {
		d.newlines += strings.Count(d.text[d.offset:value.Index], "\n")
	}
	d.offset, d.b.Line = value.Index, d.newlines+1
}

// items yields the entries of an object with their keys, or those of an array with "". It stops once the builder has failed.
func (d *document) items(list gjson.Result) iter.Seq2[string, gjson.Result] {
	return func(yield func(string, gjson.Result) bool) {
		if list.Type == gjson.JSON {
			list.ForEach(func(key, item gjson.Result) bool { return d.b.Err == nil && yield(key.Str, item) })
		}
	}
}

// every reports whether all the entries of a list pass a test.
func (d *document) every(list gjson.Result, test func(gjson.Result) bool) bool {
	for _, item := range d.items(list) {
		if !test(item) {
			return false
		}
	}
	return true
}

func (d *document) count(list gjson.Result) int {
	n := 0
	for range d.items(list) {
		n++
	}
	return n
}

func (d *document) isEmpty(list gjson.Result) bool {
	for range d.items(list) {
		return false
	}
	return true
}
