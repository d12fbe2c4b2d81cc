package formats

import (
	"bytes"
	"maps"
	"slices"
	"strings"

	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/builder"
	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/names"
	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/textio"
)

func isDOT(src *textio.Source) bool {
	l := dotLexer{textio.NewScanner(bytes.NewReader(src.Head), new(textio.Log))}
	t := l.next()
	if t.kind == "strict" {
		t = l.next()
	}
	if t.kind != "graph" && t.kind != "digraph" {
		return false
	}
	t = l.next()
	if t.kind != "{" { // the graph's name
		t = l.next()
	}
	return t.kind == "{"
}

// A dot reads Graphviz's language by recursive descent. Gonum has a parser, but it holds the
// whole syntax tree, and refuses "a" + "b" and "a, b -- c", both of which Graphviz takes.
type dot struct {
	lexer dotLexer
	b     *builder.Builder
	dotToken
	// members lists the nodes named inside the subgraphs that are open, for when one is the end of an edge.
	members   []builder.Handle
	subgraphs map[string][]builder.Handle

	// The defaults hold for what is made after them, to the end of their subgraph.
	nodeDefaults, edgeDefaults []namedValue
	// nodeValues waits for the end of the file, as a later value replaces an earlier one.
	nodeValues map[builder.Handle][]namedValue
}

func parseDOT(src *textio.Source, b *builder.Builder) {
	d := &dot{lexer: dotLexer{textio.NewScanner(src, &b.Log)}, b: b, subgraphs: map[string][]builder.Handle{}, nodeValues: map[builder.Handle][]namedValue{}}
	b.ZeroWeightIsUsual = true // it tells Graphviz that an edge need not be short
	d.advance()
	d.accept("strict")
	b.Direction = builder.OneWay
	if !d.accept("digraph") {
		b.Direction = builder.TwoWay
		d.expect("graph")
	}
	d.accept(dotName)
	d.block(0)
	d.accept(";")
	if d.kind == "graph" || d.kind == "digraph" || d.kind == "strict" {
		b.FailSecondGraph()
	}
	d.expect(dotEnd)
	for _, node := range slices.Sorted(maps.Keys(d.nodeValues)) {
		setNodeValues(b, node, d.nodeValues[node])
	}
}

func (d *dot) advance() { d.dotToken = d.lexer.next() }

func (d *dot) accept(kind string) bool {
	if d.kind != kind || d.b.Err != nil {
		return false
	}
	d.advance()
	return true
}

func (d *dot) expect(kind string) (text string) {
	switch text = d.text; {
	case d.accept(kind):
	case d.kind == dotEnd:
		d.b.Failf("expected %s, but the file ends; it may be cut short", kind)
	default:
		d.b.Failf("expected %s, but found %s; a name needs quotes unless it is one plain word or number", kind, textio.Quote(text))
	}
	return text
}

func (d *dot) block(depth int) {
	d.b.CheckDepth(depth)
	d.expect("{")
	nodeDefaults, edgeDefaults := d.nodeDefaults, d.edgeDefaults
	for d.b.Err == nil && d.kind != "}" && d.kind != dotEnd {
		if !d.accept(";") {
			d.statement(depth)
		}
		if depth == 0 {
			d.members = d.members[:0]
		}
	}
	d.nodeDefaults, d.edgeDefaults = nodeDefaults, edgeDefaults
	d.expect("}")
}

func (d *dot) statement(depth int) {
	switch {
	case d.accept("graph"):
		d.attributes(nil)
	case d.accept("node"):
		d.nodeDefaults = d.attributes(d.nodeDefaults)
	case d.accept("edge"):
		d.edgeDefaults = d.attributes(d.edgeDefaults)
	case d.kind == "subgraph" || d.kind == "{":
		d.nodesOrEdges(d.subgraph(depth, false), depth)
	default:
		if name := d.expect(dotName); d.accept("=") {
			d.value()
		} else {
			d.nodesOrEdges(d.nodes(name), depth)
		}
	}
}

// nodesOrEdges reads the rest of a statement that starts with these nodes.
func (d *dot) nodesOrEdges(first []builder.Handle, depth int) {
	ends := [][]builder.Handle{first}
	for d.accept(dotLink) {
		if d.kind == "subgraph" || d.kind == "{" {
			ends = append(ends, d.subgraph(depth, true))
		} else {
			ends = append(ends, d.nodes(d.expect(dotName)))
		}
	}
	if len(ends) == 1 {
		d.describe(first, d.attributes(nil))
		return
	}
	values := d.attributes(d.edgeDefaults)
	for i := range ends[1:] {
		d.join(ends[i], ends[i+1], values)
	}
}

func (d *dot) describe(nodes []builder.Handle, values []namedValue) {
	for _, v := range values {
		d.position(nodes, v.name, v.value)
	}
	for _, node := range nodes {
		if len(values) > 0 {
			d.nodeValues[node] = override(d.nodeValues[node], values...)
		}
	}
}

// join adds an edge from each node to each other. The attribute dir says which way its arrows point.
func (d *dot) join(from, to []builder.Handle, values []namedValue) {
	b := d.b
	direction := builder.Unstated
	switch {
	case slices.Contains(values, namedValue{"dir", "both"}), slices.Contains(values, namedValue{"dir", "none"}):
		direction = builder.TwoWay
	case slices.Contains(values, namedValue{"dir", "forward"}):
		direction = builder.OneWay
	case slices.Contains(values, namedValue{"dir", "back"}):
		direction, from, to = builder.OneWay, to, from
	}
	b.CheckSize(int64(b.IDs.Count), int64(b.Listed)+int64(len(from))*int64(len(to)))
	for i := 0; i < len(from) && b.Err == nil; i++ {
		for _, v := range to {
			b.Link(from[i], v)
			b.SetDirection(direction)
			setLinkValues(b, values)
		}
	}
}

// nodes reads the rest of "a:port, b", given its first name.
func (d *dot) nodes(name string) []builder.Handle {
	var list []builder.Handle
	for {
		before := d.b.IDs.Count
		node := d.b.Node([]byte(name))
		if d.b.IDs.Count > before && len(d.nodeDefaults) > 0 {
			d.nodeValues[node] = d.nodeDefaults
		}
		list = append(list, node)
		for d.accept(":") {
			d.expect(dotName)
		}
		if !d.accept(",") {
			d.members = append(d.members, list...)
			return list
		}
		name = d.expect(dotName)
	}
}

// subgraph returns the nodes of a subgraph that is an end of an edge. isHead says that an edge leads to it.
func (d *dot) subgraph(depth int, isHead bool) []builder.Handle {
	name := ""
	if d.accept("subgraph") && d.kind == dotName {
		name = d.expect(dotName)
	}
	start := len(d.members)
	if name == "" || d.kind == "{" {
		d.block(depth + 1)
	}
	members := d.members[start:]
	if name != "" { // it may be opened again, and then has the nodes of each time
		d.subgraphs[name] = append(d.subgraphs[name], members...)
		members = d.subgraphs[name]
	}
	if !isHead && d.kind != dotLink {
		return nil
	}
	return slices.Compact(slices.Sorted(slices.Values(members)))
}

// attributes reads any lists in brackets, and returns their values with the defaults that they leave standing.
func (d *dot) attributes(defaults []namedValue) []namedValue {
	var values []namedValue
	for d.accept("[") {
		for d.b.Err == nil && d.kind != "]" {
			if key := d.expect(dotName); d.accept("=") {
				values = append(values, namedValue{key, d.value()})
			}
			_ = d.accept(",") || d.accept(";")
		}
		d.expect("]")
	}
	return override(defaults, values...)
}

// value is lenient, because no attribute makes a node or an edge.
func (d *dot) value() string {
	if text := d.text; d.accept(dotUnquoted) {
		return text
	}
	return d.expect(dotName)
}

// position reads pos="x,y", which may end in a ! that pins the node.
func (d *dot) position(nodes []builder.Handle, key, value string) {
	var c builder.Coordinates
	x, y, _ := strings.Cut(strings.TrimSuffix(value, "!"), ",")
	if key == "pos" && len(nodes) == 1 && c.Set(names.X, x) && c.Set(names.Y, y) {
		d.b.Locate(nodes[0], &c)
	}
}
