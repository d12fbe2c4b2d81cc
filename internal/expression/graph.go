package expression

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/internal/suggest"
)

// Distance is the name of the link attribute that follows from positions, where a graph has no other by that name.
const Distance = "distance"

// A Bound is an expression with the attributes of one graph. It is for one goroutine.
type Bound struct {
	expression *Expression
	graph      *graph.Graph
	inDegrees  []int // nil unless the graph is directed
	inputs     Inputs
	// readers has a function for each of the expression's attributes. Those of the node u ignore the arc.
	readers []func(u, arc int) Value
	at      int // the node that inputs describes
}

// Bind prepares the expression for a graph, with c as its parameter. It fails if the expression names an attribute that the graph lacks.
//
// On a directed graph, du counts the arcs that leave u, and dv those that reach v.
// The degrees of u's neighbours are their dv.
func (e *Expression) Bind(g *graph.Graph, c float64) (*Bound, error) {
	b := &Bound{expression: e, graph: g, at: -1}
	b.inputs = Inputs{C: c, N: float64(g.Nodes()), Attributes: make([]Value, len(e.attributes))}
	if g.Directed() && e.Uses(Dv|MeanDu|MinDu|MaxDu) {
		b.inDegrees = g.InDegrees()
	}
	for _, attribute := range e.attributes {
		reader, err := readerOf(attribute, g)
		if err != nil {
			return nil, err
		}
		b.readers = append(b.readers, reader)
	}
	return b, nil
}

// AtNode evaluates an expression that names neither a link nor a neighbour.
func (b *Bound) AtNode(u int) (float64, error) { return b.eval(u, 0) }

// AtArc evaluates the expression for one of the arcs that leave u. It is quickest with a node's arcs in a row.
func (b *Bound) AtArc(u, arc int) (float64, error) {
	b.inputs.Dv = b.dv(b.graph.Targets[arc])
	return b.eval(u, arc)
}

func (b *Bound) eval(u, arc int) (float64, error) {
	if u != b.at {
		b.moveTo(u)
	}
	for i, read := range b.readers {
		b.inputs.Attributes[i] = read(u, arc)
	}
	return b.expression.Eval(&b.inputs)
}

func (b *Bound) dv(v uint32) float64 {
	if b.inDegrees == nil {
		return float64(b.graph.Degree(int(v)))
	}
	return float64(b.inDegrees[v])
}

func (b *Bound) moveTo(u int) {
	in, neighbours := &b.inputs, b.graph.Neighbours(u)
	b.at, in.Du = u, float64(len(neighbours))
	in.MeanDu, in.MinDu, in.MaxDu = 0, 0, 0
	if len(neighbours) == 0 || !b.expression.Uses(MeanDu|MinDu|MaxDu) {
		return
	}
	sum := 0.0
	in.MinDu = math.Inf(1)
	for _, v := range neighbours {
		dv := b.dv(v)
		sum += dv
		in.MinDu, in.MaxDu = min(in.MinDu, dv), max(in.MaxDu, dv)
	}
	in.MeanDu = sum / in.Du
}

func readerOf(named Attribute, g *graph.Graph) (func(u, arc int) Value, error) {
	if named.Owner == Link {
		return linkReader(named, g)
	}
	var ofNode func(v int) Value
	switch stored := g.NodeAttribute(named.Name); {
	case named.Name == ID:
		ofNode = func(v int) Value { return textValue(g.ID(v)) }
	case stored != nil:
		ofNode = func(v int) Value { return valueAt(stored, v) }
	default:
		return nil, unknownAttribute(named, "nodes", append([]string{ID}, namesOf(g.NodeAttributes())...))
	}
	if named.Owner == U {
		return func(u, _ int) Value { return ofNode(u) }, nil
	}
	return func(_, arc int) Value { return ofNode(int(g.Targets[arc])) }, nil
}

func linkReader(named Attribute, g *graph.Graph) (func(u, arc int) Value, error) {
	if stored := g.LinkAttribute(named.Name); stored != nil {
		return func(_, arc int) Value { return valueAt(stored, arc) }, nil
	}
	names, positions := namesOf(g.LinkAttributes()), g.Positions()
	if positions != nil {
		names = append(names, Distance)
	}
	if positions == nil || named.Name != Distance {
		return nil, unknownAttribute(named, "links", names)
	}
	return func(u, arc int) Value {
		from, to := positions[u], positions[g.Targets[arc]]
		x, y := from.X-to.X, from.Y-to.Y
		return Number(math.Sqrt(float64(x*x) + float64(y*y))) // unlike Hypot, the same on every processor
	}, nil
}

func valueAt(a *graph.Attribute, i int) Value {
	if a.Texts != nil {
		return textValue(a.Texts[i])
	}
	return Number(a.Numbers[i])
}

// textValue returns the value of a text, which is a number too if it is written as one.
func textValue(text string) Value {
	value := Text(text)
	if text != "" && strings.Trim(text, "0123456789.eE+-") == "" {
		if x, err := strconv.ParseFloat(text, 64); err == nil {
			value.Number = x
		}
	}
	return value
}

func namesOf(attributes []graph.Attribute) (names []string) {
	for _, a := range attributes {
		names = append(names, a.Name)
	}
	return names
}

func unknownAttribute(named Attribute, owners string, names []string) error {
	if len(names) == 0 {
		return fmt.Errorf("%s is unknown: the graph's %s have no attributes", named, owners)
	}
	return fmt.Errorf("%s is unknown%s: the graph's %s have %q", named, suggest.Hint(named.Name, names), owners, names)
}

// Names sorts attributes into those that a graph must have for its links, and for its nodes. An id is neither.
func Names(attributes []Attribute) (links, nodes []string) {
	for _, a := range attributes {
		if a.Owner == Link {
			links = append(links, a.Name)
		} else if a.Name != ID {
			nodes = append(nodes, a.Name)
		}
	}
	return links, nodes
}

// DescribeNode names a node in a message.
func DescribeNode(g *graph.Graph, u int) string { return fmt.Sprintf("node %.60q", g.ID(u)) }

// DescribeArc names, in a message, one of the arcs that leave u.
func DescribeArc(g *graph.Graph, u, arc int) string {
	return fmt.Sprintf("the link from %.60q to %.60q", g.ID(u), g.ID(int(g.Targets[arc])))
}
