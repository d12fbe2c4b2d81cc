package formats

import (
	"cmp"

	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/builder"
	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/names"
	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/textio"
)

type gexf struct {
	*xmlReader
	nodeKeys, edgeKeys xmlKeys
}

// parseGEXF reads Gephi's format, in any version.
func parseGEXF(src *textio.Source, b *builder.Builder) {
	graphs := 0
	readXML(src, b, "gexf", func(x *xmlReader, e element) {
		if e.Name.Local != "graph" {
			return
		}
		graphs++
		if graphs > 1 {
			b.FailSecondGraph()
		}
		b.Direction = cmp.Or(builder.DirectionOf(e.attribute("defaultedgetype")), builder.TwoWay)
		if e.attribute("mode") == "dynamic" {
			b.Note("times ignored")
		}
		g := &gexf{xmlReader: x}
		x.children(func(e element) {
			switch e.Name.Local {
			case "nodes":
				b.Expect(e.count("count"), builder.NoCount)
			case "edges":
				b.Expect(builder.NoCount, e.count("count"))
			}
			g.part(e)
		})
	})
}

func (g *gexf) part(e element) {
	switch e.Name.Local {
	case "attributes":
		keys := &g.nodeKeys
		if e.attribute("class") == "edge" {
			keys = &g.edgeKeys
		}
		g.children(func(e element) {
			keys.declare(e.attribute("id"), cmp.Or(e.attribute("title"), e.attribute("id")), g.defaultValue())
		})
	case "nodes", "edges":
		g.children(g.part)
	case "node":
		g.nodeAndContents(e)
	case "edge":
		g.edgeAndContents(e)
	}
}

// ownValues returns the attributes that the format itself defines, as far as e has them.
func ownValues(e element, defined ...string) []namedValue {
	var values []namedValue
	for _, name := range defined {
		if value := e.attribute(name); value != "" {
			values = append(values, namedValue{name, value})
		}
	}
	return values
}

// attvalueKey returns the declaration that an <attvalue> refers to, which version 1.0 does by id.
func attvalueKey(keys *xmlKeys, e element) xmlKey {
	return keys.key(cmp.Or(e.attribute("for"), e.attribute("id")))
}

func (g *gexf) edgeAndContents(e element) {
	g.b.Link(g.ends(e))
	g.b.SetDirection(builder.DirectionOf(e.attribute("type")))
	values := ownValues(e, "weight", "label", "kind")
	g.children(func(e element) {
		if e.Name.Local == "attvalues" {
			g.children(func(e element) {
				values = append(values, namedValue{attvalueKey(&g.edgeKeys, e).name, e.attribute("value")})
			})
		}
	})
	setLinkValues(g.b, override(g.edgeKeys.defaults, values...))
}

func (g *gexf) nodeAndContents(e element) {
	node := g.node(e)
	values := ownValues(e, "label")
	var c builder.Coordinates
	g.children(func(e element) {
		switch e.Name.Local {
		case "position":
			c.Set(names.X, e.attribute("x"))
			c.Set(names.Y, e.attribute("y"))
		case "attvalues":
			g.children(func(e element) {
				key, value := attvalueKey(&g.nodeKeys, e), e.attribute("value")
				values = append(values, namedValue{key.name, value})
				c.SetFrom(key.name, key.axis, value)
			})
		case "nodes", "edges":
			g.b.Note("nested graphs flattened")
			g.part(e)
		}
	})
	g.b.Locate(node, &c)
	setNodeValues(g.b, node, override(g.nodeKeys.defaults, values...))
}
