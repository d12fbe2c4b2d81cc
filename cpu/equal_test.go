package cpu

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/internal/crosscheck"
	"github.com/hearsay-sim/hearsay/kernels"
)

var only = flag.String("only", "", "test this variant alone, and fail if the processor lacks it")

// eachVariant runs a subtest for every variant that this binary holds.
func eachVariant(t *testing.T, test func(t *testing.T, b *Backend)) {
	t.Helper()
	ran := false
	for _, v := range Variants() {
		if *only != "" && *only != v.Name || v.Lanes == 0 {
			continue
		}
		t.Run(v.Name, func(t *testing.T) {
			b, err := New(Options{Variant: v.Name})
			if err != nil {
				t.Skipf("%v; make check runs it on an emulator", err)
			}
			ran = true
			test(t, b)
		})
	}
	if !ran {
		t.Fatalf("no variant ran (-only %q)", *only)
	}
}

// A comparison is a list of jobs with the tallies that they must give.
type comparison struct {
	name     string
	settings []kernels.Setting
	jobs     []kernels.Job
	want     []*kernels.Tally
}

func compare(t *testing.T, reference kernels.Backend, shape crosscheck.Shape, settings []kernels.Setting, seed uint64, trials int) comparison {
	t.Helper()
	jobs, err := crosscheck.Jobs(shape, settings, seed, trials)
	if err != nil {
		t.Fatal(err)
	}
	return comparison{fmt.Sprintf("%s, %d trials, seed %d", shape.Name, trials, seed), settings, jobs, run(t, reference, jobs)}
}

func run(t testing.TB, b kernels.Backend, jobs []kernels.Job) []*kernels.Tally {
	t.Helper()
	tallies, err := b.Run(t.Context(), jobs)
	if err != nil {
		t.Fatal(err)
	}
	return tallies
}

func (c comparison) check(t *testing.T, b kernels.Backend) {
	t.Helper()
	for i, got := range run(t, b, c.jobs) {
		if want := c.want[i]; c.jobs[i].IgnoreHops {
			got.CompleteHops, got.LastHop, got.Reached = want.CompleteHops, want.LastHop, want.Reached
		}
		if diff := got.Diff(c.want[i]); diff != "" {
			t.Fatalf("%s, %s: %s", c.name, crosscheck.Describe(c.settings[i]), diff)
		}
	}
}

func checkAll(t *testing.T, comparisons []comparison) {
	t.Helper()
	eachVariant(t, func(t *testing.T, b *Backend) {
		for _, c := range comparisons {
			c.checkEveryPath(t, b)
		}
	})
}

// checkEveryPath checks all jobs with fanouts as masks and with eager coins, and again those that have another path.
func (c comparison) checkEveryPath(t *testing.T, b *Backend) {
	t.Helper()
	b.fanoutPath, b.coinPath = maskPath, eagerCoins
	c.check(t, b)
	other := comparison{name: c.name + ", by lists and lazy coins"}
	for i, job := range c.jobs {
		if job.Plan.Gossip.Fanouts != nil || job.Plan.Gossip.Arcs != nil {
			other.settings = append(other.settings, c.settings[i])
			other.jobs = append(other.jobs, job)
			other.want = append(other.want, c.want[i])
		}
	}
	b.fanoutPath, b.coinPath = listPath, lazyCoins
	other.check(t, b)
}

// named returns the standard settings of the given protocols; with few, only
// those without faults and those with all of them.
func named(few bool, names ...string) []kernels.Setting {
	return slices.DeleteFunc(crosscheck.Settings(), func(s kernels.Setting) bool {
		plain := s == kernels.NewSetting(s.Protocol, s.Param)
		return len(names) > 0 && !slices.Contains(names, s.Protocol.Name()) || few && !plain && s.Repeats == 1
	})
}

func setting(t testing.TB, name string, param float64) kernels.Setting {
	t.Helper()
	protocol, err := kernels.Lookup(name)
	if err != nil {
		t.Fatal(err)
	}
	return kernels.NewSetting(protocol, param)
}

func TestVariantsEqualTheTwin(t *testing.T) {
	shapes := crosscheck.Shapes()
	shapes = shapes[:len(shapes)-1] // the hub has a test of its own
	if testing.Short() {
		shapes = []crosscheck.Shape{crosscheck.Path(12), crosscheck.Star(17), crosscheck.Clique(5)}
	}
	var comparisons []comparison
	for i, shape := range shapes {
		for _, trials := range crosscheck.TrialCounts {
			settings := named(testing.Short())
			if testing.Short() && trials > 100 { // the twin is slow on an emulator
				settings = slices.DeleteFunc(named(true, "ff", "pine", "pisb", "both"), func(s kernels.Setting) bool {
					return s.Param < 1.5 || s.Param > 4
				})
			}
			comparisons = append(comparisons, compare(t, kernels.Twin{}, shape, settings, uint64(i), trials))
		}
	}
	checkAll(t, comparisons)
}

func TestHubEqualsTheTwin(t *testing.T) {
	lossy := setting(t, "ff", 2500.5)
	lossy.Loss = 0.3
	settings, counts := []kernels.Setting{setting(t, "ff", 4990.5), setting(t, "pine", 3)}, []int{2}
	if !testing.Short() {
		settings = append(settings, lossy, setting(t, "ff", 3.5), setting(t, "pe", 0.001), setting(t, "pisb", 2500))
		counts = crosscheck.TrialCounts
	}
	// Without a limit, a trial in which the hub is silent walks the whole rim.
	for i := range settings {
		settings[i].TTL = 12
	}
	var comparisons []comparison
	for _, trials := range counts {
		comparisons = append(comparisons, compare(t, kernels.Twin{}, crosscheck.Hub(5000), settings, 1, trials))
	}
	if !testing.Short() {
		comparisons = append(comparisons, compare(t, kernels.Twin{}, crosscheck.Hub(5000), named(true), 2, 2))
	}
	checkAll(t, comparisons)
}

// A star's centre has one degree, so these cover every range of a pick, and the
// largest degrees that each width still picks for as vectors.
func TestEveryFanoutRangeEqualsTheTwin(t *testing.T) {
	degrees := []int{33, 64, 129, 256, 512}
	if !testing.Short() {
		degrees = append(degrees, 255, 511, 513, 1024, 1025, 2047, 2048, 4096)
	}
	var comparisons []comparison
	for _, degree := range degrees {
		settings := []kernels.Setting{setting(t, "ff", 2), setting(t, "ff", float64(degree-3)), setting(t, "ff", float64(degree)/2-0.25)}
		if !testing.Short() {
			settings = append(settings, setting(t, "ff", maxPairedPicks-0.5))
		}
		for i := range settings {
			settings[i].FloodHops = 0 // or a centre that is the source would not pick
		}
		comparisons = append(comparisons, compare(t, kernels.Twin{}, crosscheck.Star(degree), settings, 3, 40))
	}
	checkAll(t, comparisons)
}

func TestRandomCasesEqualTheTwin(t *testing.T) {
	cases := 150
	if testing.Short() {
		cases = 10
	}
	random := rand.New(rand.NewPCG(1, 2))
	sometimes := func(x float64) float64 { return []float64{0, 0, 0, x, x, 1}[random.IntN(6)] }
	all := crosscheck.Settings()
	var comparisons []comparison
	for seed := range uint64(cases) {
		s := all[random.IntN(len(all))]
		s.Loss, s.Crash, s.Silent = sometimes(random.Float64()), sometimes(random.Float64()/2), sometimes(random.Float64()/2)
		s.Repeats, s.TTL, s.FloodHops = 1+random.IntN(2), random.IntN(2)*random.IntN(6), random.IntN(4)
		settings := make([]kernels.Setting, 1+random.IntN(20))
		for i := range settings {
			s.Param = min(s.Protocol.MaxParam(), 8) * random.Float64()
			settings[i] = s
		}
		shape := crosscheck.Tangle(2+random.IntN(70), seed)
		comparisons = append(comparisons, compare(t, kernels.Twin{}, shape, settings, seed, 1+random.IntN(1<<random.IntN(10))))
	}
	checkAll(t, comparisons)
}

// These graphs mark their frontier by bit blocks, some nodes by more than one.
func TestLocalGraphsEqualTheTwin(t *testing.T) {
	if testing.Short() {
		t.Skip("too slow for an emulator, and the frontier has no assembly")
	}
	for _, spec := range []string{"ws:n=1500,k=12,beta=0.002", "rgg:n=1300,degree=30"} {
		g := generated(t, spec, false)
		for _, trials := range []int{1, 40} {
			c := compare(t, kernels.Twin{}, crosscheck.Shape{Name: spec, Graph: g}, named(true, "pine", "pisb"), 1, trials)
			if layoutOf(c.jobs[0].Plan.Network).bitBlocks == nil {
				t.Fatalf("%s has no bitBlocks", spec)
			}
			checkAll(t, []comparison{c})
		}
	}
}

func TestDisconnectedGraphEqualsTheTwin(t *testing.T) {
	g, err := graph.FromEdges(7, []graph.Edge{{U: 1, V: 2}, {U: 2, V: 3}, {U: 5, V: 6}})
	if err != nil {
		t.Fatal(err)
	}
	checkAll(t, []comparison{compare(t, kernels.Twin{}, crosscheck.Shape{Name: "pieces", Graph: g}, crosscheck.Settings(), 1, 40)})
}

// Ties and rejections are rare. This many trials meet thousands, which is too
// many for the twin, so the portable variant stands in for it.
func TestRareDrawsAgreeAtEveryWidth(t *testing.T) {
	if testing.Short() {
		t.Skip("too slow for an emulator")
	}
	portable, err := New(Options{Variant: "portable"})
	if err != nil {
		t.Fatal(err)
	}
	checkAll(t, []comparison{compare(t, portable, crosscheck.Tangle(150, 5), named(true, "ff", "pine", "pisb", "both"), 7, 20_000)})
}

// Every node of a clique has many picks to reject, and with so few messages each one matters.
func TestRejectedPicksEqualTheTwin(t *testing.T) {
	sizes, trials := []int{14, 51, 128, 300, 1400}, 2000
	if testing.Short() {
		sizes, trials = []int{128}, 300
	}
	var comparisons []comparison
	for _, nodes := range sizes {
		s := setting(t, "ff", 2.9)
		s.FloodHops = 0
		comparisons = append(comparisons, compare(t, kernels.Twin{}, crosscheck.Clique(nodes), []kernels.Setting{s}, 1, min(trials, 100_000/nodes)))
	}
	checkAll(t, comparisons)
}

// Sixteen points with several sources in a word, on a deep graph, are packed.
func TestPackedWordsEqualTheTwin(t *testing.T) {
	trials := 600
	if testing.Short() {
		trials = 70
	}
	var settings []kernels.Setting
	for _, s := range named(true, "ff", "pine", "pisb", "both") {
		if len(settings) == 0 || s.Protocol != settings[len(settings)-1].Protocol {
			for i := range maxCohort + 1 {
				s.Param = 1 + float64(i)/maxCohort
				settings = append(settings, s)
			}
		}
	}
	checkAll(t, []comparison{compare(t, kernels.Twin{}, crosscheck.Path(30), settings, 1, trials)})
}

func TestCuttingAJobChangesNothing(t *testing.T) {
	jobs, err := crosscheck.Jobs(crosscheck.Tangle(30, 1), named(true, "ff", "pine"), 1, 1000)
	if err != nil {
		t.Fatal(err)
	}
	eachVariant(t, func(t *testing.T, b *Backend) {
		for _, whole := range jobs {
			var got kernels.Totals
			for _, cut := range [][2]int{{672, 328}, {0, 32}, {32, 640}} {
				part := kernels.Job{Plan: whole.Plan, Replica: whole.Replica, First: int64(cut[0]), Trials: cut[1]}
				got.Add(part.Totals(run(t, b, []kernels.Job{part})[0], nil))
			}
			if want := whole.Totals(run(t, b, []kernels.Job{whole})[0], nil); fmt.Sprint(got) != fmt.Sprint(want) {
				t.Fatalf("in parts: %v, whole: %v", got, want)
			}
		}
	})
}

func TestListsOfMissedNodesEqualTheTwins(t *testing.T) {
	shapes := []crosscheck.Shape{crosscheck.Tangle(90, 3), crosscheck.Path(40)}
	if testing.Short() { // the twin is slow on an emulator
		shapes = []crosscheck.Shape{crosscheck.Path(4)}
	}
	var comparisons []comparison
	for _, shape := range shapes {
		for _, trials := range []int{1, 33, 513} {
			settings := named(true, "flood", "ff", "pine", "pisb")
			jobs, err := crosscheck.Jobs(shape, settings, 1, trials)
			if err != nil {
				t.Fatal(err)
			}
			for i := range jobs {
				jobs[i].ListMissed = true
			}
			comparisons = append(comparisons, comparison{fmt.Sprint(shape.Name, trials), settings, jobs, run(t, kernels.Twin{}, jobs)})
		}
	}
	checkAll(t, comparisons)
}
