package formats

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/builder"
	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/names"
	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/textio"
)

// gmlStart allows comments, and pairs such as Creator "yEd", before the graph.
var gmlStart = regexp.MustCompile(`^(\s+|#.*\n|[A-Za-z]\w*\s+("[^"]*"|[\d.]+))*(?i:graph)\s*\[`)

func isGML(src *textio.Source) bool { return gmlStart.Match(src.Head[:min(len(src.Head), 16<<10)]) }

// A gml reads the Graph Modelling Language: keys, each with a number, a string or a [ list ] of more keys.
type gml struct {
	*textio.Scanner
	b *builder.Builder
}

func parseGML(src *textio.Source, b *builder.Builder) {
	g, graphs := gml{textio.NewScanner(src, &b.Log), b}, 0
	b.Direction = builder.TwoWay
	g.pairs(0, func(key string) {
		if key != "graph" {
			g.skipValue(0)
			return
		}
		if graphs++; graphs > 1 {
			b.FailSecondGraph()
		}
		g.list(1, g.graphPair)
	})
	if graphs == 0 {
		b.Failf("there is no \"graph [\" in the file, so it is not GML; name its format with Options.Format")
	}
}

func (g gml) graphPair(key string) {
	switch {
	case key == "node" && g.C == '[':
		g.node()
	case key == "edge" && g.C == '[':
		g.edge()
	case key == "directed" && g.C != '[':
		if g.scalar() != "0" {
			g.b.Direction = builder.OneWay
		}
	default:
		g.skipValue(1)
	}
}

func (g gml) node() {
	line := g.b.Line
	var id, label, name string
	var c, drawn builder.Coordinates
	var values []namedValue
	g.list(2, func(key string) {
		switch {
		case key == "graphics" && g.C == '[':
			g.list(3, func(key string) { g.coordinate(&drawn, key, 3) })
		case g.C == '[':
			values = g.appendValues(values, key, 2)
		case key == "id" && id == "":
			id = g.id()
		default:
			values = append(values, namedValue{key, g.scalar()})
		}
	})
	if id == "" {
		g.b.FailAt(line, "the node has no id")
	}
	node := g.b.Declare([]byte(id))
	for _, v := range values {
		switch v.name {
		case "label":
			label = v.value
		case "name":
			name = v.value
		}
		c.SetFrom(v.name, names.AxisOf(v.name), v.value)
	}
	setNodeValues(g.b, node, values)
	g.b.Label(node, []byte(cmp.Or(label, name)))
	if !slices.Contains(c.Has[:], true) {
		c = drawn
	}
	g.b.Locate(node, &c)
}

func (g gml) coordinate(c *builder.Coordinates, key string, depth int) {
	if a := names.AxisOf(key); a != names.NoAxis && g.C != '[' {
		c.SetFrom(key, a, g.scalar())
	} else {
		g.skipValue(depth)
	}
}

func (g gml) edge() {
	line := g.b.Line
	var source, target string
	var values []namedValue
	g.list(2, func(key string) {
		switch {
		case key == "source" && source == "" && g.C != '[':
			source = g.id()
		case key == "target" && target == "" && g.C != '[':
			target = g.id()
		default:
			values = g.appendValues(values, key, 2)
		}
	})
	if source == "" || target == "" {
		g.b.FailAt(line, "the edge needs both a source and a target")
	}
	g.b.Link(g.b.Node([]byte(source)), g.b.Node([]byte(target)))
	setLinkValues(g.b, values)
}

// appendValues reads the value of a key. Those in a list are named by their path, unless they only say how to draw.
func (g gml) appendValues(values []namedValue, key string, depth int) []namedValue {
	switch {
	case g.C != '[':
		return append(values, namedValue{key, g.scalar()})
	case strings.HasSuffix(strings.ToLower(key), "graphics"):
		g.skipValue(depth)
	default:
		g.list(depth+1, func(inner string) { values = g.appendValues(values, key+"."+inner, depth+1) })
	}
	return values
}

// id reads a node's id. Unless it is quoted it is a number, so 07 is 7.
func (g gml) id() string {
	if g.C == '"' {
		return g.scalar()
	}
	return string(textio.PlainNumber([]byte(g.scalar())))
}

// list reads a bracketed list, and calls pair with the scanner at the value of each key.
func (g gml) list(depth int, pair func(key string)) {
	line := g.b.Line
	g.b.CheckDepth(depth)
	if g.C != '[' {
		g.b.Failf("expected [")
	}
	g.Advance()
	g.pairs(depth, pair)
	if g.C != ']' {
		g.b.FailAt(line, "the [ here is never closed; the file may be cut short")
	}
	g.Advance()
}

func (g gml) pairs(depth int, pair func(key string)) {
	for g.skipSpace(); g.C != textio.EndOfText && g.b.Err == nil && (g.C != ']' || depth == 0); g.skipSpace() {
		if g.C|0x20 < 'a' || g.C|0x20 > 'z' {
			if g.C != '_' && g.C < 0x80 {
				g.b.Failf("expected a key such as node or label, but found %s", textio.Quote(cmp.Or(g.word(), string(rune(g.C)))))
				return
			}
		}
		key := g.word()
		g.skipSpace()
		if g.C == ']' || g.C == textio.EndOfText {
			g.b.Failf("the key %s has no value; the file may be cut short", textio.Quote(key))
			return
		}
		// Only the keys that give the structure ignore case: a node may have both an id and an Id.
		if lower := strings.ToLower(key); depth < 2 {
			key = lower
		}
		pair(key)
	}
}

func (g gml) skipValue(depth int) {
	if g.C == '[' {
		g.list(depth+1, func(string) { g.skipValue(depth + 1) })
	} else {
		g.scalar()
	}
}

func (g gml) scalar() string {
	if g.C != '"' {
		return g.word()
	}
	line := g.b.Line
	g.Token = g.Token[:0]
	for g.Advance(); g.C != '"'; g.Take() {
		if g.C == textio.EndOfText {
			g.b.FailAt(line, "the string that starts here is never closed")
			return ""
		}
		// GML has no escapes, but some writers put a backslash before a quote inside a string.
		if g.C == '\\' && g.Peek() == '"' {
			if next := g.Ahead(2); len(next) == 2 && next[1] != '\n' && next[1] != ']' {
				g.Advance()
			}
		}
	}
	g.Advance()
	return unescape(string(g.Token))
}

func (g gml) word() string {
	g.Token = g.Token[:0]
	for g.C > ' ' && g.C != '[' && g.C != ']' && g.C != '"' {
		g.Take()
	}
	return string(g.Token)
}

func (g gml) skipSpace() {
	for g.AtSpace() || g.C == '#' {
		if g.C == '#' {
			g.SkipLine()
		}
		g.Advance()
	}
}
