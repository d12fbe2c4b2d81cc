package report

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/schedule/scheduletest"
	"github.com/hearsay-sim/hearsay/internal/values"
	"github.com/hearsay-sim/hearsay/internal/version"
	"github.com/hearsay-sim/hearsay/kernels"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func list(text string) []float64 { return must(values.Parse(text)) }

// gridOf takes generators and protocols as the command line does.
func gridOf(spec string, protocols ...string) experiment.Grid {
	var grid experiment.Grid
	for _, generator := range must(graph.ParseGenerators(spec)) {
		grid.Topologies = append(grid.Topologies, experiment.Generated(generator, false))
	}
	for _, protocol := range protocols {
		name, params, ok := strings.Cut(protocol, "=")
		series := experiment.Series{Protocol: must(kernels.Lookup(name))}
		if ok {
			series.Params = list(params)
		}
		grid.Protocols = append(grid.Protocols, series)
	}
	return grid
}

func vary(grid *experiment.Grid, name, text string) {
	axis := experiment.FindAxis(name)
	grid.Add(axis, must(axis.Parse(text)))
}

func simulate(t *testing.T, grid experiment.Grid, opts experiment.Options) Run {
	t.Helper()
	points := must(grid.Expand(opts))
	return Run{Command: "hearsay sweep", Results: must(scheduletest.Collect(t.Context(), points, opts)), Options: opts, Points: len(points)}
}

// invent gives a grid smooth made-up results, for tests of layout alone.
func invent(t *testing.T, grid experiment.Grid) Run {
	t.Helper()
	var run Run
	for _, p := range must(grid.Expand(experiment.Options{})) {
		nodes, _ := p.Topology.Size()
		failure := -math.Expm1(-float64(nodes) * math.Exp(-p.Param*(1-p.Loss)*(1+float64(len(p.Protocol.Name()))/10)))
		run.Results = append(run.Results, experiment.Result{
			Point: p, Trials: 100_000, Failures: uint64(failure * 100_000), Messages: p.Param, Coverage: 1 - failure/100, Latency: 4 + 9/(1+p.Param),
			Reliability: 1 - failure, ReliabilityLo: max(1-1.1*failure-4e-5, 0), ReliabilityHi: 1 - 0.9*failure,
			CoverageByHop: []float64{0.001, 0.1, 0.8, 1}, Model: experiment.Prediction{Name: "per-node", Reliability: 1 - failure},
		})
	}
	run.Points = len(run.Results)
	return run
}

func render(t *testing.T, run Run) string {
	t.Helper()
	var page bytes.Buffer
	if err := Build(run).Write(&page); err != nil {
		t.Fatal(err)
	}
	for _, junk := range []string{"NaN", "Inf", "%!", "ZgotmplZ"} {
		if strings.Contains(page.String(), junk) {
			t.Errorf("the page holds %q", junk)
		}
	}
	return page.String()
}

func blocks(run Run, id string) []Block {
	sections := Build(run).Sections
	return sections[slices.IndexFunc(sections, func(s Section) bool { return s.ID == id })].Blocks
}

func TestRankingComesFirstAndGoesByTheLowerBound(t *testing.T) {
	run := invent(t, gridOf("er:n=1000,p=0.014", "ff=1,2", "pine=1,2,3", "pisb=1,2"))
	for i, r := range [][3]float64{{9, 0.995, 0.992}, {11, 0.9999, 0.9995}, {5, 0.9, 0.88}, {7, 0.992, 0.989}, {8, 0.995, 0.99}, {2, 0.5, 0.4}, {3, 0.8, 0.7}} {
		run.Results[i].Messages, run.Results[i].Reliability, run.Results[i].ReliabilityLo = r[0], r[1], r[2]
	}
	var got []string
	for _, row := range Build(run).Sections[0].Blocks[0].Table.Rows {
		got = append(got, strings.Join([]string{row[0], row[1], row[2], row[7], row[8]}, "|"))
	}
	if want := []string{"1|pine=3|8.00|pine=2, 7.00 messages|–", "2|ff=1|9.00|–|ff=2, 11.00 messages", "–|pisb=2|3.00|–|–"}; !slices.Equal(got, want) {
		t.Errorf("the ranking is %q, want %q", got, want)
	}
}

func TestCurvesRunAlongTheAxisThatVaries(t *testing.T) {
	lossy := gridOf("regular:n=100,d=4,6", "flood")
	vary(&lossy, "loss", "0:0.5:0.1")
	crossed := gridOf("er:n=1000,p=0.014", "pine=4:9:1", "ff=4:9:1", "pisb=4:9:1")
	vary(&crossed, "loss", "0,0.1,0.2")
	for _, c := range []struct {
		grid                 experiment.Grid
		heading, legend, x   string
		panels, heatMapCount int
	}{
		{gridOf("er:n=1000,p=0.014", "pine=4:9:1", "flood"), "er:n=1000,p=0.014", "pine, flood", "messages per node", 1, 0},
		{gridOf("er:n=1000,p=0.014", "pine=7"), "er:n=1000,p=0.014", "pine", "messages per node", 1, 0},
		{gridOf("er:n=100,1000,10000,degree=14", "pine=7,9"), "er:degree=14", "pine=7, pine=9", "n", 1, 1},
		{lossy, "regular:n=100", "flood d=4, flood d=6", "loss", 1, 1},
		{crossed, "er:n=1000,p=0.014, loss=0", "pine, ff, pisb", "messages per node", 3, 3},
	} {
		run := invent(t, c.grid)
		render(t, run)
		curves := blocks(run, "curves")
		var labels []string
		for _, swatch := range curves[0].Legend {
			labels = append(labels, swatch.Label)
		}
		heatMaps := 0
		for _, block := range blocks(run, "heat") {
			heatMaps += len(block.Figures)
		}
		if legend := strings.Join(labels, ", "); curves[0].Heading != c.heading || legend != c.legend || len(curves) != c.panels || heatMaps != c.heatMapCount {
			t.Errorf("%d panels and %d heat maps, first %q with %q; want %+v", len(curves), heatMaps, curves[0].Heading, legend, c)
		}
		if !bytes.Contains(curves[0].Figures[0].Drawing.SVG(), []byte(">"+c.x+"<")) {
			t.Errorf("%s: the x axis is not %s", c.heading, c.x)
		}
	}
}

func hugeRun(t *testing.T) Run {
	grid := gridOf("er:n=1000:10000:1000,degree=20", "pine=0.2:20:0.2", "ff=0.2:20:0.2", "pisb=0.2:20:0.2", "balanced=0.2:20:0.2")
	vary(&grid, "loss", "0:0.48:0.02")
	return invent(t, grid)
}

func TestHugeGridsGiveSmallPages(t *testing.T) {
	for _, run := range []Run{
		hugeRun(t),
		invent(t, gridOf("er:n=1000,p=0.014", "pine=0.001:100:0.001")),
		invent(t, gridOf("er:n=1001:101000:1,degree=20", "pine=9")),
	} {
		page := render(t, run)
		t.Logf("%d points make %d bytes", len(run.Results), len(page))
		if len(run.Results) != 100_000 || len(page) > 1_000_000 || !strings.Contains(page, "Shown are 500 of the 100,000 points") {
			t.Errorf("%d points make %d bytes", len(run.Results), len(page))
		}
	}
}

func TestPartialRunsAreMarked(t *testing.T) {
	run := invent(t, gridOf("er:n=1000,p=0.014", "pine=1:10:1"))
	if page := render(t, run); strings.Contains(strings.ToLower(page), "partial") {
		t.Error("a whole run is marked as partial")
	}
	for _, finished := range []int{9, 1, 0} {
		run.Results = run.Results[:finished]
		if want := fmt.Sprintf("Partial run: %d of 10 points", finished); !strings.Contains(render(t, run), want) {
			t.Errorf("the page lacks %q", want)
		}
	}
}

func TestWeakestNodesAndTheirMap(t *testing.T) {
	for spec, maps := range map[string]int{"rgg:n=100,degree=12": 1, "rgg:n=3000,degree=20": 1, "ba:n=100,m=3": 0} {
		run := simulate(t, gridOf(spec, "pe=0.5"), experiment.Options{Graphs: 1, Trials: 500, PerNode: true})
		block, worst := blocks(run, "nodes")[0], run.Results[0].Nodes[0]
		if row := block.Table.Rows[0]; row[0] != worst.ID || row[2] != percent(worst.MissRate) || len(block.Figures) != maps {
			t.Errorf("%s: %d maps, and the first row is %q, for %+v", spec, len(block.Figures), row, worst)
		}
		if page := render(t, run); len(page) > 400_000 || !strings.Contains(page, "Coverage by hop") {
			t.Errorf("%s: the page has %d bytes", spec, len(page))
		}
	}
}

func TestExtremeResultsStillDraw(t *testing.T) {
	grid := gridOf("grid:w=6,h=2", "pe=0,1", "ff=0,1e300", "flood")
	vary(&grid, "loss", "0,1")
	vary(&grid, "crash", "0,1")
	vary(&grid, "ttl", "none,1,1000")
	for _, trials := range []int64{1, 10_000} {
		page := render(t, simulate(t, grid, experiment.Options{Trials: trials, PerNode: true}))
		if strings.Contains(page, "<td>100%") || strings.Contains(page, "100.0%") {
			t.Error("a table shows a bare 100%")
		}
	}
}

func TestPercentagesKeepTheirDistanceFromTheEnds(t *testing.T) {
	for share, want := range map[float64]string{
		0: "0%", 1: "100%", 0.5: "50.0%", 0.95: "95.0%", 0.99: "99.0%", 0.9996: "99.960%", 0.9999999: "99.999990%", 0.00012: "0.012%",
	} {
		if got := percent(share); got != want {
			t.Errorf("%v is %s, want %s", share, got, want)
		}
	}
	if got := interval(0.98999, 0.99001); got != "98.9 to 99.01%" {
		t.Errorf("an interval is not rounded outwards: %s", got)
	}
}

func TestTheReaderCanPickEachPointsNodes(t *testing.T) {
	grid := gridOf("rgg:n=80,a=10,b=10,rho=2.5", "flood")
	vary(&grid, "loss", "0,0.2")
	vary(&grid, "ttl", "4,6,none")
	run := simulate(t, grid, experiment.Options{Seed: 1, Graphs: 1, Trials: 500, PerNode: true})
	offered := blocks(run, "nodes")
	if len(offered) != len(run.Results) {
		t.Fatalf("%d of %d points are offered", len(offered), len(run.Results))
	}
	for i, block := range offered {
		r := &run.Results[i]
		switch {
		case block.Heading != r.Describe():
			t.Errorf("choice %d is %s", i, block.Heading)
		case r.Failures == 0 && !strings.HasPrefix(block.Text, "No node was missed"):
			t.Errorf("%s says %q", block.Heading, block.Text)
		case r.Failures > 0 && (block.Table.Rows[0][2] != missRate(r, r.Nodes[0]) || len(block.Figures) != 1):
			t.Errorf("%s shows %v, and %d maps", block.Heading, block.Table.Rows[0], len(block.Figures))
		}
	}

	many := simulate(t, gridOf("rgg:n=400,degree=12", "pe=0.3:0.8:0.005"), experiment.Options{Graphs: 1, Trials: 64, PerNode: true})
	if page := render(t, many); len(page) > 500_000 || !strings.Contains(page, "of the 101 points") {
		t.Errorf("the maps of 101 points make %d bytes, or the page does not say that some are left out", len(page))
	}
}

func TestThePageNamesItsNotesTableAndVersion(t *testing.T) {
	run := invent(t, gridOf("er:n=1000,p=0.014", "pine=7"))
	run.Notes, run.TableFile = []string{"raise Options.Graphs <now>"}, "results.csv"
	page := render(t, run)
	header, _, _ := strings.Cut(page, "<main>")
	if !strings.Contains(header, "raise --graphs &lt;now&gt;") || !strings.Contains(header, `href="results.csv"`) {
		t.Errorf("the header is %s", header)
	}
	if !strings.Contains(page, "Hearsay "+version.String()) {
		t.Error("the page lacks the version")
	}
}
