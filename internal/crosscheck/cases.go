// Package crosscheck lists the cases on which back ends are compared: the graph
// shapes, settings and trial counts that exercise every path of a kernel.
package crosscheck

import (
	"fmt"
	"math/rand/v2"

	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/kernels"
)

// TrialCounts lie on both sides of a group, a warp's worth of lanes and every word width.
var TrialCounts = []int{1, 2, 31, 33, 511, 513}

// A Shape is a named graph.
type Shape struct {
	Name  string
	Graph *graph.Graph
}

// Shapes returns small graphs of every awkward kind, smallest first. The last
// has a hub of degree 5,000.
func Shapes() []Shape {
	return []Shape{Path(2), Clique(3), Path(40), Star(50), Clique(35), Tangle(150, 1), Hub(5000)}
}

func build(name string, nodes int, edges []graph.Edge) Shape {
	return Shape{fmt.Sprintf("%s of %d nodes", name, nodes), must(graph.FromEdges(nodes, edges))}
}

func edge(u, v int) graph.Edge { return graph.Edge{U: uint32(u), V: uint32(v)} }

// Path joins each node to the next.
func Path(nodes int) Shape {
	var edges []graph.Edge
	for v := 1; v < nodes; v++ {
		edges = append(edges, edge(v-1, v))
	}
	return build("path", nodes, edges)
}

// Star joins node 0 to every leaf.
func Star(leaves int) Shape { return build("star", leaves+1, spokes(leaves)) }

func spokes(leaves int) (edges []graph.Edge) {
	for v := range leaves {
		edges = append(edges, edge(0, v+1))
	}
	return edges
}

// Hub is a star whose leaves also form a path, so that many can send to the centre.
func Hub(degree int) Shape {
	edges := spokes(degree)
	for v := 1; v < degree; v++ {
		edges = append(edges, edge(v, v+1))
	}
	return build("hub", degree+1, edges)
}

// Lattice joins each node of a square to those beside it.
func Lattice(side int) Shape {
	var edges []graph.Edge
	for v := range side * side {
		if v%side > 0 {
			edges = append(edges, edge(v-1, v))
		}
		if v >= side {
			edges = append(edges, edge(v-side, v))
		}
	}
	return build("lattice", side*side, edges)
}

// Clique joins all pairs.
func Clique(nodes int) Shape {
	var edges []graph.Edge
	for v := range nodes {
		for u := range v {
			edges = append(edges, edge(u, v))
		}
	}
	return build("clique", nodes, edges)
}

// Tangle is a connected random graph with a wide spread of degrees.
func Tangle(nodes int, seed uint64) Shape {
	random := rand.New(rand.NewPCG(seed, 0))
	var edges []graph.Edge
	for v := 1; v < nodes; v++ {
		for range 1 + random.IntN(8) {
			edges = append(edges, edge(v, random.IntN(1+random.IntN(v))))
		}
	}
	return build("tangle", nodes, edges)
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err) // the cases are fixed, so only a mistake in this file gets here
	}
	return value
}

// Rules returns one rule for each way in which a rule can compile.
func Rules() []*kernels.Protocol {
	var rules []*kernels.Protocol
	for _, text := range []string{
		"receiver=edge:c/sqrt(dv)",
		"both=edge:c/min(du, dv)",
		"around=edge:c*dv/(du*mean_du)",
		"crowd=relay:c/mean_du",
		"root=fanout:c*sqrt(du)",
		"share=fanout:c*du*min(1, 3/mean_du)",
	} {
		rules = append(rules, must(kernels.ParseRule(text)))
	}
	return rules
}

// Settings returns every protocol and kind of rule under every option and fault.
// Settings that differ only in their parameter are adjacent, as in a sweep.
func Settings() []kernels.Setting {
	protocols := []series{
		{"flood", []float64{0}}, {"ff", []float64{0.5, 2, 6.25, 30}}, {"pe", []float64{0, 0.05, 0.7}},
		{"pisb", []float64{1.5, 6}}, {"pine", []float64{1.5, 4, 9}}, {"pb", []float64{0.8}}, {"balanced", []float64{3}},
		{"receiver", []float64{1}}, {"both", []float64{1, 2.5}}, {"around", []float64{4}}, {"crowd", []float64{8}},
		{"root", []float64{1}}, {"share", []float64{0.45}},
	}
	options := []kernels.Setting{
		{Repeats: 1, FloodHops: 1},
		{Repeats: 1, FloodHops: 1, Loss: 0.2},
		{Repeats: 1, FloodHops: 1, Crash: 0.1, TTL: 3},
		{Repeats: 1, FloodHops: 0, Silent: 0.2},
		{Repeats: 2, FloodHops: 3, Loss: 0.6, Crash: 0.05, Silent: 0.1, TTL: 6},
		{Repeats: 1, FloodHops: 4, Loss: 0.1, TTL: 2},
	}
	return crossed(options, protocols, Rules())
}

// A series is a protocol or a rule, by name, with the values of its parameter.
type series struct {
	name   string
	params []float64
}

// crossed returns each series under each set of options.
func crossed(options []kernels.Setting, protocols []series, rules []*kernels.Protocol) []kernels.Setting {
	var settings []kernels.Setting
	for _, s := range options {
		for _, p := range protocols {
			s.Protocol = must(kernels.Lookup(p.name, rules...))
			for _, s.Param = range p.params {
				settings = append(settings, s)
			}
		}
	}
	return settings
}

// Every returns each step-th setting, from index from%step on. Steps that
// share no factor with the number of protocols meet each protocol and each set of options.
func Every[Setting any](settings []Setting, step, from int) (some []Setting) {
	for i := from % step; i < len(settings); i += step {
		some = append(some, settings[i])
	}
	return some
}

// Jobs returns one job for each setting, all on the same trials of the shape.
func Jobs(shape Shape, settings []kernels.Setting, seed uint64, trials int) ([]kernels.Job, error) {
	network, err := kernels.NewNetwork(shape.Graph)
	if err != nil {
		return nil, err
	}
	replica, err := kernels.NewReplica(network, seed, 0, int64(trials), kernels.AnySource)
	if err != nil {
		return nil, err
	}
	jobs := make([]kernels.Job, len(settings))
	for i, s := range settings {
		plan, err := kernels.NewCompiler(s).Compile(network)
		if err != nil {
			return nil, err
		}
		jobs[i] = kernels.Job{Plan: plan, Replica: replica, Trials: trials}
	}
	return jobs, nil
}

// A Case is a job, named for messages.
type Case struct {
	Name string
	Job  kernels.Job
}

// Cases is Jobs with names.
func Cases(shape Shape, settings []kernels.Setting, seed uint64, trials int) ([]Case, error) {
	jobs, err := Jobs(shape, settings, seed, trials)
	cases := make([]Case, len(jobs))
	for i, job := range jobs {
		cases[i] = Case{Name: fmt.Sprintf("%s on a %s, %d trials", Describe(settings[i]), shape.Name, trials), Job: job}
	}
	return cases, err
}

// JobsOf returns the cases' jobs.
func JobsOf(cases []Case) []kernels.Job {
	jobs := make([]kernels.Job, len(cases))
	for i, c := range cases {
		jobs[i] = c.Job
	}
	return jobs
}

// Describe writes a setting as the flags that give it.
func Describe(s kernels.Setting) string {
	text := "--protocol " + s.Protocol.Name()
	if s.Protocol.HasParam() {
		text += fmt.Sprintf("=%g", s.Param)
	}
	if s.Protocol.IsRule() {
		text += fmt.Sprintf(" --rule '%s=%s'", s.Protocol.Name(), s.Protocol.Definition())
	}
	if s.TTL > 0 {
		text += fmt.Sprintf(" --ttl %d", s.TTL)
	}
	return text + describeReal(s) + fmt.Sprintf(" --loss %g --crash %g --silent %g --repeats %d --flood-hops %d", s.Loss, s.Crash, s.Silent, s.Repeats, s.FloodHops)
}
