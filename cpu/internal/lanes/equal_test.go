package lanes

import (
	"context"
	"errors"
	"flag"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/cpuid/v2"

	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/internal/crosscheck"
	"github.com/hearsay-sim/hearsay/internal/timed"
)

var only = flag.String("only", "", "test this variant alone, and fail if the processor lacks it")

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// backends returns one for each variant that is to be tested. Emulators take those that the processor lacks.
func backends(t testing.TB) (usable []Backend) {
	for variant, runs := range map[string]bool{
		"avx512":   cpuid.CPU.Supports(cpuid.AVX512F, cpuid.AVX512BW, cpuid.AVX512DQ, cpuid.AVX512VL),
		"avx2":     cpuid.CPU.Supports(cpuid.AVX2),
		"neon":     assembly["neon"] != nil,
		"portable": true,
	} {
		if runs && (*only == "" || *only == variant) {
			usable = append(usable, Backend{Variant: variant, Memory: math.MaxInt64})
		}
	}
	if len(usable) == 0 {
		t.Fatalf("this processor cannot run %s", *only)
	}
	return usable
}

var protocols = []string{
	"flood", "ff", "pine", "pb",
	"gossipsub:d=2,dlazy=2,heartbeat=200ms,windows=2",
	"gossipsub:d=2,dlazy=3,heartbeat=1us,windows=2,idontwant=1",
	"gossipsub:d=3,dlazy=1,factor=0.7,heartbeat=90ms,idontwant=1,flood_publish=1",
}

func generated(spec string) *graph.Graph {
	return must(must(graph.ParseGenerators(spec))[0].Generate(context.Background(), 1, 0, false))
}

// compare holds each width against the twin, and reports whether the vector path ran the job.
func compare(t *testing.T, s *crosscheck.Scene, what string) (ran bool) {
	t.Helper()
	job := s.Job()
	var want *timed.Tally
	for _, b := range backends(t) {
		got := must(b.run(t.Context(), job))
		if got == nil {
			return false
		}
		if want == nil {
			want = must(timed.Twin{}.RunTimed(t.Context(), []timed.Job{job}))[0]
		}
		if diff := got.Diff(want); diff != "" {
			t.Errorf("%s on %s: %s", what, b.Variant, diff)
		}
	}
	return true
}

func TestEachOptionEqualsTheTwin(t *testing.T) {
	if testing.Short() {
		t.Skip("the combinations run every kernel")
	}
	for _, protocol := range protocols {
		for name := range crosscheck.Changes {
			s := crosscheck.NewScene(protocol, name)
			if s.Validate() != nil {
				continue
			}
			forTheTwin := protocol == "ff" && name == "skip known" ||
				strings.HasPrefix(protocol, "gossipsub") && (name == "cancel" || name == "directed")
			if ran := compare(t, s, protocol+" with "+name); !ran && !forTheTwin {
				t.Errorf("%s with %s was left to the twin", protocol, name)
			}
		}
	}
}

func TestCombinationsEqualTheTwin(t *testing.T) {
	wanted := 700
	if testing.Short() {
		wanted = 35
	}
	names, random := slices.Sorted(maps.Keys(crosscheck.Changes)), rand.New(rand.NewPCG(3, 4))
	for ran, tried := 0, 0; ran < wanted; tried++ {
		if tried > 4*wanted {
			t.Fatalf("the vector path ran only %d of %d", ran, tried)
		}
		var chosen []string
		for _, i := range random.Perm(len(names))[:2+random.IntN(8)] {
			chosen = append(chosen, names[i])
		}
		protocol := protocols[tried%len(protocols)]
		s := crosscheck.NewScene(protocol, chosen...)
		s.Graph = crosscheck.SceneGraph(6+random.IntN(35), s.Directed)
		s.Trials, s.First, s.PerNode = 4+random.IntN(66), 32*random.Int64N(1<<random.IntN(27)), random.IntN(2) == 0
		if s.Validate() == nil && compare(t, s, protocol+" with "+strings.Join(chosen, ", ")) {
			ran++
		}
	}
}

// These have more arcs than are tossed at once, and take the paths that count no node.
func TestLargerGraphsEqualTheTwin(t *testing.T) {
	for _, names := range [][]string{{"drawn delay", "uniform wait"}, {"drawn delay", "uniform wait", "loss"}, {"silent", "uplink"}} {
		for _, protocol := range []string{"flood", "gossipsub"} {
			s := crosscheck.NewScene(protocol, names...)
			s.Graph, s.PerNode = generated("er:n=200,degree=16"), false
			if testing.Short() {
				s.Graph, s.Trials = generated("er:n=50,degree=12"), 9
			}
			if what := protocol + " with " + strings.Join(names, ", "); !compare(t, s, what) {
				t.Errorf("%s was left to the twin", what)
			}
		}
	}
}

func path(nodes int) *graph.Graph {
	var links []graph.Edge
	for v := range uint32(nodes - 1) {
		links = append(links, graph.Edge{U: v, V: v + 1})
	}
	return must(graph.FromEdges(nodes, links))
}

func TestKeysHoldLongTimesOrManyHops(t *testing.T) {
	for _, c := range []struct {
		nodes int
		delay string
		fits  bool
	}{
		{127, "100ms", true}, {128, "100ms", false}, {129, "100ms", false}, {300, "1ms", true},
		{31, "2000001us", true}, {32, "2s", false}, {3, "400s", false}, {2, "33554431us", true}, {2, "33554432us", false},
	} {
		for _, ttl := range []int{0, 5000} {
			s := crosscheck.NewScene("flood")
			s.Graph, s.Source, s.Trials, s.TTL, s.Options[timed.Delay] = path(c.nodes), 0, 4, ttl, c.delay
			if ran := compare(t, s, "a path of "+c.delay); ran != c.fits {
				t.Errorf("a path of %d nodes, %s apart: the vector path ran it is %v", c.nodes, c.delay, ran)
			}
		}
	}
}

func TestTheTwinRunsTheRest(t *testing.T) {
	b := backends(t)[0]
	few, repaired := crosscheck.NewScene("flood"), crosscheck.NewScene("pb", "repair", "cancel")
	few.Trials = 1
	jobs := []timed.Job{few.Job(), repaired.Job(), crosscheck.NewScene("geth").Job(), crosscheck.NewScene("memberlist").Job(), crosscheck.NewScene("flood").Job()}
	want := must(timed.Twin{}.RunTimed(t.Context(), jobs))
	for i, got := range must(b.RunTimed(t.Context(), jobs)) {
		if diff := got.Diff(want[i]); diff != "" {
			t.Errorf("job %d: %s", i, diff)
		}
	}
	if b.Memory = 1000; b.serves(crosscheck.NewScene("flood").Job()) {
		t.Error("the vector path takes a job for which it lacks the memory")
	}
}

func TestBadAndCancelledCallsFail(t *testing.T) {
	b, job := backends(t)[0], crosscheck.NewScene("flood").Job()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := b.RunTimed(ctx, []timed.Job{job}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled call returns %v", err)
	}
	job.First++
	if _, err := b.RunTimed(t.Context(), []timed.Job{job}); err == nil {
		t.Error("a job that starts within a group is run")
	}
}
