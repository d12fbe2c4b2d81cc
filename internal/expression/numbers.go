package expression

import (
	"github.com/expr-lang/expr/ast"

	"github.com/hearsay-sim/hearsay/internal/suggest"
)

func (c *compiler) number(node ast.Node) closure[float64] {
	return compileAs(c, node, reading[float64]{kind: numberKind, attribute: Value.asNumber, other: c.calculation})
}

func (c *compiler) calculation(node ast.Node) closure[float64] {
	if kindOf(node) == conditionKind {
		return choose(c.condition(node), constant(1.0), constant(0.0))
	}
	switch n := node.(type) {
	case *ast.IntegerNode:
		return constant(float64(n.Value))
	case *ast.FloatNode:
		return constant(n.Value)
	case *ast.StringNode:
		c.failf("cannot use the text %.60q where a number is wanted", n.Value)
	case *ast.IdentifierNode:
		v := c.variable(n.Value)
		if v.read == nil {
			c.failf(`%s needs the name of an attribute, as in %[1]s.NAME or %[1]s["NAME"]`, n.Value)
		}
		return v.read
	case *ast.UnaryNode:
		operand := c.number(n.Node)
		if n.Operator == "+" {
			return operand
		}
		return func(in *Inputs) float64 { return -operand(in) }
	case *ast.BinaryNode:
		if combine := arithmetic[n.Operator]; combine != nil {
			return combine(c.number(n.Left), c.number(n.Right))
		}
	case *ast.BuiltinNode:
		return c.call(n.Name, n.Arguments)
	case *ast.CallNode:
		if callee, ok := n.Callee.(*ast.IdentifierNode); ok {
			return c.call(callee.Value, n.Arguments)
		}
		c.failf("write a function's name alone: sqrt(du), not math.sqrt(du)")
	}
	c.refuse(node)
	return nil
}

func (c *compiler) call(name string, arguments []ast.Node) closure[float64] {
	f, known := functions[name]
	switch {
	case findVariable(name).bit != 0:
		c.failf("%s is not a function; for a product write %[1]s*(...)", name)
	case !known:
		c.failf("unknown function %.60q%s; %s", name, suggest.Hint(name, functionNames()), c.allowed.vocabulary())
	case f.ofOne != nil && len(arguments) == 1:
		argument := c.number(arguments[0])
		return func(in *Inputs) float64 { return f.ofOne(argument(in)) }
	case f.ofTwo != nil && len(arguments) == 2:
		return f.ofTwo(c.number(arguments[0]), c.number(arguments[1]))
	case f.ofMany != nil && len(arguments) > 0:
		result := c.number(arguments[0])
		for _, argument := range arguments[1:] {
			result = f.ofMany(result, c.number(argument))
		}
		return result
	case name == "log" && len(arguments) == 2:
		c.failf("log is the natural logarithm, and takes no base; write log(x)/log(base)")
	case f.ofOne != nil:
		c.failf("%s takes one argument, and has %d arguments", name, len(arguments))
	default:
		c.failf("%s needs two arguments, and has %d", name, len(arguments))
	}
	return nil
}
