package expression

import (
	"maps"
	"slices"
	"strings"
)

// Variables is a set of the things that an expression can name.
type Variables uint

// The variables, as node u decides whether to send to its neighbour v.
const (
	C      Variables = 1 << iota // c, the protocol's parameter
	N                            // n, the number of nodes
	Du                           // du, the degree of u
	Dv                           // dv, the degree of v
	MeanDu                       // mean_du, the mean degree of u's neighbours
	MinDu                        // min_du, their least degree
	MaxDu                        // max_du, their greatest
	Link                         // link.NAME, the attributes of the arc from u to v
	U                            // u.NAME, the attributes of u, and u.id
	V                            // v.NAME, the attributes of v, and v.id
)

type variable struct {
	name string
	bit  Variables        // the set of just this one
	read closure[float64] // nil for an owner of attributes
}

var variables = []variable{
	{"c", C, func(in *Inputs) float64 { return in.C }},
	{"n", N, func(in *Inputs) float64 { return in.N }},
	{"du", Du, func(in *Inputs) float64 { return in.Du }},
	{"dv", Dv, func(in *Inputs) float64 { return in.Dv }},
	{"mean_du", MeanDu, func(in *Inputs) float64 { return in.MeanDu }},
	{"min_du", MinDu, func(in *Inputs) float64 { return in.MinDu }},
	{"max_du", MaxDu, func(in *Inputs) float64 { return in.MaxDu }},
	{"link", Link, nil},
	{"u", U, nil},
	{"v", V, nil},
}

// findVariable returns the zero variable for an unknown name.
func findVariable(name string) variable {
	for _, v := range variables {
		if v.name == name {
			return v
		}
	}
	return variable{}
}

func (set Variables) names() []string {
	var names []string
	for _, v := range variables {
		if set&v.bit != 0 {
			names = append(names, v.name)
		}
	}
	return names
}

// vocabulary says what an expression with these variables can have.
func (set Variables) vocabulary() string {
	var names []string
	for _, name := range set.names() {
		if findVariable(name).read == nil {
			name += ".NAME"
		}
		names = append(names, name)
	}
	return "write arithmetic on " + strings.Join(append(names, "numbers"), ", ") +
		", with comparisons, a ? b : c and the functions " + strings.Join(functionNames(), ", ")
}

func functionNames() []string { return slices.Sorted(maps.Keys(functions)) }
