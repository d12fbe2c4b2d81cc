package kernels

import (
	"fmt"
	"math"
	"sync"

	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/internal/expression"
)

// This file works out a setting's probabilities at each node and arc of a graph, in that graph's
// numbering. Arcs are in the order of its Targets. An error names the node or the link.

// These are what the expressions of a setting's faults may name.
const (
	nodeVariables = expression.N | expression.Du | expression.MeanDu | expression.MinDu | expression.MaxDu | expression.U
	linkVariables = nodeVariables | expression.Dv | expression.V | expression.Link
)

// A faultFormula is one of a setting's expressions for a probability.
type faultFormula struct {
	field, text string
	variables   expression.Variables
}

func (s Setting) linkLoss() faultFormula {
	return faultFormula{"Setting.LinkLoss", s.LinkLoss, linkVariables}
}

func (s Setting) nodeCrash() faultFormula {
	return faultFormula{"Setting.NodeCrash", s.NodeCrash, nodeVariables}
}

func (s Setting) nodeSilent() faultFormula {
	return faultFormula{"Setting.NodeSilent", s.NodeSilent, nodeVariables}
}

// compiledFormulas spares compiling a formula again for each point of a grid.
var compiledFormulas sync.Map

// compile returns nil for an empty formula.
func (f faultFormula) compile() (*expression.Expression, error) {
	if f.text == "" {
		return nil, nil
	}
	if known, ok := compiledFormulas.Load(f); ok {
		return known.(*expression.Expression), nil
	}
	compiled, err := expression.Compile(f.text, f.variables)
	if err != nil {
		return nil, fmt.Errorf("%s %.200q: %w", f.field, f.text, err)
	}
	compiledFormulas.Store(f, compiled)
	return compiled, nil
}

// combined returns, for each node or for each arc, the chance that the fault
// strikes by the formula or, independently, by a chance that is the same everywhere.
func (f faultFormula) combined(g *graph.Graph, everywhere float64) ([]float64, error) {
	compiled, err := f.compile()
	if err != nil {
		return nil, err
	}
	var bound *expression.Bound
	if compiled != nil {
		if bound, err = compiled.Bind(g, 0); err != nil {
			return nil, fmt.Errorf("%s %.200q: %w", f.field, f.text, err)
		}
	}
	combine := func(own float64, err error) (float64, error) {
		if err == nil {
			own, err = asProbability(own)
		}
		if own == 1 {
			return 1, err
		}
		return everywhere + float64((1-everywhere)*own), err // keeps the digits of small chances
	}
	what := fmt.Sprintf("%s %.200q", f.field, f.text)
	switch {
	case f.variables == nodeVariables && bound == nil:
		return eachNode(g, what, func(int) (float64, error) { return everywhere, nil })
	case f.variables == nodeVariables:
		return eachNode(g, what, func(u int) (float64, error) { return combine(bound.AtNode(u)) })
	case bound == nil:
		return eachArc(g, what, func(int, int) (float64, error) { return everywhere, nil })
	}
	return eachArc(g, what, func(u, arc int) (float64, error) { return combine(bound.AtArc(u, arc)) })
}

// asProbability refuses a number outside 0 to 1. It forgives only rounding, as in 1 - 0.9 - 0.1.
func asProbability(x float64) (float64, error) {
	const rounding = 1e-9
	switch {
	case x >= -rounding && x <= 1+rounding:
		return min(max(x, 0), 1), nil
	case math.IsNaN(x):
		return 0, fmt.Errorf("it is not a number (NaN); guard that case, as in `du > 1 ? ... : 0`")
	}
	return 0, fmt.Errorf("it is %g, and a probability is from 0 to 1; divide a percentage by 100, or another scale by its top, or cap it with min and max", x)
}

func eachNode(g *graph.Graph, what string, value func(u int) (float64, error)) (values []float64, err error) {
	values = make([]float64, g.Nodes())
	for u := range values {
		if values[u], err = value(u); err != nil {
			return nil, fmt.Errorf("%s at %s: %w", what, expression.DescribeNode(g, u), err)
		}
	}
	return values, nil
}

func eachArc(g *graph.Graph, what string, value func(u, arc int) (float64, error)) (values []float64, err error) {
	values = make([]float64, len(g.Targets))
	for u := range g.Nodes() {
		for arc := int(g.Offsets[u]); arc < int(g.Offsets[u+1]); arc++ {
			if values[arc], err = value(u, arc); err != nil {
				return nil, fmt.Errorf("%s at %s: %w", what, expression.DescribeArc(g, u, arc), err)
			}
		}
	}
	return values, nil
}

// Crashes returns each node's chance of being down, by Crash and NodeCrash.
func (s Setting) Crashes(g *graph.Graph) ([]float64, error) {
	return s.nodeCrash().combined(g, s.Crash)
}

// Silences returns each node's chance of never forwarding, by Silent and NodeSilent.
func (s Setting) Silences(g *graph.Graph) ([]float64, error) {
	return s.nodeSilent().combined(g, s.Silent)
}

// Losses returns each arc's chance of losing all the copies of a message, by Loss, LinkLoss and Repeats.
func (s Setting) Losses(g *graph.Graph) ([]float64, error) {
	losses, err := s.linkLoss().combined(g, s.Loss)
	for arc, loss := range losses {
		losses[arc] = allLost(loss, s.Repeats)
	}
	return losses, err
}

// Sends returns the protocol's values, clamped as [Protocol.Value] does: one for each
// arc if its kind is EdgeKind, and else one for each node. It is 0 for a node with no arcs.
func (s Setting) Sends(g *graph.Graph) ([]float64, error) {
	p := s.Protocol
	what := "rule " + p.name
	if p.HasParam() {
		what += fmt.Sprintf(" with c=%g", s.Param)
	}
	atNode, atArc, err := p.evaluatorsOn(g, s.Param)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", what, err)
	}
	if p.kind == EdgeKind {
		return eachArc(g, what, atArc)
	}
	return eachNode(g, what, func(u int) (float64, error) {
		if g.Degree(u) == 0 {
			return 0, nil
		}
		return atNode(u)
	})
}

// evaluatorsOn returns the two ways to evaluate a protocol on a graph, of which its kind needs one.
func (p *Protocol) evaluatorsOn(g *graph.Graph, c float64) (atNode func(u int) (float64, error), atArc func(u, arc int) (float64, error), err error) {
	if p.formula == nil {
		inDegrees := g.InDegrees()
		atNode = func(u int) (float64, error) { return p.Value(c, View{Nodes: g.Nodes(), Du: g.Degree(u)}) }
		atArc = func(u, arc int) (float64, error) {
			return p.Value(c, View{Nodes: g.Nodes(), Du: g.Degree(u), Dv: inDegrees[g.Targets[arc]]})
		}
		return atNode, atArc, nil
	}

	bound, err := p.formula.Bind(g, c)
	// A rule of attributes alone states probabilities. Clamping would hide a column of percentages.
	statesProbability := p.kind != FanoutKind && !p.formula.Uses(^(expression.Link | expression.U | expression.V)) && p.SeesGraph()
	clamp := func(u int, x float64, err error) (float64, error) {
		if err != nil {
			return 0, err
		}
		if statesProbability || math.IsNaN(x) {
			return asProbability(x)
		}
		return p.clamp(x, g.Degree(u)), nil
	}
	atNode = func(u int) (float64, error) {
		x, err := bound.AtNode(u)
		return clamp(u, x, err)
	}
	atArc = func(u, arc int) (float64, error) {
		x, err := bound.AtArc(u, arc)
		return clamp(u, x, err)
	}
	return atNode, atArc, err
}

// Attributes lists those that the setting's expressions name, of links and of nodes. A name may be repeated.
// A node's id is not among them. An expression that does not compile names none.
func (s Setting) Attributes() (links, nodes []string) {
	var named []expression.Attribute
	if s.Protocol != nil && s.Protocol.formula != nil {
		named = s.Protocol.formula.Attributes()
	}
	for _, f := range []faultFormula{s.linkLoss(), s.nodeCrash(), s.nodeSilent()} {
		if compiled, _ := f.compile(); compiled != nil {
			named = append(named, compiled.Attributes()...)
		}
	}
	return expression.Names(named)
}
