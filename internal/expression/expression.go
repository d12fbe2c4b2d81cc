// Package expression compiles the formulas that users write for rules, links and nodes.
//
// The syntax is a part of expr-lang's, whose parser it uses. The parsed tree becomes Go closures,
// which allocate nothing, so that a formula can be evaluated for every arc of a large graph.
// There are no loops, and the time taken is linear in the length of the text.
//
// All numbers are float64. A condition counts as 0 or 1 where a number is wanted, but a
// number is not a condition. An attribute is read as whatever its place calls for.
package expression

import (
	"fmt"
	"slices"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/parser"
)

// MaxLength is the most bytes that an expression may have.
const MaxLength = 2000

// An Expression is a compiled formula. It is safe for concurrent use, each goroutine having its own Inputs.
type Expression struct {
	run        closure[float64]
	variables  Variables
	attributes []Attribute
}

var errTooLong = fmt.Errorf("the expression is longer than the limit of %d characters", MaxLength)

// Compile checks and compiles source, which may name only the allowed variables.
func Compile(source string, allowed Variables) (*Expression, error) {
	if len(source) > MaxLength {
		return nil, errTooLong
	}
	tree, err := parse(source, allowed)
	if err != nil {
		return nil, err
	}
	return compileTree(tree, allowed)
}

// CompileLeniently is Compile for a source that may have comments and other syntax that could be misread.
func CompileLeniently(source string, allowed Variables) (*Expression, error) {
	if len(source) > MaxLength {
		return nil, errTooLong
	}
	tree, err := parser.Parse(source)
	if err != nil {
		return nil, explainSyntax(err, source, allowed)
	}
	return compileTree(tree.Node, allowed)
}

func compileTree(tree ast.Node, allowed Variables) (*Expression, error) {
	c := compiler{allowed: allowed}
	run := c.number(tree)
	if c.err != nil {
		return nil, c.err
	}
	return &Expression{run: run, variables: c.variables, attributes: c.attributes}, nil
}

// Uses reports whether the expression names any of the given variables.
func (e *Expression) Uses(variables Variables) bool { return e.variables&variables != 0 }

// Attributes lists the attributes that the expression names, each once, in the order that Inputs.Attributes must have.
func (e *Expression) Attributes() []Attribute { return slices.Clone(e.attributes) }

// Inputs holds the values of an expression's variables, and what Eval notes as it runs. Reuse one for many calls.
type Inputs struct {
	C, N, Du, Dv         float64
	MeanDu, MinDu, MaxDu float64
	// Attributes has a value for each of Expression.Attributes.
	Attributes []Value

	fault fault
	// C and Python disagree about a remainder if its operands' signs differ.
	signsDiffered, pythonRemainder bool
}

// Eval returns the expression's value, which may be NaN or infinite. An attribute
// that is missing or cannot be read gives a [*ValueError].
func (e *Expression) Eval(in *Inputs) (float64, error) {
	in.fault, in.signsDiffered, in.pythonRemainder = fault{}, false, false
	x := e.run(in)
	if in.fault.wanted != nothing {
		return 0, e.explain(in)
	}
	if in.signsDiffered {
		in.pythonRemainder = true
		if inPython := e.run(in); inPython != x && !bothNaN(x, inPython) {
			return 0, fmt.Errorf("with the remainder of a negative number it is %g in C but %g in Python; "+
				"for a %% b write abs(a) %% b, or a - b*floor(a/b) for Python's", x, inPython)
		}
	}
	return x, nil
}

func (e *Expression) explain(in *Inputs) error {
	return &ValueError{
		Attribute: e.attributes[in.fault.attribute],
		Value:     in.Attributes[in.fault.attribute],
		wanted:    in.fault.wanted,
	}
}
