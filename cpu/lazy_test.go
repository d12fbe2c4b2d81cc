package cpu

import (
	"fmt"
	"testing"

	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/internal/crosscheck"
	"github.com/hearsay-sim/hearsay/kernels"
)

// generated returns the first draw of a generator.
func generated(t testing.TB, spec string, largestComponent bool) *graph.Graph {
	t.Helper()
	generators, err := graph.ParseGenerators(spec)
	if err != nil {
		t.Fatal(err)
	}
	g, err := generators[0].Generate(t.Context(), 1, 0, largestComponent)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

// ruleJobs returns jobs for an edge rule that sees the sender, on one draw of a generator.
func ruleJobs(t testing.TB, spec string, trials int, params ...float64) []kernels.Job {
	t.Helper()
	g := generated(t, spec, true)
	rule, err := kernels.ParseRule("both=edge:c/min(du,dv)")
	if err != nil {
		t.Fatal(err)
	}
	var settings []kernels.Setting
	for _, param := range params {
		settings = append(settings, kernels.NewSetting(rule, param))
	}
	jobs, err := crosscheck.Jobs(crosscheck.Shape{Graph: g}, settings, 1, trials)
	if err != nil {
		t.Fatal(err)
	}
	return jobs
}

func backendWith(t *testing.T, set *kernelSet) *Backend {
	t.Helper()
	b, err := New(Options{})
	if err != nil {
		t.Fatal(err)
	}
	b.variants = []variant{{kernels: set}}
	return b
}

// philoxBlocks returns how many blocks of a whole word or of one group a job draws.
func philoxBlocks(t *testing.T, job kernels.Job) (blocks int) {
	t.Helper()
	counting := portableKernels
	counting.philox = func(a philoxArgs) {
		blocks += len(a.items) * a.blocks
		philoxPortable(a)
	}
	counting.tossGroups = func(a tossGroupsArgs) {
		blocks += len(a.items)
		tossGroupsPortable(a)
	}
	run(t, backendWith(t, &counting), []kernels.Job{job})
	return blocks
}

func TestASmallCascadeDrawsFewCoins(t *testing.T) {
	if testing.Short() {
		t.Skip("has no assembly to emulate")
	}
	const words = 4
	job := ruleJobs(t, "er:n=5000,p=0.002", 1_000_000, 0.2)[0]
	job.Trials = words * portableKernels.lanes
	if blocks, arcs := philoxBlocks(t, job), len(job.Plan.Gossip.Arcs); blocks > words*arcs/10 {
		t.Errorf("%d words drew %d blocks on %d arcs", words, blocks, arcs)
	}
}

// On a long path from many sources, the first word starts lazily and turns eager.
func TestChangingCoinPathsChangesNoTally(t *testing.T) {
	c := compare(t, kernels.Twin{}, crosscheck.Path(60), []kernels.Setting{lossyFlood(t, "0.97"), lossyFlood(t, "0.99")}, 1, 100)
	eachVariant(t, func(t *testing.T, b *Backend) {
		c.check(t, b)
		if b.workers.idle[0].lazy {
			t.Error("the worker is still lazy")
		}
	})
}

// No seed is known to give a uniform with all bits set, so these kernels make one up.
func TestACertainCoinWinsTheLastTie(t *testing.T) {
	highest := portableKernels
	highest.philox = func(a philoxArgs) { repeat(a.dst[:len(a.items)*a.stride], allLanes) }
	highest.tossGroups = func(a tossGroupsArgs) {
		for i, chance := range a.chances {
			a.won[i], a.lanes[i] = compareBlock([4]uint32{^uint32(0), ^uint32(0), ^uint32(0), ^uint32(0)}, chance, a.lanes[i])
		}
	}
	// A flood tosses words, and a fanout by lists tosses groups.
	for _, s := range []kernels.Setting{setting(t, "flood", 0), setting(t, "ff", 2)} {
		for loss, want := range map[string]uint64{"0": 64, "1/4294967296": 0} {
			s.LinkLoss, s.FloodHops = loss, 0
			jobs, err := crosscheck.Jobs(crosscheck.Path(9), []kernels.Setting{s}, 1, 64)
			if err != nil {
				t.Fatal(err)
			}
			b := backendWith(t, &highest)
			b.fanoutPath, b.coinPath = listPath, lazyCoins
			if got := run(t, b, jobs)[0].Complete; got != want {
				t.Errorf("%s: %d trials are complete, want %d", crosscheck.Describe(s), got, want)
			}
		}
	}
}

// BenchmarkCoinPaths times both paths, and the one that is chosen.
func BenchmarkCoinPaths(b *testing.B) {
	for _, spec := range []string{"er:n=1000,p=0.014", "rgg:n=1000,degree=14", "rgg:n=10000,degree=14"} {
		for _, trials := range []int{2048, 2_000_000} {
			for _, params := range [][]float64{{0.8}, {2}, {7}, {4, 5, 6, 7, 8, 9, 10, 11}} {
				jobs := ruleJobs(b, spec, trials, params...)
				for path, name := range []string{cheaperCoins: "chosen", eagerCoins: "eager", lazyCoins: "lazy"} {
					b.Run(fmt.Sprintf("%s/trials=%d/c=%v/%s", spec, trials, params, name), func(b *testing.B) { benchmarkCoins(b, jobs, coinPath(path)) })
				}
			}
		}
	}
}

func benchmarkCoins(b *testing.B, jobs []kernels.Job, path coinPath) {
	backend, err := New(Options{})
	if err != nil {
		b.Fatal(err)
	}
	backend.coinPath = path
	for i := range jobs {
		jobs[i].Trials = 2048
	}
	run(b, backend, jobs) // allocates
	for b.Loop() {
		run(b, backend, jobs)
	}
	reportPerTrial(b, len(jobs)*jobs[0].Trials)
}
