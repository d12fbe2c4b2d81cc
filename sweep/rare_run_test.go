package sweep

import (
	"context"
	"errors"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hearsay-sim/hearsay/cpu"
	"github.com/hearsay-sim/hearsay/kernels"
)

// rareGrid has points that take several rounds, on an ensemble and on one graph.
func rareGrid(t *testing.T) ([]Point, Options) {
	opts := Options{Seed: 3, Rare: true, Cuts: true, Graphs: 4, Trials: 600, MaxTrials: 3600, Precision: 0.02}
	return must(Grid{
		Topologies: []*Topology{generated("ws:n=30,k=4,beta=0.1"), drawn("ws:n=40,k=2,beta=0.2")},
		Protocols:  seriesOf("pe=0.99", "ff=2.9"),
		Crash:      []float64{1e-3},
	}.Points(t.Context(), opts)), opts
}

// unlisting is a back end that knows nothing of Job.ListMissed.
type unlisting struct{ kernels.Backend }

func (u unlisting) Run(ctx context.Context, jobs []kernels.Job) ([]*kernels.Tally, error) {
	tallies, err := u.Backend.Run(ctx, jobs)
	for _, tally := range tallies {
		tally.MissedBy = nil
	}
	return tallies, err
}

func TestRareResultsDoNotDependOnHowTheyAreRun(t *testing.T) {
	points, opts := rareGrid(t)
	want := must(Collect(t.Context(), points, opts))
	if want[0].Graphs == 4 || want[3].Trials == 600 || len(want[0].Cuts) == 0 || len(want[3].Cuts) == 0 {
		t.Fatalf("the grid is too easy: %s and %s", describeRate(want[0]), describeRate(want[3]))
	}
	for name, backend := range map[string]kernels.Backend{
		"small calls on three threads": newSpy(3, 1, 32),
		"one large call":               newSpy(1, 1e15, 512),
		"the twin":                     kernels.Twin{},
		"portable":                     must(cpu.New(cpu.Options{Variant: "portable"})),
		"a program's own":              unlisting{newSpy(2, 1e9, 64)},
	} {
		opts.Backend = backend
		sameResults(t, name, must(Collect(t.Context(), points, opts)), want)
	}
}

func TestRareRunsResumeAndMerge(t *testing.T) {
	points, opts := rareGrid(t)
	opts.Graphs, opts.PerNode = 1, true
	want := must(Collect(t.Context(), points, opts))

	stop, interruptions := errors.New("stop"), 0
	var dirs []string
	for shard := range 2 {
		opts.Dir, opts.Shard = t.TempDir(), Shard{shard, 2}
		dirs = append(dirs, opts.Dir)
		for calls := int64(4); ; calls++ {
			backend := newSpy(1, 1, 32)
			backend.before = func(call int64, _ []kernels.Job) error {
				if call > calls {
					return stop
				}
				return nil
			}
			opts.Backend = backend
			_, err := Collect(t.Context(), points, opts)
			if err == nil {
				break
			}
			if interruptions++; !errors.Is(err, stop) {
				t.Fatal(err)
			}
		}
	}
	if interruptions < 4 {
		t.Errorf("only %d interruptions", interruptions)
	}
	merged := must(Merge(t.Context(), filepath.Join(t.TempDir(), "all"), dirs...))
	sameResults(t, "merged", must(merged.Results(t.Context())), want)

	opts.Rare, opts.Cuts = false, false
	if _, err := Collect(t.Context(), points, opts); !errors.Is(err, ErrInput) || !strings.Contains(err.Error(), "Options.Rare true, not false") {
		t.Errorf("counting in a folder of rare rates gave %v", err)
	}
}

func TestRareTrialsCountWhatOrdinaryOnesDo(t *testing.T) {
	grid := Grid{Topologies: []*Topology{drawn("er:n=60,degree=6")}, Protocols: seriesOf("pine=5"), Loss: []float64{0.05}}
	counted := runOne(t, grid, Options{Seed: 1, Trials: 2000})
	r := runOne(t, grid, Options{Seed: 1, Trials: 2000, MaxTrials: 2000, Rare: true})
	if r.Failures != counted.Failures || r.Messages != counted.Messages || r.Latency != counted.Latency || r.Reliability != 1-r.FailureRate {
		t.Errorf("%+v, and by counting %+v", r, counted)
	}
	if counted.FailureRate != float64(counted.Failures)/2000 || counted.FailureLo+counted.ReliabilityHi != 1 || counted.FailureHi+counted.ReliabilityLo != 1 {
		t.Errorf("by counting: %+v", counted)
	}
}

// About one graph in 80 of this ensemble has a leaf, which a fanout can pass over.
func TestAnEnsembleAllowsForGraphsThatWereNotDrawn(t *testing.T) {
	grid := Grid{Topologies: []*Topology{generated("er:n=1000,p=0.014")}, Protocols: seriesOf("ff=18")}
	var notes string
	r := runOne(t, grid, Options{Seed: 1, Rare: true, Graphs: 5, Notify: func(note string) { notes += note + "\n" }})
	if r.FailureRate != 0 || r.FailureHi != r.Model.Failure || r.FailureHi < 1e-4 || r.More["model_contradicted"] != uint64(0) {
		t.Errorf("%s, with a model of %g", describeRate(r), r.Model.Failure)
	}
	if !strings.Contains(notes, "cover only graphs like the 5 drawn") || !strings.Contains(notes, "graphs that were not drawn") {
		t.Errorf("the notes are:\n%s", notes)
	}
}

func TestTuningForRareFailures(t *testing.T) {
	// From a leaf of a star, the hub must send to 99 more.
	const failure, leaves = 1e-10, 100
	opts := Options{Seed: 1, Source: "1"}
	points := pointsOf(t, opts, Fixed("star", star(leaves)), "pe=0", "pb=0")
	for _, r := range must(TuneFailureRate(t.Context(), points, failure, opts)) {
		exact := (1 - r.Param) * map[string]float64{"pe": leaves - 1, "pb": 1}[r.Protocol.Name()]
		if r.FailureHi > failure || exact > failure || exact < failure/2 {
			t.Errorf("%s=%v fails at %g, and is said to at %s", r.Protocol.Name(), r.Param, exact, describeRate(r))
		}
	}

	// Counting cannot certify nine nines. A fanout of 15 is the least that cannot fail here, and 14.999 fails at 1e-6.
	points = pointsOf(t, Options{}, readYardstick(t, "er"), "ff=0", "pine=0")
	results := must(Tune(t.Context(), points, 0.999999999, Options{Seed: 1}))
	if ff, pine := results[0], results[len(results)-1]; ff.Param > 15 || ff.Param < 14.9999 || pine.FailureHi > 1e-9 || pine.FailureRate < 6e-10 {
		t.Errorf("ff=%g at %s, and pine=%g at %s", ff.Param, describeRate(ff), pine.Param, describeRate(pine))
	}
}
