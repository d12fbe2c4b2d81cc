package sweep

import (
	"context"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/graph/graphfile"
)

// A rareCase is a point whose failure rate is known.
type rareCase struct {
	name string
	grid Grid
	want float64
}

func edgesOf(g *graph.Graph, offset uint32) (edges []graph.Edge) {
	for u := range uint32(g.Nodes()) {
		for _, v := range g.Neighbours(int(u)) {
			if u < v {
				edges = append(edges, graph.Edge{U: u + offset, V: v + offset})
			}
		}
	}
	return edges
}

func regularEdges(nodes, index int, offset uint32) []graph.Edge {
	return edgesOf(must(generated(fmt.Sprintf("regular:n=%d,d=8", nodes)).inner().Draw(context.Background(), 1, index)), offset)
}

// withLinkValue gives each arc the attribute x.
func withLinkValue(g *graph.Graph, value func(u, v int) float64) *graph.Graph {
	var values []float64
	for u := range g.Nodes() {
		for _, v := range g.Neighbours(u) {
			values = append(values, value(u, int(v)))
		}
	}
	return must(g.WithLinkAttribute(graph.Attribute{Name: "x", Numbers: values}))
}

func floodOn(g *graph.Graph) Grid {
	return Grid{Topologies: []*Topology{Fixed("graph", g)}, Protocols: seriesOf("flood")}
}

// A trial on a ring fails if the runs of arcs that work, one each way round, leave a node between them.
func ringCase() rareCase {
	const nodes, loss = 200, 1e-6
	var edges []graph.Edge
	want := 0.0
	for v := range uint32(nodes) {
		edges = append(edges, graph.Edge{U: v, V: (v + 1) % nodes})
	}
	for reached := range nodes - 1 {
		want += float64(reached+1) * math.Pow(1-loss, float64(reached)) * loss * loss
	}
	grid := floodOn(must(graph.FromEdges(nodes, edges)))
	grid.Loss = []float64{loss}
	return rareCase{"ring", grid, want}
}

var bridges = []graph.Edge{{U: 3, V: 510}, {U: 77, V: 640}, {U: 250, V: 777}, {U: 499, V: 901}}

// All else that can fail in two clusters adds a billionth.
func clustersCase() rareCase {
	grid := floodOn(must(graph.FromEdges(1000, regularEdges(500, 0, 0), regularEdges(500, 1, 500), bridges)))
	grid.Loss = []float64{1e-3}
	return rareCase{"two clusters", grid, 1e-12}
}

func star(leaves int) *graph.Graph {
	var edges []graph.Edge
	for v := range uint32(leaves) {
		edges = append(edges, graph.Edge{U: 0, V: v + 1})
	}
	return must(graph.FromEdges(leaves+1, edges))
}

func hubCase() rareCase {
	grid := floodOn(star(100))
	grid.Crash = []float64{1e-9}
	return rareCase{"hub", grid, 1e-9 * 100 / 101}
}

// Nodes 1000 and 1001 are sure to hear from the core, but their two arcs to it are lossy. The core adds a billionth.
func strandedCase() rareCase {
	const core, loss = 1000, 3e-5
	g := must(graph.FromEdges(core+2, regularEdges(core, 0, 0), []graph.Edge{{U: core, V: core + 1}, {U: core, V: 5}, {U: core + 1, V: 9}}))
	grid := floodOn(withLinkValue(g, func(u, v int) float64 {
		switch {
		case v >= core:
			return 0
		case u >= core:
			return loss
		}
		return 1e-3
	}))
	grid.Axes = map[string]string{"link_loss": "link.x"}
	return rareCase{"two stranded sources", grid, loss * loss * 2 / (core + 2)}
}

// One node of degree 6 is missed as often as the 10,000 of degree 8 together. A node is also cut off, from the rest, as the source.
func hiddenNodeCase() rareCase {
	const others, loss = 10_000, 0.01
	var weak []graph.Edge
	for i := range uint32(6) {
		weak = append(weak, graph.Edge{U: others, V: 1000 * i})
	}
	g := must(graph.FromEdges(others+1, regularEdges(others, 0, 0), weak))
	want := 0.0
	for v := range g.Nodes() {
		want += math.Pow(loss, float64(g.Degree(v)))
	}
	grid := floodOn(g)
	grid.Loss = []float64{loss}
	return rareCase{"hidden weak node", grid, want}
}

func (c rareCase) run(t *testing.T, opts Options) Result {
	t.Helper()
	opts.Rare = true
	return runOne(t, c.grid, opts)
}

func runOne(t *testing.T, grid Grid, opts Options) Result {
	t.Helper()
	results, err := Collect(t.Context(), must(grid.Points(t.Context(), opts)), opts)
	if err != nil || len(results) != 1 {
		t.Fatalf("%d results, and %v", len(results), err)
	}
	return results[0]
}

func readGraph(t *testing.T, path string, opts graphfile.Options) *Topology {
	t.Helper()
	file, err := graphfile.Read(t.Context(), path, opts)
	if err != nil {
		t.Fatal(err)
	}
	return Fixed(path[strings.LastIndex(path, "/")+1:], file.Graph)
}

func readYardstick(t *testing.T, name string) *Topology {
	return readGraph(t, "../bench/yardstick/"+name+".edges", graphfile.Options{})
}
