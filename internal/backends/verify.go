package backends

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/hearsay-sim/hearsay/cpu"
	"github.com/hearsay-sim/hearsay/internal/crosscheck"
	"github.com/hearsay-sim/hearsay/kernels"
)

// A Comparison is how one back end fared against kernels.Twin and timed.Twin.
type Comparison struct {
	Name string
	// Skipped says why it could not be tried, if so.
	Skipped string
	// Cases counts those tried, and Failures those that differed or did not run.
	Cases, Failures int
	// First describes the first few failures.
	First []string

	backend kernels.Backend
	// timedOnly is for a way of running that makes no difference to trials in hops.
	timedOnly bool
}

const (
	maxDescribed = 3
	// These keep the twin, which is slow, to seconds in all.
	maxCaseWork, maxNodeTrials = 1e5, 5000
	// realCost is how many trials one on a real network counts as, for its coins on arcs.
	realCost = 2
)

// realTrialCounts lie just past a group and the widest word.
var realTrialCounts = []int{33, 513}

// Verify runs every protocol, option and fault, on every shape of graph, on each
// back end that this machine has. Devices is Options.Devices. A GPU that is
// there but cannot be opened is a failure.
func Verify(ctx context.Context, devices string) (comparisons []*Comparison, err error) {
	for _, variant := range cpu.Variants() {
		c := &Comparison{Name: variant.Name}
		if !variant.Available {
			c.Skipped = "this processor lacks it"
		} else if c.backend, err = cpu.New(cpu.Options{Variant: variant.Name}); err != nil {
			return nil, err
		}
		comparisons = append(comparisons, c)
	}
	infos, err := thisMachine.choose(devices)
	switch {
	case errors.Is(err, ErrUsage):
		return nil, err
	case err != nil && devices != "":
		return nil, usagef("Options.Devices %s: %w", devices, err)
	case err != nil:
		comparisons = append(comparisons, &Comparison{Name: "cuda", Skipped: err.Error()})
	}
	opened, problems := openAll(infos)
	defer func() {
		closing := closeAll(opened)
		// A GPU that failed cannot close cleanly, and its comparison already says so.
		if !slices.ContainsFunc(comparisons, func(c *Comparison) bool { return c.Failures > 0 }) {
			err = errors.Join(err, closing)
		}
	}()
	for _, problem := range problems {
		comparisons = append(comparisons, &Comparison{Name: "cuda", Failures: 1, First: []string{problem}})
	}
	for _, device := range opened {
		comparisons = append(comparisons,
			&Comparison{Name: fmt.Sprintf("cuda %d, shared memory", device.Ordinal), backend: device},
			&Comparison{Name: fmt.Sprintf("cuda %d, global memory", device.Ordinal), backend: device.InGlobalMemory()},
			&Comparison{Name: fmt.Sprintf("cuda %d, short launches", device.Ordinal), backend: device.InShortLaunches(), timedOnly: true})
	}
	// The clique is all hubs to a GPU, and the tangle fills several warps.
	shapes := append(crosscheck.Shapes(), crosscheck.Clique(66), crosscheck.Tangle(600, 2))
	return comparisons, compareAll(ctx, comparisons, append(suitesOn(shapes, crosscheck.RealShapes()), timedSuites()...))
}

// A suite makes the cases of one call, and runs them on a twin. It returns a test of a back end against that.
type suite func(ctx context.Context) (test, error)

// A test returns how many cases it ran, and describes each that failed.
type test func(c *Comparison) (cases int, faults []string)

func hopSuite(makeCases func() ([]crosscheck.Case, error)) suite {
	return func(ctx context.Context) (test, error) {
		cases, err := makeCases()
		if err != nil {
			return nil, err
		}
		want, err := kernels.Twin{}.Run(ctx, crosscheck.JobsOf(cases))
		return func(c *Comparison) (int, []string) {
			if c.timedOnly {
				return 0, nil
			}
			return len(cases), findFaults(ctx, c.backend, cases, want)
		}, err
	}
}

// suitesOn adds the start-up check's cases too, which force the rare draws.
func suitesOn(shapes, realShapes []crosscheck.Shape) (suites []suite) {
	for _, shape := range shapes {
		for _, trials := range trialCounts(shape, crosscheck.TrialCounts) {
			settings := settingsFor(shape, trials, crosscheck.Settings())
			suites = append(suites, hopSuite(func() ([]crosscheck.Case, error) { return crosscheck.Cases(shape, settings, 1, trials) }))
		}
	}
	for _, shape := range realShapes {
		for _, trials := range trialCounts(shape, realTrialCounts) {
			settings := settingsFor(shape, trials*realCost, crosscheck.RealSettings())
			suites = append(suites, hopSuite(func() ([]crosscheck.Case, error) { return crosscheck.RealCases(shape, settings, 1, trials) }))
		}
	}
	return append(suites, hopSuite(crosscheck.StartUp))
}

// trialCounts returns those that the shape's size allows.
func trialCounts(shape crosscheck.Shape, from []int) []int {
	size := shape.Graph.Nodes() + len(shape.Graph.Targets)
	counts := slices.DeleteFunc(slices.Clone(from), func(trials int) bool { return trials*size > maxCaseWork })
	if !slices.Contains(counts, kernels.GroupSize+1) {
		return []int{kernels.GroupSize + 1}
	}
	return counts
}

// settingsFor gives a costly case every fifth setting, which still has each
// protocol and each set of options.
func settingsFor(shape crosscheck.Shape, trials int, from []kernels.Setting) []kernels.Setting {
	if trials*shape.Graph.Nodes() <= maxNodeTrials {
		return from
	}
	return crosscheck.Every(from, 5, trials)
}

func compareAll(ctx context.Context, comparisons []*Comparison, suites []suite) error {
	var lock sync.Mutex
	running, ctx := errgroup.WithContext(ctx)
	running.SetLimit(runtime.GOMAXPROCS(0))
	compare := func(prepare suite) error {
		run, err := prepare(ctx)
		if err != nil {
			return err
		}
		for _, c := range comparisons {
			if c.backend == nil {
				continue
			}
			cases, faults := run(c)
			if ctx.Err() != nil {
				return ctx.Err()
			}
			lock.Lock()
			c.Cases += cases
			c.Failures += len(faults)
			c.First = append(c.First, faults[:min(len(faults), maxDescribed-len(c.First))]...)
			lock.Unlock()
		}
		return nil
	}
	for _, s := range suites {
		running.Go(func() error { return compare(s) })
	}
	return running.Wait()
}

// findFaults describes each case in which a back end's tally, or its own sum of it, is wrong.
func findFaults(ctx context.Context, backend kernels.Backend, cases []crosscheck.Case, want []*kernels.Tally) (faults []string) {
	jobs := crosscheck.JobsOf(cases)
	tallies, err := backend.Run(ctx, jobs)
	var summaries []kernels.Summary
	if summariser, ok := backend.(kernels.Summariser); ok && err == nil {
		summaries, err = summariser.Summarise(ctx, jobs)
	}
	for i, c := range cases {
		var fault string
		if err != nil {
			fault = err.Error()
		} else {
			fault = tallies[i].Diff(want[i])
		}
		if fault == "" && summaries != nil {
			fault = summaries[i].Diff(c.Job.Summary(want[i]))
		}
		if fault != "" {
			faults = append(faults, c.Name+": "+fault)
		}
	}
	return faults
}
