package sweep

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/graph/graphfile"
	"github.com/hearsay-sim/hearsay/internal/testkit"
	"github.com/hearsay-sim/hearsay/kernels"
)

func describeRate(r Result) string {
	return fmt.Sprintf("%.4g (%.4g to %.4g) from %d trials", r.FailureRate, r.FailureLo, r.FailureHi, r.Trials)
}

func referenceCase(t *testing.T, row testkit.Row) rareCase {
	var edges []graph.Edge
	nodes := uint32(0)
	for _, text := range strings.Fields(row["edges"]) {
		var e graph.Edge
		must(fmt.Sscanf(text, "%d-%d", &e.U, &e.V))
		edges, nodes = append(edges, e), max(nodes, e.U+1, e.V+1)
	}
	grid := floodOn(must(graph.FromEdges(int(nodes), edges)))
	if row["protocol"] != "flood" {
		grid.Protocols = seriesOf(row["protocol"] + "=" + row["param"])
	}
	grid.Loss, grid.Crash = []float64{row.Float(t, "loss")}, []float64{row.Float(t, "crash")}
	name := fmt.Sprintf("%s %s=%s loss=%s crash=%s", row["graph"], row["protocol"], row["param"], row["loss"], row["crash"])
	return rareCase{name, grid, row.Float(t, "failure_rate")}
}

// checkRareCoverage fails unless the interval holds the true rate for enough seeds, and their mean is within four standard errors of it.
func checkRareCoverage(t *testing.T, c rareCase, seeds, enough int) {
	t.Run(c.name, func(t *testing.T) {
		t.Parallel()
		const lastDigit = 5e-7 // of the table
		var covered, trials int
		var rates []float64
		for seed := range uint64(seeds) {
			r := c.run(t, Options{Seed: seed, Threads: 1})
			if r.FailureLo*(1-lastDigit) <= c.want && c.want <= r.FailureHi*(1+lastDigit) {
				covered++
			}
			if r.FailureHi-r.FailureLo > 0.2*r.FailureRate {
				t.Errorf("seed %d gives %s, which is not within 10%%", seed, describeRate(r))
			}
			trials, rates = trials+int(r.Trials), append(rates, r.FailureRate)
		}
		mean, deviation := stat.MeanStdDev(rates, nil)
		t.Logf("covers in %d of %d; mean %.4f and deviation %.4f of the true rate; %d trials", covered, seeds, mean/c.want, deviation/c.want, trials/seeds)
		if covered < enough {
			t.Errorf("the interval holds %g for %d of %d seeds, want %d", c.want, covered, seeds, enough)
		}
		testkit.Near(t, "the mean rate", mean, c.want, 4*stat.StdErr(deviation, float64(seeds))+1e-3*c.want)
	})
}

// A 95% interval misses for more than 6 seeds of 30 in one row of 1,700.
func TestRareRatesMatchExactOnes(t *testing.T) {
	for _, row := range testkit.Reference(t, "rare.tsv") {
		checkRareCoverage(t, referenceCase(t, row), 30, 24)
	}
}

func TestRareIntervalsCover(t *testing.T) {
	seeds, enough := 30, 24
	if *deep {
		seeds, enough = 200, 186
	}
	for _, c := range []rareCase{ringCase(), clustersCase(), hubCase(), strandedCase(), hiddenNodeCase()} {
		checkRareCoverage(t, c, seeds, enough)
	}
}

// agree allows so many standard errors of the difference, taken from the two intervals.
func agree(errors, a, aLo, aHi, b, bLo, bHi float64) bool {
	if a > b {
		return a-b <= errors/1.96*math.Hypot(a-aLo, bHi-b)
	}
	return b-a <= errors/1.96*math.Hypot(aHi-a, b-bLo)
}

func ratesAgree(a, b Result) bool {
	return agree(4, a.FailureRate, a.FailureLo, a.FailureHi, b.FailureRate, b.FailureLo, b.FailureHi)
}

// randomPoint has a small graph, and any of the options that Options.Rare serves. With coarse
// chances, whatever can fail does so often enough to count.
func randomPoint(random *rand.Rand, coarse bool) (Grid, Options) {
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	nodes := 3 + random.IntN(14)
	if coarse {
		nodes = 2 + random.IntN(4)
	}
	var edges []graph.Edge
	for u := range uint32(nodes) {
		for v := range uint32(nodes) {
			if u != v && random.IntN(nodes+4) < 7 {
				edges = append(edges, graph.Edge{U: u, V: v})
			}
		}
	}
	g := must([]func(int, ...[]graph.Edge) (*graph.Graph, error){graph.FromEdges, graph.FromArcs}[random.IntN(2)](nodes, edges))
	chances := []float64{0, 0.01, 0.05, 0.3}
	faults := []string{"0", "0", "0.003", "0.05"}
	if coarse {
		chances, faults = []float64{0, 0, 0, 0.5, 1}, []string{"0", "0", "0", "0", "0", "0.5"}
	}
	g = withLinkValue(g, func(int, int) float64 { return chances[random.IntN(len(chances))] })
	own := make([]float64, nodes)
	for v := range own {
		own[v] = chances[random.IntN(len(chances))]
	}
	g = must(g.WithNodeAttribute(graph.Attribute{Name: "y", Numbers: own}))

	rules := []*kernels.Protocol{
		must(kernels.ParseRule("byLink=edge:1-link.x")), must(kernels.ParseRule("byNode=relay:1-u.y")), must(kernels.ParseRule("most=fanout:du-c")),
	}
	protocol := pick("flood", "pe=0.9", "pine=5", "pisb=6", "pb=0.95", "balanced=12", "ff=4", "ff=5.5", "most=1", "most=0.02", "byLink", "byNode")
	if coarse {
		protocol = pick("flood", "pine=2", "pisb=2", "ff=1", "ff=2", "ff=1.5", "most=1", "byLink", "byNode")
	}
	grid := Grid{Topologies: []*Topology{Fixed("graph", g)}, Protocols: must(ParseProtocols(protocol, rules...)), Axes: map[string]string{
		"loss": pick(faults...), "crash": pick(faults...), "silent": pick(faults...), "repeats": pick("1", "1", "2"), "flood_hops": pick("0", "1"),
	}}
	for _, axis := range [][2]string{{"link_loss", "link.x"}, {"node_crash", "u.y"}, {"node_silent", "u.y"}, {"sources", "2"}} {
		if random.IntN(4) == 0 {
			grid.Axes[axis[0]] = axis[1]
		}
	}
	opts := Options{Seed: random.Uint64(), PerNode: true}
	switch random.IntN(5) {
	case 0:
		opts.Source = "1"
	case 1:
		opts.Source, opts.MoreSources = "1", []string{"0"}
	}
	return grid, opts
}

func TestRareRatesAgreeWithCountingUnderEveryOption(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	const forThousandsOfNodes = 5
	sharp := 0
	for range 200 {
		grid, opts := randomPoint(random, false)
		counting := opts
		counting.Trials = 1_000_000
		opts.Rare, opts.Precision, opts.MaxTrials = true, 0.03, 8192
		counted, estimated := runOne(t, grid, counting), runOne(t, grid, opts)
		what := fmt.Sprintf("%s from %q, seed %d", counted.inner().Describe(), opts.Source, opts.Seed)
		if !ratesAgree(counted, estimated) {
			t.Errorf("%s: %s, and by counting %s", what, describeRate(estimated), describeRate(counted))
		}
		if counted.Failures > 500 && counted.FailureRate < 0.1 {
			sharp++
		}
		for _, a := range counted.Nodes {
			for _, b := range estimated.Nodes {
				if a.ID == b.ID && !agree(forThousandsOfNodes, a.MissRate, a.MissLo, a.MissHi, b.MissRate, b.MissLo, b.MissHi) {
					t.Errorf("%s: node %+v, and by counting %+v", what, b, a)
				}
			}
		}
	}
	if sharp < 50 {
		t.Errorf("only %d points were both rare and counted well", sharp)
	}
}

func TestARateIsExactlyZeroJustWhereNoTrialCanFail(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	zeros := 0
	const points = 600
	for range points {
		grid, opts := randomPoint(random, true)
		opts.PerNode, opts.Trials = false, 200_000
		counted := runOne(t, grid, opts)
		opts.Rare, opts.Trials, opts.MaxTrials = true, 32, 32
		estimated := runOne(t, grid, opts)
		if (estimated.FailureHi == 0) != (counted.Failures == 0) {
			t.Errorf("%s from %q: %s, and %d trials failed", counted.inner().Describe(), opts.Source, describeRate(estimated), counted.Failures)
		}
		if estimated.FailureHi == 0 {
			zeros++
		}
	}
	if zeros < points/10 || zeros > points*9/10 {
		t.Errorf("%d of %d points cannot fail, which tests little", zeros, points)
	}
}

// lossyOneWayGraph has arcs that lose up to a tenth of their messages, each at its own rate.
func lossyOneWayGraph() *Topology {
	random := rand.New(rand.NewPCG(5, 6))
	g := must(must(graph.ParseGenerators("kout:n=300,k=12"))[0].GenerateDirected(context.Background(), 1, 0))
	return Fixed("one way", withLinkValue(g, func(int, int) float64 { return random.Float64() / 10 }))
}

var deep = flag.Bool("deep", false, "try rare rates on 200 seeds, and against counting near 1e-6, which takes many minutes")

func TestRareRatesAgreeWithCountingOnLargerGraphs(t *testing.T) {
	yardstick := func(name string) func(*testing.T) *Topology {
		return func(t *testing.T) *Topology { return readYardstick(t, name) }
	}
	lightning := func(t *testing.T) *Topology {
		return readGraph(t, filepath.Join(testkit.Corpus(t), "lightning-mainnet-2018.xml.gz"), graphfile.Options{LargestComponent: true})
	}
	// A flood has its loss after a slash.
	for _, c := range []struct {
		name            string
		topology        func(*testing.T) *Topology
		linkLoss        string
		protocols, deep string
	}{
		{"er", yardstick("er"), "", "flood/0.07 ff=14.9 pe=0.93 pisb=14.9 pine=9.7 pb=0.93 balanced=14", "pine=11.7 ff=14.999"},
		{"rgg", yardstick("rgg"), "", "flood/0.02 ff=10 pe=0.98 pisb=11 pine=10 pb=0.98 balanced=14", "pisb=13 pe=0.998"},
		{"ba", yardstick("ba"), "", "flood/0.15 ff=17.9 pe=0.85 pisb=17.9 pine=11 pb=0.85 balanced=13.5", "balanced=18 pb=0.925"},
		{"lightning", lightning, "", "flood/1e-6 ff=500.97 pe=0.999999 pisb=500.8 pine=300 pb=0.999998 balanced=600", "pine=498 flood/1e-8"},
		{"one way", func(*testing.T) *Topology { return lossyOneWayGraph() }, "link.x", "flood/0.1 ff=11 pe=0.9 pisb=11 pine=9 pb=0.9 balanced=15", "flood"},
	} {
		if *deep {
			c.protocols = c.deep
		}
		for _, text := range strings.Fields(c.protocols) {
			t.Run(c.name+" "+text, func(t *testing.T) {
				t.Parallel()
				protocol, loss, _ := strings.Cut(text, "/")
				grid := Grid{Topologies: []*Topology{c.topology(t)}, Protocols: seriesOf(protocol), Axes: map[string]string{"loss": cmp.Or(loss, "0")}}
				if c.linkLoss != "" {
					grid.Axes["link_loss"] = c.linkLoss
				}
				compareWithCounting(t, grid)
			})
		}
	}
}

func compareWithCounting(t *testing.T, grid Grid) {
	const failures = 150
	estimated := runOne(t, grid, Options{Seed: 1, Rare: true, Threads: 1})
	if estimated.FailureRate > 1e-3 || estimated.FailureRate < 1e-6 {
		t.Fatalf("%s is not between 1e-3 and 1e-6", describeRate(estimated))
	}
	counted := runOne(t, grid, Options{Seed: 2, Trials: int64(failures / estimated.FailureRate), Threads: 1})
	t.Logf("%s, and by counting %s", describeRate(estimated), describeRate(counted))
	if !ratesAgree(counted, estimated) {
		t.Errorf("%s, and by counting %s", describeRate(estimated), describeRate(counted))
	}
}
