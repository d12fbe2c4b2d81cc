// Package scheduletest simulates points for the tests of packages that lie below package app.
package scheduletest

import (
	"context"

	"github.com/hearsay-sim/hearsay/cpu"
	"github.com/hearsay-sim/hearsay/internal/engine"
	"github.com/hearsay-sim/hearsay/internal/engine/hops"
	"github.com/hearsay-sim/hearsay/internal/engine/stalls"
	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/schedule"
)

// Collect runs points on the CPU.
func Collect(ctx context.Context, points []experiment.Point, opts experiment.Options) (results []experiment.Result, err error) {
	if opts.Backend, err = cpu.New(cpu.Options{Threads: opts.Threads}); err != nil {
		return nil, err
	}
	engines := engine.Table{hops.Engine{}}
	if opts.Rare {
		engines = engine.Table{stalls.Engine{}}
	}
	return schedule.Collect(ctx, points, schedule.Options{Options: opts, Engines: engines})
}
