package sweep

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/folder/store"
	"github.com/hearsay-sim/hearsay/kernels"
)

func folderResults(t *testing.T, dir string) []Result {
	return must(must(Open(t.Context(), dir)).Results(t.Context()))
}

// Each attempt cuts the trials in its own way and fails after a few calls.
func TestResumeInSmallSteps(t *testing.T) {
	points := mixedGrid(t)
	random := rand.New(rand.NewPCG(5, 5))
	for _, opts := range samples {
		want := must(Collect(t.Context(), points, opts))
		opts.Dir = t.TempDir()
		var saved uint64
		sawPartial := false
		for attempt := 0; ; attempt++ {
			backend, last := newSpy(1, []float64{1e4, 1e5, 1e6}[random.IntN(3)], 32<<random.IntN(3)), 2+random.Int64N(12)
			backend.before = func(call int64, _ []kernels.Job) error {
				if call >= last {
					return errors.New("pre-empted")
				}
				return nil
			}
			opts.Backend, opts.Threads = backend, 1
			got, err := Collect(t.Context(), points, opts)
			status := must(Open(t.Context(), opts.Dir)).Status()
			if status.Trials != saved+uint64(backend.trials.Load()) {
				t.Fatalf("attempt %d ran %d trials, and the folder went from %d to %d", attempt, backend.trials.Load(), saved, status.Trials)
			}
			saved, sawPartial = status.Trials, sawPartial || status.Started > 0
			if err == nil {
				sameResults(t, "resumed", got, want)
				break
			}
		}
		sameResults(t, "read back", folderResults(t, opts.Dir), want)
		if !sawPartial {
			t.Error("no attempt stopped within a point")
		}
	}
}

func TestLargerGridReusesPoints(t *testing.T) {
	topology := generated("er:n=40,degree=6")
	opts := Options{Graphs: 3, Trials: 100, Dir: t.TempDir()}
	must(Collect(t.Context(), pointsOf(t, opts, topology, "pine=3,5"), opts))
	must(Collect(t.Context(), pointsOf(t, opts, topology, "flood"), opts))

	backend := newSpy(1, 1e6, 32)
	larger := pointsOf(t, opts, topology, "pine=2:5:1", "flood")
	opts.Backend = backend
	got := must(Collect(t.Context(), larger, opts))
	sameResults(t, "the larger grid", got, must(Collect(t.Context(), larger, Options{Graphs: 3, Trials: 100})))
	if backend.trials.Load() != 2*300 {
		t.Errorf("%d trials ran for two new points of 300", backend.trials.Load())
	}
}

func TestPerNodeIsAddedToAFolder(t *testing.T) {
	opts := Options{Trials: 100, Dir: t.TempDir()}
	points := pointsOf(t, opts, drawn("rgg:n=30,degree=9"), "pine=3")
	must(Collect(t.Context(), points, opts))
	opts.PerNode = true
	want := must(Collect(t.Context(), points, opts))
	if len(want[0].Nodes) != 30 || want[0].Nodes[0].Position == nil {
		t.Fatalf("nodes are %v", want[0].Nodes)
	}
	opts.PerNode = false
	must(Collect(t.Context(), points, opts))
	sameResults(t, "read back", folderResults(t, opts.Dir), want)
}

func TestAnotherSampleIsRefused(t *testing.T) {
	type run struct {
		opts     Options
		file     string
		largest  bool
		ruleText string
	}
	start := func(r run) error {
		topologies := []*Topology{Generated(must(graph.ParseGenerators("er:n=20,p=0.5"))[0], r.largest), Fixed("mine", drawn(r.file).Graph())}
		grid := Grid{Topologies: topologies, Protocols: []Series{{Protocol: must(kernels.ParseRule(r.ruleText))}}}
		_, err := Collect(t.Context(), must(grid.Points(t.Context(), r.opts)), r.opts)
		return err
	}
	first := run{Options{Seed: 1, Trials: 40, Precision: 0.5, MaxTrials: 2000, Dir: t.TempDir()}, "grid:w=3,h=2", false, "r=relay:0.5"}
	if err := start(first); err != nil {
		t.Fatal(err)
	}
	want := folderResults(t, first.opts.Dir)
	for text, change := range map[string]func(*run){
		"Options.Seed 1, not 2":                     func(r *run) { r.opts.Seed = 2 },
		"Options.Trials 40, not 39":                 func(r *run) { r.opts.Trials = 39 },
		"Options.Graphs 50, not 7":                  func(r *run) { r.opts.Graphs = 7 },
		"Options.Source (none), not 0":              func(r *run) { r.opts.Source = "0" },
		"Options.Precision 0.5, not (none)":         func(r *run) { r.opts.Precision = 0 },
		"Options.MaxTrials 2000, not 3000":          func(r *run) { r.opts.MaxTrials = 3000 },
		"Options.LargestComponent false, not true":  func(r *run) { r.largest = true },
		"graph mine: 6 nodes and 7 edges (hash":     func(r *run) { r.file = "grid:w=2,h=3" },
		"the rule r=relay:0.5, not r=relay:0.5+0.1": func(r *run) { r.ruleText += "+0.1" },
	} {
		other := first
		change(&other)
		wantInputError(t, start(other), text)
	}
	sameResults(t, "after the refusals", folderResults(t, first.opts.Dir), want)

	same := first
	same.opts.Graphs = experiment.DefaultGraphs
	if err := start(same); err != nil {
		t.Errorf("spelling out a default: %v", err)
	}

	// Without a manifest to refuse it, another sample still finds no record to mix in.
	if err := os.Remove(filepath.Join(first.opts.Dir, "manifest.json")); err != nil {
		t.Fatal(err)
	}
	same.opts.Seed = 2
	if err := start(same); err != nil || rowText(folderResults(t, first.opts.Dir)[0]) == rowText(want[0]) {
		t.Errorf("another seed gave the first one's result, or %v", err)
	}
}

func TestShardsMergeToTheWhole(t *testing.T) {
	points := mixedGrid(t)
	for i, opts := range samples {
		want := must(Collect(t.Context(), points, opts))
		count := []int{2, 5, len(points) + 2}[i]
		var dirs []string
		for index := range count {
			opts.Shard, opts.Dir = Shard{index, count}, t.TempDir()
			must(Collect(t.Context(), points, opts))
			dirs = append(dirs, opts.Dir)
		}
		out := t.TempDir()
		if missing := must(Merge(t.Context(), out, slices.Delete(slices.Clone(dirs), 1, 2)...)).Status().Missing(); !slices.Equal(missing, []int{1}) {
			t.Errorf("missing shards are %v, want 1", missing)
		}
		merged := must(Merge(t.Context(), out, append(dirs, out)...))
		if status := merged.Status(); status.Duplicates == 0 || status.Trials != uint64(totalTrials(want)) {
			t.Errorf("status after merging twice is %+v", status)
		}
		sameResults(t, fmt.Sprint(count, " shards"), must(merged.Results(t.Context())), want)
		sameResults(t, "read back", folderResults(t, out), want)
	}
}

func TestOneShardHasOneProcess(t *testing.T) {
	points, opts := mixedGrid(t), samples[0]
	opts.Dir, opts.Shard = t.TempDir(), Shard{0, 2}
	inner, backend := opts, newSpy(1, 1e9, 32)
	backend.before = func(call int64, _ []kernels.Job) error {
		if call > 1 {
			return nil
		}
		if status := must(Open(context.Background(), inner.Dir)).Status(); !status.Shards[0].Running || status.Shards[1].Running {
			t.Errorf("status during shard 0 is %+v", status)
		}
		if _, err := Collect(t.Context(), points, inner); !errors.Is(err, store.ErrBusy) {
			t.Errorf("the same shard twice at once: %v", err)
		}
		inner.Shard.Index = 1
		_, err := Collect(t.Context(), points, inner)
		return err
	}
	opts.Backend = backend
	must(Collect(t.Context(), points, opts))
	sameResults(t, "two shards in one folder", folderResults(t, opts.Dir), must(Collect(t.Context(), points, samples[0])))
}

func TestPrepareAndEstimateRunNothing(t *testing.T) {
	points, opts := mixedGrid(t), samples[0]
	opts.Dir, opts.Shard = filepath.Join(t.TempDir(), "run"), Shard{1, 3}
	before := must(Estimate(t.Context(), points, opts))
	if _, err := os.Stat(opts.Dir); err == nil {
		t.Error("Estimate made the folder")
	}
	if missing := must(Prepare(t.Context(), points, opts)).Status().Missing(); !slices.Equal(missing, []int{0, 1, 2}) {
		t.Errorf("missing shards are %v", missing)
	}
	results := must(Collect(t.Context(), points, opts))
	if before.Points != len(results) || before.Trials != float64(totalTrials(results)) || !(before.Seconds > 0) {
		t.Errorf("forecast %+v for %d points of %d trials", before, len(results), totalTrials(results))
	}
	if after := must(Estimate(t.Context(), points, opts)); after.Finished != len(results) || after.Trials != 0 || after.Seconds != 0 {
		t.Errorf("forecast of a finished shard is %+v", after)
	}
}

func TestEditedManifestIsAnErrorNotAPanic(t *testing.T) {
	opts := Options{Graphs: 3, Trials: 10, Dir: t.TempDir()}
	must(Collect(t.Context(), pointsOf(t, opts, generated("er:n=20,p=0.5"), "pine=3"), opts))
	path := filepath.Join(opts.Dir, "manifest.json")
	good := string(must(os.ReadFile(path)))
	for _, edit := range [][3]string{
		{`"params"`, `"axes": {"wind": 3}, "params"`, "no axis"},
		{`"version": 3`, `"version": 4, "seed": "new"`, "use a newer hearsay"},
		{`"topology": 0`, `"topology": 1`, "damaged"},
		{`"pine"`, `"oak"`, "unknown protocol"},
		{`"shards": 1`, `"shards": -4`, "damaged"},
		{`"trials": 10`, `"trials": 11`, "does not match its records"},
		{`"er:n=20`, `"xx:n=20`, "not a generator"},
		{`"series"`, `series`, "delete that one file"},
		{`"hearsay run"`, `"web app"`, "not written by hearsay"},
	} {
		if err := os.WriteFile(path, []byte(strings.Replace(good, edit[0], edit[1], 1)), 0o666); err != nil {
			t.Fatal(err)
		}
		folder, err := Open(t.Context(), opts.Dir)
		if err == nil {
			_, err = folder.Results(t.Context())
		}
		wantInputError(t, err, edit[2])
	}
}

func TestEstimateOnALargeGraphRunsOneBatch(t *testing.T) {
	backend := newSpy(1, 1e9, 32)
	opts := Options{Graphs: 1000, Trials: 1000, Threads: 1, Backend: backend}
	forecast := must(Estimate(t.Context(), pointsOf(t, opts, generated("er:n=1100,p=0.9"), "pine=1:9:1"), opts))
	if forecast.Trials != 9e6 || !(forecast.Seconds > 1) || backend.trials.Load() != 32 {
		t.Errorf("forecast %+v from %d trials", forecast, backend.trials.Load())
	}
}
