package crosscheck

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/kernels"
)

// This file has the cases of real networks: direction, attributes, several sources and quorums.

// RealShapes returns small graphs, smallest first, that have the attributes which RealSettings name. They
// have nodes that hear from nobody, that send to nobody and that have no link at all, and hubs in each direction.
func RealShapes() []Shape {
	lonely := build("path with a lone node and a pair", 9, []graph.Edge{edge(0, 1), edge(1, 2), edge(2, 3), edge(3, 4), edge(4, 5), edge(7, 8)})
	outward := Shape{"outward " + Star(300).Name, must(graph.FromArcs(301, spokes(300)))}
	inward := Shape{"inward " + Star(300).Name, outward.Graph.Reversed()}
	shapes := []Shape{OneWay(Path(5), 1), lonely, Clique(35), OneWay(Clique(70), 2), Tangle(150, 1), OneWay(Tangle(150, 2), 3), outward, inward, OneWay(Hub(2500), 4)}
	for i := range shapes {
		shapes[i] = WithAttributes(shapes[i], uint64(i))
	}
	return shapes
}

// OneWay returns a directed graph with two in three of a shape's arcs.
func OneWay(shape Shape, seed uint64) Shape {
	random := rand.New(rand.NewPCG(seed, 1))
	var arcs []graph.Edge
	for u := range shape.Graph.Nodes() {
		for _, v := range shape.Graph.Neighbours(u) {
			if random.IntN(3) > 0 {
				arcs = append(arcs, edge(u, int(v)))
			}
		}
	}
	return Shape{"directed " + shape.Name, must(graph.FromArcs(shape.Graph.Nodes(), arcs))}
}

// WithAttributes gives each arc a quality and each node a risk, which are at times exactly 0 or 1, and a role.
func WithAttributes(shape Shape, seed uint64) Shape {
	random, g := rand.New(rand.NewPCG(seed, 2)), shape.Graph
	chances := func(count int, likelyEnd float64) []float64 {
		list := make([]float64, count)
		for i := range list {
			list[i] = []float64{random.Float64(), random.Float64(), random.Float64() / 1000, likelyEnd, likelyEnd, likelyEnd, 1 - likelyEnd}[random.IntN(7)]
		}
		return list
	}
	roles := make([]string, g.Nodes())
	for v := range roles {
		roles[v] = []string{"router", "client", "client", "client", "mute"}[random.IntN(5)]
	}
	g = must(g.WithLinkAttribute(graph.Attribute{Name: "quality", Numbers: chances(len(g.Targets), 1)}))
	g = must(g.WithNodeAttribute(graph.Attribute{Name: "risk", Numbers: chances(g.Nodes(), 0)}))
	return Shape{shape.Name, must(g.WithNodeAttribute(graph.Attribute{Name: "role", Texts: roles}))}
}

// RealRules returns one rule for each way in which a rule can see more than degrees.
func RealRules() []*kernels.Protocol {
	var rules []*kernels.Protocol
	for _, text := range []string{
		"quality=edge:c*link.quality*(1-v.risk)",
		`role=relay:u.role == "router" ? 1 : c*(1-u.risk)`,
		"edgy=relay:min_du < 3 ? 1 : c/max_du",
		"keen=fanout:c*(1+3*u.risk)",
	} {
		rules = append(rules, must(kernels.ParseRule(text)))
	}
	return rules
}

// RealSettings returns every ingredient of the step under every addition, alone and with the other options.
func RealSettings() []kernels.Setting {
	protocols := []series{
		{"flood", []float64{0}}, {"ff", []float64{1.5, 6}}, {"pine", []float64{1, 4}}, {"pisb", []float64{3}},
		{"both", []float64{2.5}}, {"around", []float64{4}}, {"share", []float64{0.45}},
		{"quality", []float64{0.05, 0.9}}, {"role", []float64{0.7}}, {"edgy", []float64{8}}, {"keen", []float64{1.25}},
	}
	const lossy, mute = "1 - link.quality", `u.role == "mute"`
	options := []kernels.Setting{
		{Repeats: 1, FloodHops: 1, Loss: 0.2},
		{Repeats: 1, FloodHops: 1, LinkLoss: lossy},
		{Repeats: 1, FloodHops: 0, NodeCrash: "u.risk", NodeSilent: mute, Quorum: 0.7},
		{Repeats: 1, FloodHops: 1, Loss: 0.5, Sources: 3},
		{Repeats: 2, FloodHops: 2, Loss: 0.3, Crash: 0.05, Silent: 0.1, TTL: 5, LinkLoss: lossy, NodeCrash: "u.risk/2", NodeSilent: "u.risk", Sources: 2, Quorum: 0.5},
	}
	return crossed(options, protocols, slices.Concat(Rules(), RealRules()))
}

// RealCases is Cases with counts by coverage. It runs the settings that have several sources once more, from two named ones.
func RealCases(shape Shape, settings []kernels.Setting, seed uint64, trials int) ([]Case, error) {
	cases, err := Cases(shape, settings, seed, trials)
	if err != nil {
		return nil, err
	}
	named, err := kernels.NewReplica(cases[0].Job.Plan.Network, seed, 0, int64(trials), 0)
	if err == nil {
		named, err = named.WithSources(shape.Graph.Nodes() - 1)
	}
	for i := range settings {
		cases[i].Job.ByCoverage = true
		if again := cases[i]; again.Job.Plan.Sources > 1 {
			again.Name, again.Job.Replica, again.Job.ByCoverage = again.Name+", from two named sources", named, false
			cases = append(cases, again)
		}
	}
	return cases, err
}

func describeReal(s kernels.Setting) (text string) {
	for i, formula := range []string{s.LinkLoss, s.NodeCrash, s.NodeSilent} {
		if formula != "" {
			text += fmt.Sprintf(" --%s '%s'", []string{"link-loss", "node-crash", "node-silent"}[i], formula)
		}
	}
	if s.Sources > 1 {
		text += fmt.Sprintf(" --sources %d", s.Sources)
	}
	if s.Quorum > 0 {
		text += fmt.Sprintf(" --quorum %g", s.Quorum)
	}
	return text
}
