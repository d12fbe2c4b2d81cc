package launch

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/hearsay-sim/hearsay/internal/crosscheck"
	"github.com/hearsay-sim/hearsay/kernels"
)

// pine returns jobs whose plans share no tables.
func pine(shape crosscheck.Shape, points, trials int) []kernels.Job {
	settings := slices.Repeat([]kernels.Setting{kernels.NewSetting(must(kernels.Lookup("pine")), 4)}, points)
	jobs := must(crosscheck.Jobs(shape, settings, 1, trials))
	for i := range jobs {
		jobs[i].Plan = must(kernels.Compile(jobs[i].Replica.Network, settings[i]))
	}
	return jobs
}

func TestOneLaunchCarriesManyGraphsAndPoints(t *testing.T) {
	var jobs []kernels.Job
	for seed := range uint64(50) {
		jobs = append(jobs, pine(crosscheck.Tangle(1000, seed), 10, 200)...)
	}
	batch := must(must(NewQueue(jobs, a100)).NextIn(new(Store), 1<<30))
	if !batch.Kernel.Resident || batch.Groups != 50*10*7 {
		t.Errorf("the first batch has %d groups for %s", batch.Groups, batch.Kernel.Name())
	}
	if alone := must(must(NewQueue(jobs[:1], a100)).NextIn(new(Store), 1<<30)); batch.InputWords > 50*3*alone.InputWords {
		t.Errorf("%d words of input, at %d for one job: points do not share their graph", batch.InputWords, alone.InputWords)
	}
}

func TestBatchesCoverEveryTrialWithinTheirLimits(t *testing.T) {
	const memory = 2 << 20
	jobs := slices.Concat(pine(crosscheck.Tangle(1000, 1), 2, 5_000_001), pine(crosscheck.Hub(9000), 30, 1001))
	queue := must(NewQueue(jobs, a100))
	next := make([]int64, len(jobs))
	for !queue.Empty() {
		batch := must(queue.NextIn(new(Store), memory))
		if batch.Bytes() > memory || batch.Kernel.Resident && batch.cycles > a100.launchCycles() {
			t.Fatalf("a batch takes %d bytes and %g cycles", batch.Bytes(), batch.cycles)
		}
		for _, p := range batch.pieces {
			if p.First != next[p.index] || p.Validate() != nil {
				t.Fatalf("job %d goes on at trial %d, not %d", p.index, p.First, next[p.index])
			}
			next[p.index] += int64(p.Trials)
		}
		queue.Finish(batch, make([]uint32, batch.TallyWords))
	}
	for i, job := range jobs {
		if next[i] != int64(job.Trials) {
			t.Errorf("job %d ran %d of %d trials", i, next[i], job.Trials)
		}
	}
}

func TestAHubHasAWarpToItself(t *testing.T) {
	l := layoutOf(pine(crosscheck.Hub(5000), 1, 1)[0].Plan.Network)
	if hubs := l.slices - l.lightSlices; hubs != 1 {
		t.Fatalf("%d hubs", hubs)
	}
	for slice := range l.slices {
		want := uint32(1)
		if slice == l.lightSlices {
			want = 5000/(quad*warp) + 1
		}
		if quads := l.sliceTable[4*slice+1]; quads != want {
			t.Fatalf("the threads of slice %d read %d quads each, want %d", slice, quads, want)
		}
	}
}

func TestASteppedBatchStopsBetweenHops(t *testing.T) {
	batch := must(must(NewQueue(pine(crosscheck.Path(5), 1, 1), Limits{Processors: 1})).NextIn(new(Store), 1<<20))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var hop uint32
	_, err := batch.Run(ctx, Buffers{}, Stream{
		Launch: func(call Call) error {
			if hop = uint32(call.Args[len(call.Args)-1]); hop == 100 {
				cancel()
			}
			return nil
		},
		Read: func(int, int) ([]uint32, error) { return []uint32{hop}, nil },
	})
	if !errors.Is(err, context.Canceled) || hop > 100+maxBurst {
		t.Errorf("ended at hop %d with %v", hop, err)
	}
}

func TestAStorePlacesEachGraphAndSettingOnce(t *testing.T) {
	const points = 100
	var compilers []*kernels.Compiler
	for i := range points {
		compilers = append(compilers, kernels.NewCompiler(kernels.NewSetting(must(kernels.Lookup("pine")), 1+float64(i)/points)))
	}
	var store Store
	// added runs every point on a replica, and returns the words by which the store grew.
	added := func(replica *kernels.Replica) int {
		var jobs []kernels.Job
		for _, compiler := range compilers {
			jobs = append(jobs, kernels.Job{Plan: must(compiler.Compile(replica.Network)), Replica: replica, Trials: 1})
		}
		before := store.words
		must(must(NewSummaryQueue(jobs, a100)).NextIn(&store, 1<<30))
		return store.words - before
	}
	one, another := pine(crosscheck.Clique(20), 1, 1)[0].Replica, pine(crosscheck.Clique(21), 1, 1)[0].Replica
	first, newGraph, sameGraph := added(one), added(another), added(another)
	if first < points*warp || newGraph > first/10 || sameGraph > 2*warp {
		t.Errorf("the store grew by %d words, then %d for a new graph, then %d for the same again", first, newGraph, sameGraph)
	}
}

func TestAStoreForgetsOldGraphs(t *testing.T) {
	var store Store
	var sizes []int
	for range 3 {
		queue := must(NewQueue(pine(crosscheck.Hub(30000), 1, 1), a100))
		sizes = append(sizes, must(queue.NextIn(&store, 1<<30)).InputWords)
	}
	if slices.Max(sizes) != sizes[0] {
		t.Errorf("the inputs of one graph after another have %v words", sizes)
	}
}
