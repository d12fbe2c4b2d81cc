// Package app carries out whole requests, for the command line and the library alike:
// it opens a back end, runs the points and publishes their results.
package app

import (
	"context"

	"github.com/hearsay-sim/hearsay/gpu"
	"github.com/hearsay-sim/hearsay/internal/engine"
	"github.com/hearsay-sim/hearsay/internal/engine/hops"
	"github.com/hearsay-sim/hearsay/internal/engine/stalls"
	"github.com/hearsay-sim/hearsay/internal/engine/times"
	"github.com/hearsay-sim/hearsay/internal/estimate"
	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/folder"
	"github.com/hearsay-sim/hearsay/internal/schedule"
)

// Engines are those that run points, but under Options.Rare.
var Engines = engine.Table{times.Engine{WithoutArcs: true}, times.Engine{}, hops.Complete{}, hops.Engine{}}

func withEngines(opts experiment.Options) schedule.Options {
	if opts.Rare {
		return schedule.Options{Options: opts, Engines: engine.Table{stalls.Engine{}}}
	}
	return schedule.Options{Options: opts, Engines: Engines}
}

// Status says how much of a folder's run is done.
func Status(f *folder.Folder) folder.Status { return f.Status(withEngines(f.Options()).Engines) }

// Points expands a grid, and gives each point that has a budget its parameter.
func Points(ctx context.Context, grid experiment.Grid, opts experiment.Options) ([]experiment.Point, error) {
	points, err := grid.Expand(opts)
	if err != nil || len(grid.Messages) == 0 {
		return points, err
	}
	return estimate.SpendBudgets(ctx, points, opts)
}

// MemoryBesideGPUs returns opts.Memory if a run fits it beside so many GPUs, and else that with the GPUs' share added.
func MemoryBesideGPUs(points []experiment.Point, opts experiment.Options, gpus int) (int64, error) {
	withGPUs := withEngines(opts)
	withGPUs.ForGPUs = gpu.HostMemory(gpus)
	if _, err := schedule.NewSweep(points, withGPUs); err == nil {
		return opts.Memory, nil
	}
	_, err := PlanMemory(points, opts)
	return opts.Memory + withGPUs.ForGPUs, err
}

// PlanMemory checks a run, and plans its memory.
func PlanMemory(points []experiment.Point, opts experiment.Options) (schedule.MemoryPlan, error) {
	sweep, err := schedule.NewSweep(points, withEngines(opts))
	if err != nil {
		return schedule.MemoryPlan{}, err
	}
	return sweep.Memory, nil
}
