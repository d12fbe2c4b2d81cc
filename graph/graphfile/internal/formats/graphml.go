package formats

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/builder"
	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/names"
	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/textio"
)

type graphML struct {
	*xmlReader
	nodeKeys, edgeKeys xmlKeys
	nodes              int // read so far
}

// parseGraphML flattens nested graphs, and keeps the nodes that hold them.
func parseGraphML(src *textio.Source, b *builder.Builder) {
	g, graphs := new(graphML), 0
	readXML(src, b, "graphml", func(x *xmlReader, e element) {
		g.xmlReader = x
		switch e.Name.Local {
		case "key":
			g.declareKey(e)
		case "graph":
			graphs++
			if graphs > 1 {
				b.FailSecondGraph()
			}
			b.Expect(e.count("parse.nodes"), e.count("parse.edges"))
			b.Direction = builder.DirectionOf(e.attribute("edgedefault"))
			g.graph(e)
		case "node", "edge":
			b.Failf("the <%s> is outside any <graph>", e.Name.Local)
		}
	})
}

func (g *graphML) declareKey(e element) {
	id, owner := e.attribute("id"), e.attribute("for")
	name := cmp.Or(e.attribute("attr.name"), id)
	if e.attribute("yfiles.type") != "" {
		name = "" // how yEd draws it
	}
	fallback := g.defaultValue()
	forAll := owner == "" || owner == "all"
	if forAll || owner == "node" {
		g.nodeKeys.declare(id, name, fallback)
	}
	if forAll || owner == "edge" {
		g.edgeKeys.declare(id, name, fallback)
	}
	switch owner { // so that an attribute with no values is known too
	case "node":
		g.b.NodeColumn(name)
	case "edge":
		g.b.LinkColumn(name)
	}
}

func (g *graphML) graph(e element) {
	usual := builder.DirectionOf(e.attribute("edgedefault"))
	g.children(func(e element) {
		switch e.Name.Local {
		case "node":
			g.nodeAndContents(e)
		case "edge":
			g.edgeAndContents(e, usual)
		case "hyperedge":
			g.b.Failf("a <hyperedge> joins many nodes at once, which a graph cannot hold; replace it with edges")
		case "locator":
			g.b.Failf("the <locator> puts part of the graph in another file, which is not fetched; copy that part in")
		}
	})
}

func (g *graphML) nested(e element) {
	if e.Name.Local == "graph" {
		g.b.Note("nested graphs flattened")
		g.graph(e)
	}
}

// edgeAndContents adds the edge last, because a graph inside it has edges of its own.
func (g *graphML) edgeAndContents(edge element, usual builder.Direction) {
	from, to := g.ends(edge)
	var values []namedValue
	g.children(func(e element) {
		if e.Name.Local == "data" {
			values = append(values, namedValue{g.edgeKeys.key(e.attribute("key")).name, g.text()})
		}
		g.nested(e)
	})
	g.b.Link(from, to)
	g.b.SetDirection(cmp.Or(builder.DirectionOf(edge.attribute("directed")), usual))
	setLinkValues(g.b, override(g.edgeKeys.defaults, values...))
}

func (g *graphML) nodeAndContents(e element) {
	node := g.node(e)
	// igraph numbers its nodes n0, n1 and so on, and keeps their ids under the key v_name, or name in older versions.
	takesName := !g.b.Options.IgraphNumbers && e.attribute("id") == "n"+strconv.Itoa(g.nodes)
	g.nodes++
	var c, drawn builder.Coordinates
	var values []namedValue
	g.children(func(e element) {
		if e.Name.Local == "data" {
			id := e.attribute("key")
			key, value := g.nodeKeys.key(id), g.children(func(e element) { g.geometry(e, &drawn) })
			values = append(values, namedValue{key.name, value})
			c.SetFrom(key.name, key.axis, value)
			if takesName && key.name == "name" && (id == "v_name" || id == "name") {
				g.b.Label(node, []byte(value))
			}
		}
		g.nested(e)
	})
	if !slices.Contains(c.Has[:], true) {
		c = drawn
	}
	g.b.Locate(node, &c)
	setNodeValues(g.b, node, override(g.nodeKeys.defaults, values...))
}

// geometry looks for where yEd drew a node. It draws from the top down.
func (g *graphML) geometry(e element, c *builder.Coordinates) {
	if e.Name.Local == "Geometry" && c.Set(names.X, e.attribute("x")) && c.Set(names.Y, e.attribute("y")) {
		c.Value[names.Y] = -c.Value[names.Y]
	}
	g.children(func(e element) { g.geometry(e, c) })
}
