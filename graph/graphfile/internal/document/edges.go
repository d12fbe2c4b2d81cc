package document

import (
	"cmp"
	"iter"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/builder"
	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/names"
	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/textio"
)

// endKeys remembers which of a record's keys are the ends, as the next record nearly always has the same keys.
type endKeys struct {
	keys  []string
	u, v  int
	found bool
}

// letterEnds are too short to show a header in a table, but are plain enough as keys.
var letterEnds = [][]string{{"v", "w"}, {"u", "v"}, {"a", "b"}}

// endsOf returns the indices of the fields that are the two ends of an edge.
func (d *document) endsOf(r record) (u, v int, ok bool) {
	e := &d.ends
	if slices.EqualFunc(r, e.keys, func(f field, key string) bool { return f.key == key }) {
		return e.u, e.v, e.found
	}
	e.keys = e.keys[:0]
	for _, f := range r {
		e.keys = append(e.keys, f.key)
	}
	pairs := letterEnds
	e.u, e.v, e.found = names.Ends(e.keys)
	if chosen := d.b.Options.Columns; len(chosen) == 2 && d.b.Options.Radius == 0 {
		pairs, e.found = [][]string{chosen}, false
	}
	for i := 0; i < len(pairs) && !e.found; i++ {
		e.u, e.v = r.index(pairs[i][0]), r.index(pairs[i][1])
		e.found = e.u >= 0 && e.v >= 0
	}
	return e.u, e.v, e.found
}

// headedRow makes a record of a row, given the names of the columns, as pandas splits a table.
func headedRow(columns, row gjson.Result) record {
	if !columns.IsArray() || !row.IsArray() {
		return nil
	}
	var r record
	values := row.Array()
	for i, name := range columns.Array() {
		if i < len(values) {
			r = append(r, field{key: name.String(), value: values[i]})
		}
	}
	return r
}

// edgeRecords yields the entries of a list of edges, in whatever form, as records.
func (d *document) edgeRecords(p part) iter.Seq[record] {
	if p.kind == edgeColumns {
		return transposed(fieldsOf(p.list))
	}
	columns := p.siblings.get("columns")
	return func(yield func(record) bool) {
		for _, item := range d.items(p.list) {
			d.moveTo(item)
			r := recordOf(item)
			if item.IsArray() && columns.IsArray() {
				r = headedRow(columns, item)
			} else if item.IsArray() {
				r = pairRecord(item.Array())
			} else if _, _, hasEnds := d.endsOf(r); !hasEnds && isLinksKey(p.key()) {
				r = splitPair(r)
			}
			if !yield(r) {
				return
			}
		}
	}
}

// pairRecord makes a record of [u, v], [u, v, weight] or [u, v, attributes].
func pairRecord(values []gjson.Result) record {
	if len(values) != 2 && len(values) != 3 {
		return nil
	}
	r := record{{key: bareSource, value: values[0]}, {key: bareTarget, value: values[1]}}
	if len(values) == 3 {
		r = append(r, recordOfValue(values[2])...)
	}
	return r
}

// splitPair makes two ends of a field that holds both, as in {"endpoints": ["a", "b"]}.
func splitPair(r record) record {
	for i, f := range r {
		if pair := f.value.Array(); f.value.IsArray() && len(pair) == 2 && pairKey.MatchString(f.key) {
			return append(record{{key: bareSource, value: pair[0]}, {key: bareTarget, value: pair[1]}}, r.without(i)...)
		}
	}
	return r
}

var pairKey = regexp.MustCompile(`(?i)^(end_?points|ends|nodes|vertices|pair|between|peers|hosts)$`)

// bareSource and bareTarget name the ends of a pair. They do not suggest a direction, as source and target would.
const bareSource, bareTarget = "node1", "node2"

func transposed(columns record) iter.Seq[record] {
	var rows []record
	for _, column := range columns {
		i := 0
		column.value.ForEach(func(_, value gjson.Result) bool {
			if i == len(rows) {
				rows = append(rows, nil)
			}
			rows[i] = append(rows[i], field{key: column.key, value: value})
			i++
			return true
		})
	}
	return slices.Values(rows)
}

// An edgeReader reads a list of edges, among which there may be nodes.
type edgeReader struct {
	*document
	nodes    []node
	isListed map[string]bool // the ids in the list of nodes beside the edges
	aliases  aliases
	edgeKeys map[string]bool // the keys of the first edge
	endKeys  []string        // those of its ends
	// mayBeIndices says that every end so far is a number, the highest being highest.
	mayBeIndices bool
	highest      builder.Handle
	skipped      int
	firstSkipped int // its line
}

func (d *document) readEdges(p part) {
	e := &edgeReader{document: d, mayBeIndices: true, aliases: aliases{}}
	listed := d.nodesOf(p.nodes())
	e.isListed = make(map[string]bool, len(listed))
	for _, n := range listed {
		e.isListed[n.id] = true
	}
	if strings.Contains(p.list.Raw, `"secondary"`) {
		for r := range d.edgeRecords(p) {
			e.aliases.learn(r, idOf(r.get("of")))
		}
	}
	for r := range d.edgeRecords(p) {
		if u, v, ok := d.endsOf(r); ok {
			e.readEdge(r, u, v)
		} else {
			e.readOther(p, r)
		}
	}
	if e.skipped > 0 {
		d.b.Warnf("line %d: skipped %s without two ends", e.firstSkipped, textio.Plural(e.skipped, "record"))
	}
	e.addNodes(append(e.nodes, listed...))
}

func (e *edgeReader) readEdge(r record, u, v int) {
	b := e.b
	if e.edgeKeys == nil {
		e.edgeKeys = map[string]bool{}
		for _, f := range r {
			e.edgeKeys[f.key] = true
		}
		e.endKeys = []string{r[u].key, r[v].key}
		b.LooksDirected = names.IsSource(r[u].key)
	}
	b.Link(e.end(r[u].value), e.end(r[v].value))
	if len(r) == 2 {
		return
	}
	directed, undirected := r.index("directed"), r.index("undirected")
	if r.at(undirected).Bool() {
		b.SetDirection(builder.TwoWay)
	} else {
		b.SetDirection(builder.DirectionOf(textOf(r.at(directed))))
	}
	setLinkValues(b, r.without(u, v, directed, undirected))
}

// readOther deals with an entry that has no ends. Only a list that is not named as the edges may hold other things.
func (e *edgeReader) readOther(p part, r record) {
	isUnlikeEdges := slices.ContainsFunc(r, func(f field) bool { return !e.edgeKeys[f.key] })
	hasAnEnd := r.index("source", "target", "from", "to") >= 0
	switch {
	case isLinksKey(p.key()) || hasAnEnd || len(r) == 0 || !isUnlikeEdges && r.id() == "":
		e.b.Failf(`an edge needs a "source" and a "target", and this one lacks either; if its ends have other keys, name them as Options.Columns`)
	case r.id() != "" && r.index(e.endKeys...) < 0:
		e.nodes = append(e.nodes, node{line: e.b.Line, id: r.id(), fields: r})
	case r.index("secondary") < 0:
		e.skipped++
		e.firstSkipped = cmp.Or(e.firstSkipped, e.b.Line)
	}
}

func (e *edgeReader) end(value gjson.Result) builder.Handle {
	id := idOf(value)
	if id == "" && value.IsObject() {
		e.b.Failf("an end of this edge is an object with no id, name or address; give it an id")
	} else if id == "" {
		e.b.Failf("an end of this edge is null, NaN, empty or otherwise not an id; give it a string or a number")
	}
	if node, _, hasPort := strings.Cut(id, ":"); hasPort && e.isListed[node] && !e.isListed[id] {
		id = node
		e.b.Note("ports such as :eth1 dropped from the ends")
	}
	h := e.b.Node([]byte(e.aliases.resolve(id)))
	e.mayBeIndices = e.mayBeIndices && isNumber(value) && h&builder.TextBit == 0
	e.highest = max(e.highest, h)
	return h
}

// addNodes joins the list of nodes to the edges. Their ends are ids, or, as D3 and old NetworkX have it, places in that list.
func (e *edgeReader) addNodes(nodes []node) {
	b := e.b
	isEnd := func(id string) bool { return b.IDs.Has([]byte(id)) }
	known := map[string]bool{}
	for _, n := range nodes {
		if isEnd(n.id) {
			known[n.id] = true
		}
	}
	// Ids from 0 are places already, unless the list has gaps.
	byIndex := e.mayBeIndices && int(e.highest) < len(nodes) && nodes[0].id != "0" && len(known) < b.IDs.Count
	switch {
	case byIndex && len(known) > 0:
		b.Warnf("some ends of edges are no node's id, so all were read as places in the list of nodes, from 0; if they are ids, list the missing nodes")
	case byIndex:
		b.Note("ends of edges read as places in the list of nodes")
	default:
		e.matchIDs(nodes, isEnd)
	}
	for i, n := range nodes {
		if byIndex {
			b.Label(builder.Handle(i), []byte(n.id))
			n.id = strconv.Itoa(i)
		}
		e.describe(e.declare(n), n)
	}
}
