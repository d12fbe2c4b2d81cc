package expression

import (
	"fmt"
	"slices"

	"github.com/expr-lang/expr/ast"

	"github.com/hearsay-sim/hearsay/internal/suggest"
)

// A closure computes one part of an expression.
type closure[T any] func(*Inputs) T

func constant[T any](value T) closure[T] { return func(*Inputs) T { return value } }

// A kind is the type of a part of an expression. Where two kinds meet, the earlier one prevails.
type kind uint8

const (
	nothing kind = iota
	numberKind
	conditionKind
	textKind
	attributeKind // any of the three, as its place requires
)

// A compiler turns a tree into closures from the top down. It has a method for each kind, which compiles a
// node that must give that kind. After an error the closures may be nil, and must not be run.
//
// The parser shares the middle of a < b < c between two comparisons. Anything that
// walks the whole tree, Node.String included, can therefore take exponential time.
type compiler struct {
	allowed    Variables
	variables  Variables
	attributes []Attribute
	err        error // the first
}

func (c *compiler) failf(format string, args ...any) {
	if c.err == nil {
		c.err = fmt.Errorf(format, args...)
	}
}

// kindOf says what a node gives, without compiling it.
func kindOf(node ast.Node) kind {
	switch n := node.(type) {
	case *ast.StringNode:
		return textKind
	case *ast.BoolNode:
		return conditionKind
	case *ast.MemberNode:
		return attributeKind
	case *ast.ConditionalNode:
		return commonKind(n.Exp1, n.Exp2)
	case *ast.UnaryNode:
		if n.Operator == "not" || n.Operator == "!" {
			return conditionKind
		}
	case *ast.BinaryNode:
		if n.Operator == "??" {
			return commonKind(n.Left, n.Right)
		}
		if slices.Contains(conditionOperators, n.Operator) {
			return conditionKind
		}
	}
	return numberKind
}

// commonKind returns the kind as which to read all the nodes.
func commonKind(nodes ...ast.Node) kind {
	common := attributeKind
	for _, node := range nodes {
		common = min(common, kindOf(node))
	}
	return common
}

// A reading says how to compile nodes that must give a T.
type reading[T any] struct {
	kind      kind
	attribute func(Value) (T, bool)
	// other takes what is neither an attribute nor a choice between two nodes.
	other func(ast.Node) closure[T]
}

// compileAs deals with the forms that can give any kind: attributes, a ? b : c and a ?? b.
func compileAs[T any](c *compiler, node ast.Node, as reading[T]) closure[T] {
	switch n := node.(type) {
	case *ast.MemberNode:
		return readAttribute(c.attribute(n), as)
	case *ast.ConditionalNode:
		if n.Cond == n.Exp1 {
			c.failf("cannot use a ?: b, which leaves out a value; write a ? b : c")
			return nil
		}
		return choose(c.condition(n.Cond), compileAs(c, n.Exp1, as), compileAs(c, n.Exp2, as))
	case *ast.BinaryNode:
		if n.Operator == "??" {
			return withDefault(compileAs(c, n.Left, as), compileAs(c, n.Right, as))
		}
	}
	return as.other(node)
}

func readAttribute[T any](index int, as reading[T]) closure[T] {
	read, wanted := as.attribute, as.kind
	return func(in *Inputs) T {
		value, ok := read(in.Attributes[index])
		if !ok && in.fault.wanted == nothing {
			in.fault = fault{attribute: index, wanted: wanted}
		}
		return value
	}
}

func choose[T any](condition closure[bool], then, otherwise closure[T]) closure[T] {
	return func(in *Inputs) T {
		if condition(in) {
			return then(in)
		}
		return otherwise(in)
	}
}

// withDefault gives fallback if any attribute that usual reads is missing.
func withDefault[T any](usual, fallback closure[T]) closure[T] {
	return func(in *Inputs) T {
		before := in.fault
		value := usual(in)
		if in.fault != before && in.Attributes[in.fault.attribute].Missing() {
			in.fault = before
			return fallback(in)
		}
		return value
	}
}

// attribute returns the place in Inputs.Attributes of the attribute that a node names.
func (c *compiler) attribute(n *ast.MemberNode) int {
	owner, hasOwner := n.Node.(*ast.IdentifierNode)
	name, hasName := n.Property.(*ast.StringNode)
	if !hasOwner || !hasName || name.Value == "" {
		c.refuse(n)
		return 0
	}
	v := c.variable(owner.Value)
	if v.read != nil {
		c.failf("%s is a number, and has no attribute %.60q", v.name, name.Value)
	}
	named := Attribute{Owner: v.bit, Name: name.Value}
	if !slices.Contains(c.attributes, named) {
		c.attributes = append(c.attributes, named)
	}
	return slices.Index(c.attributes, named)
}

// variable notes the use of a name, which must be allowed.
func (c *compiler) variable(name string) variable {
	v := findVariable(name)
	_, isFunction := functions[name]
	switch {
	case isFunction:
		c.failf("%s is a function; write %[1]s(...)", name)
	case v.bit == 0:
		c.failf("unknown name %.60q%s; %s", name, suggest.Hint(name, c.allowed.names()), c.allowed.vocabulary())
	case v.bit&c.allowed == 0:
		c.failf("cannot use %s here; %s", name, c.allowed.vocabulary())
	}
	c.variables |= v.bit
	return v
}

// refuse reports a part of expr-lang that is not in this language.
func (c *compiler) refuse(node ast.Node) {
	what := fmt.Sprintf("what is at character %d", node.Location().From+1)
	switch n := node.(type) {
	case *ast.BinaryNode:
		what = n.Operator
	case *ast.ArrayNode:
		what = "a list, except as in du in [1, 2]"
	}
	c.failf("cannot use %s; %s", what, c.allowed.vocabulary())
}

func (c *compiler) text(node ast.Node) closure[string] {
	return compileAs(c, node, reading[string]{kind: textKind, attribute: Value.asText, other: func(node ast.Node) closure[string] {
		if n, ok := node.(*ast.StringNode); ok {
			return constant(n.Value)
		}
		c.refuse(node)
		return nil
	}})
}

// value compiles a node of attributeKind.
func (c *compiler) value(node ast.Node) closure[Value] {
	return compileAs(c, node, reading[Value]{kind: attributeKind, attribute: Value.asItIs, other: func(node ast.Node) closure[Value] {
		c.refuse(node)
		return nil
	}})
}
