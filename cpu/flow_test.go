package cpu

import (
	"slices"
	"testing"

	"github.com/hearsay-sim/hearsay/internal/crosscheck"
	"github.com/hearsay-sim/hearsay/kernels"
)

// ignoringHops has two jobs with IgnoreHops for each setting. The second lists its misses too, and so runs alone.
func ignoringHops(t *testing.T, shape crosscheck.Shape, settings []kernels.Setting, trials int) comparison {
	t.Helper()
	jobs, err := crosscheck.Jobs(crosscheck.WithAttributes(shape, 1), settings, 1, trials)
	if err != nil {
		t.Fatal(err)
	}
	for _, job := range slices.Clone(jobs) {
		job.ListMissed = true
		jobs = append(jobs, job)
	}
	for i := range jobs {
		jobs[i].IgnoreHops, jobs[i].ByCoverage = true, true
	}
	return comparison{shape.Name, slices.Concat(settings, settings), jobs, run(t, kernels.Twin{}, jobs)}
}

func TestFlowsReachWhomTheTwinDoes(t *testing.T) {
	shapes := []crosscheck.Shape{crosscheck.Path(150), crosscheck.Lattice(13), crosscheck.OneWay(crosscheck.Lattice(13), 1)}
	settings, trials := crosscheck.RealSettings(), 45
	if testing.Short() { // the twin is slow on an emulator
		shapes, settings = []crosscheck.Shape{crosscheck.Path(14)}, realNamed("ff", "pine")
	}
	var comparisons []comparison
	for _, shape := range shapes {
		comparisons = append(comparisons, ignoringHops(t, shape, settings, trials))
	}
	if !testing.Short() {
		comparisons = append(comparisons, ignoringHops(t, crosscheck.Lattice(9), realNamed("flood", "ff", "pine"), 513))
	}
	checkAll(t, comparisons)
}

func TestOnlyDeepGraphsFlow(t *testing.T) {
	for _, c := range []struct {
		shape crosscheck.Shape
		flows bool
	}{{crosscheck.Path(14), true}, {crosscheck.Lattice(9), true}, {crosscheck.Hub(100), false}} {
		flood := ignoringHops(t, c.shape, []kernels.Setting{setting(t, "flood", 0)}, 32)
		eachVariant(t, func(t *testing.T, b *Backend) {
			got, want := run(t, b, flood.jobs)[0], flood.want[0]
			if flowed := !slices.Equal(got.LastHop, want.LastHop); flowed != c.flows {
				t.Errorf("on a %s, trials end at the hops %v, and the twin's at %v", c.shape.Name, got.LastHop, want.LastHop)
			}
		})
	}
}
