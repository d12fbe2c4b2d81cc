package sweep_test

import (
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/kernels"
	"github.com/hearsay-sim/hearsay/sweep"
)

// tuneGrid takes a generator, and protocols by name or as rules of the form KIND:EXPR.
func tuneGrid(t *testing.T, spec string, protocols ...string) sweep.Grid {
	t.Helper()
	generators, err := graph.ParseGenerators(spec)
	if err != nil {
		t.Fatal(err)
	}
	grid := sweep.Grid{Topologies: []*sweep.Topology{sweep.Generated(generators[0], false)}}
	for _, name := range protocols {
		protocol, err := kernels.Lookup(name)
		if strings.Contains(name, ":") {
			protocol, err = kernels.ParseRule("rule=" + name)
		}
		if err != nil {
			t.Fatal(err)
		}
		grid.Protocols = append(grid.Protocols, sweep.Series{Protocol: protocol})
	}
	return grid
}

// pathOfFive has nodes 0 to 4 in a row. From node 0, three nodes must pass the message on.
func pathOfFive(t *testing.T, protocols ...string) sweep.Grid {
	t.Helper()
	g, err := graph.FromEdges(5, []graph.Edge{{U: 0, V: 1}, {U: 1, V: 2}, {U: 2, V: 3}, {U: 3, V: 4}})
	if err != nil {
		t.Fatal(err)
	}
	grid := tuneGrid(t, "complete:n=2", protocols...)
	grid.Topologies = []*sweep.Topology{sweep.Fixed("path", g)}
	return grid
}

func cube(x float64) float64 { return x * x * x }

func tryTuning(ctx context.Context, grid sweep.Grid, target float64, opts sweep.Options) ([]sweep.Result, error) {
	for i, series := range grid.Protocols {
		if series.Protocol.HasParam() {
			grid.Protocols[i].Params = []float64{0, 1} // both ignored
		}
	}
	points, err := grid.Points(ctx, opts)
	if err != nil {
		return nil, err
	}
	return sweep.Tune(ctx, points, target, opts)
}

func tune(t *testing.T, grid sweep.Grid, target float64, opts sweep.Options) []sweep.Result {
	t.Helper()
	results, err := tryTuning(t.Context(), grid, target, opts)
	if err != nil {
		t.Fatal(err)
	}
	for _, r := range results {
		if r.ReliabilityLo < target {
			t.Errorf("%s=%g has a lower bound of %g", r.Protocol.Name(), r.Param, r.ReliabilityLo)
		}
	}
	return results
}

func TestTuneComesCloseOnAPath(t *testing.T) {
	for seed := range uint64(40) {
		p := tune(t, pathOfFive(t, "pb"), 0.99, sweep.Options{Seed: seed, Source: "0"})[0].Param
		if p < 0.9966 || p > 0.998 {
			t.Errorf("seed %d: pb=%g", seed, p)
		}
	}
}

// Small samples make the search noisy, which is where a biased confirmation would show.
func TestTunedSettingsRarelyMiss(t *testing.T) {
	const seeds = 400
	for _, trials := range []int64{600, 10_000} {
		misses, meanFailure := 0, 0.0
		for seed := range uint64(seeds) {
			p := tune(t, pathOfFive(t, "pb"), 0.99, sweep.Options{Seed: seed, Source: "0", Trials: trials, Threads: 1})[0].Param
			meanFailure += (1 - p*p*p) / seeds
			if p*p*p < 0.99 {
				misses++
			}
		}
		t.Logf("%d trials: %d of %d miss; the mean failure rate is %.4f", trials, misses, seeds, meanFailure)
		if misses > seeds/20 {
			t.Errorf("%d trials: %d of %d tuned settings miss their target", trials, misses, seeds)
		}
		if trials == 10_000 && meanFailure < 0.006 {
			t.Errorf("the mean failure rate is %g: the settings are needlessly safe", meanFailure)
		}
	}
}

func TestTuneFollowsRulesOfAnyShape(t *testing.T) {
	for rule, chance := range map[string]func(c float64) float64{
		"relay:c":                   func(c float64) float64 { return c },
		"relay:1-c":                 func(c float64) float64 { return 1 - c },
		"relay:1/(1+c)":             func(c float64) float64 { return 1 / (1 + c) },
		"edge:c/1000":               func(c float64) float64 { return c / 1000 },
		"edge:1-abs(c-7)":           func(c float64) float64 { return 1 - math.Abs(c-7) },
		"relay:floor(c)/500":        func(c float64) float64 { return math.Floor(c) / 500 },
		"relay:c<0.5 ? sqrt(-1) :c": func(c float64) float64 { return c },
	} {
		results, err := tryTuning(t.Context(), pathOfFive(t, rule), 0.9, sweep.Options{Source: "0"})
		if err != nil {
			t.Errorf("%s: %v", rule, err)
		} else if reliability := cube(chance(results[0].Param)); reliability < 0.9 || reliability > 0.92 {
			t.Errorf("%s: c=%g has reliability %g", rule, results[0].Param, reliability)
		}
	}
}

func TestTuneFindsTheCheapestStepOfARule(t *testing.T) {
	opts := sweep.Options{Graphs: 1, Trials: 4000}
	for _, rule := range []string{"relay:du >= c ? 1 : 0", "fanout:floor(c)", "edge:floor(c)/dv", "fanout:floor(c/4*sqrt(du))"} {
		grid := tuneGrid(t, "ba:n=60,m=3", rule)
		for c := 1.0; c <= 24; c++ {
			grid.Protocols[0].Params = append(grid.Protocols[0].Params, c)
		}
		points, err := grid.Points(t.Context(), opts)
		if err != nil {
			t.Fatal(err)
		}
		steps, err := sweep.Collect(t.Context(), points, opts)
		if err != nil {
			t.Fatal(err)
		}
		for _, target := range []float64{0.5, 0.9, 0.98} {
			got := tune(t, grid, target, opts)[0]
			for _, step := range steps {
				if 1-step.ReliabilityLo < 0.6*(1-target) && step.Messages < 0.999*got.Messages {
					t.Errorf("%s at %g: c=%g spends %g, but c=%g would do with %g", rule, target, got.Param, got.Messages, step.Param, step.Messages)
				}
			}
		}
	}
}

func TestTuneRanksAllProtocolsOnAnEnsemble(t *testing.T) {
	grid, opts := tuneGrid(t, "er:n=200,degree=12", "flood", "ff", "pe", "pisb", "pine", "pb", "balanced"), sweep.Options{Seed: 1, Graphs: 100, Trials: 128}
	results := tune(t, grid, 0.95, opts)
	var names []string
	var points []sweep.Point
	var fanouts []float64
	for i, r := range results {
		names, points = append(names, r.Protocol.Name()), append(points, r.Point)
		if i > 0 && r.Messages < results[i-1].Messages || r.Model.Name == "" {
			t.Errorf("result %d is out of order or has no model: %+v", i, r)
		}
		if r.Protocol.Name() == "ff" {
			fanouts = append(fanouts, r.Param)
		}
	}
	if len(names) != 8 || !slices.Equal(names[:2], []string{"balanced", "pine"}) || names[7] != "flood" {
		t.Fatalf("the ranking is %v", names)
	}
	if fanouts[1] != math.Ceil(fanouts[0]) {
		t.Errorf("the fanouts are %v", fanouts)
	}

	checks, err := sweep.Collect(t.Context(), points, sweep.Options{Seed: 2, Graphs: 600, Trials: 128})
	if err != nil {
		t.Fatal(err)
	}
	for _, r := range checks {
		whole := r.Param == math.Ceil(r.Param)
		if r.ReliabilityHi < 0.95 || !whole && r.ReliabilityLo > 0.985 {
			t.Errorf("on other graphs, %s=%g has reliability %g", r.Protocol.Name(), r.Param, r.Reliability)
		}
	}

	opts.Threads = 1
	if again := tune(t, grid, 0.95, opts); !slices.EqualFunc(again, results, func(a, b sweep.Result) bool { return a.Point == b.Point && a.Failures == b.Failures }) {
		t.Error("one thread gives other results")
	}
}

func TestTuneUnderOptions(t *testing.T) {
	for name, c := range map[string]struct {
		change      func(*sweep.Grid)
		reliability func(p float64) float64
		modelled    bool
	}{
		"flood hops": {func(g *sweep.Grid) { g.FloodHops = []int{3} }, func(p float64) float64 { return p }, false},
		"no flood":   {func(g *sweep.Grid) { g.FloodHops = []int{0} }, func(p float64) float64 { return math.Pow(p, 4) }, true},
		"ttl":        {func(g *sweep.Grid) { g.TTL = []int{4} }, cube, false},
		"silent":     {func(g *sweep.Grid) { g.Silent = []float64{0.01} }, func(p float64) float64 { return cube(0.99 * p) }, true},
		"repeats": {func(g *sweep.Grid) { g.Loss, g.Repeats = []float64{0.1}, []int{2} },
			func(p float64) float64 { return 0.99 * cube(0.99*p) }, true},
	} {
		grid := pathOfFive(t, "pe")
		c.change(&grid)
		r := tune(t, grid, 0.9, sweep.Options{Source: "0"})[0]
		if got := c.reliability(r.Param); got < 0.9 || got > 0.92 || c.modelled != (r.Model.Name != "") {
			t.Errorf("%s: pe=%g has reliability %g and model %q", name, r.Param, got, r.Model.Name)
		}
	}
}

func TestTuneSpendsNothingWhereTheSourceReachesAll(t *testing.T) {
	for _, r := range tune(t, tuneGrid(t, "complete:n=10", "pe", "ff", "pine"), 0.99, sweep.Options{}) {
		if r.Param != 0 {
			t.Errorf("%s=%g", r.Protocol.Name(), r.Param)
		}
	}
}

func TestTuneSaysWhatItCannotDo(t *testing.T) {
	lossy, limited := pathOfFive(t, "pb"), pathOfFive(t, "pb")
	lossy.Loss, limited.TTL = []float64{0.1}, []int{3}
	for _, c := range []struct {
		grid   sweep.Grid
		target float64
		opts   sweep.Options
		kind   error
		want   string
	}{
		{lossy, 0.99, sweep.Options{}, sweep.ErrUnmet, "even flooding misses 0.99"},
		{lossy, 0.6561, sweep.Options{}, sweep.ErrUnmet, "even flooding cannot be certified"},
		{limited, 0.5, sweep.Options{}, sweep.ErrUnmet, "even flooding misses"},
		{pathOfFive(t, "relay:min(c,0.5)"), 0.9, sweep.Options{}, sweep.ErrUnmet, "rule, at its most generous (0.5), misses"},
		{pathOfFive(t, "fanout:1"), 0.9, sweep.Options{}, sweep.ErrUnmet, "rule misses"},
		{pathOfFive(t, "relay:sqrt(-1-c)"), 0.9, sweep.Options{}, sweep.ErrInput, "NaN"},
		{pathOfFive(t, "pb"), 0.999, sweep.Options{Trials: 1000}, sweep.ErrInput, "1000 trials cannot certify"},
		{limited, 0.999999999, sweep.Options{}, sweep.ErrInput, "raise Options.MaxTrials"},
		{pathOfFive(t, "pb"), 1, sweep.Options{}, sweep.ErrInput, "below 1"},
		{pathOfFive(t, "pb"), math.NaN(), sweep.Options{}, sweep.ErrInput, "above 0"},
		{pathOfFive(t, "pb"), 99.9, sweep.Options{}, sweep.ErrInput, "write 0.999"},
	} {
		c.opts.Source = "0"
		if _, err := tryTuning(t.Context(), c.grid, c.target, c.opts); !errors.Is(err, c.kind) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestTuneNotesWhatItLeavesOut(t *testing.T) {
	grid := pathOfFive(t, "pb", "fanout:1")
	grid.Loss = []float64{0, 0.5}
	var notes []string
	results := tune(t, grid, 0.9, sweep.Options{Source: "0", Notify: func(note string) { notes = append(notes, note) }})
	if len(results) != 1 || len(notes) != 3 || !strings.Contains(notes[2], "contradict the model") ||
		!strings.Contains(notes[0], "rule misses") || !strings.Contains(notes[1], "loss=0.5: even flooding") {
		t.Errorf("%d results, with the notes %q", len(results), notes)
	}
}

func TestTuneStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	opts := sweep.Options{Progress: func(p sweep.Progress) {
		if p.Trials > 25_000 { // past flooding, into the search
			cancel()
		}
	}}
	if _, err := tryTuning(ctx, tuneGrid(t, "er:n=1000,p=0.014", "pine", "pe"), 0.9, opts); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestTuneResumesFromItsFolder(t *testing.T) {
	opts := sweep.Options{Source: "0", Dir: t.TempDir(), Publish: true}
	first := tune(t, pathOfFive(t, "pb"), 0.9, opts)[0]
	opts.Backend = idleBackend{}
	if again := tune(t, pathOfFive(t, "pb"), 0.9, opts)[0]; again.Param != first.Param || again.Failures != first.Failures {
		t.Errorf("got %+v, and then %+v", first, again)
	}
	if _, err := os.Stat(filepath.Join(opts.Dir, "report.html")); err != nil {
		t.Error(err)
	}
}

// An idleBackend fails any run that needs a trial.
type idleBackend struct{ kernels.Twin }

func (idleBackend) Run(context.Context, []kernels.Job) ([]*kernels.Tally, error) {
	return nil, errors.New("a trial was run again")
}
