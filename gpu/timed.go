package gpu

import (
	"context"

	"github.com/hearsay-sim/hearsay/gpu/internal/launch"
	"github.com/hearsay-sim/hearsay/internal/timed"
	"github.com/hearsay-sim/hearsay/kernels"
)

// RunTimed runs trials in microseconds, and loads their kernels on first use.
// It is for the timed engine, whose types are not public: use package sweep.
func (d *Device) RunTimed(ctx context.Context, jobs []timed.Job) ([]*timed.Tally, error) {
	return limited{d, d.limits}.RunTimed(ctx, jobs)
}

// SlowerAtTimed reports whether a GPU is likely to run a plan's trials more slowly than so many of the host's
// threads. That is where a large graph has few events within any one delay. It too is for the timed engine.
func SlowerAtTimed(plan *timed.Plan, threads int) bool {
	// A window reads 8 bytes of each node from an A100's memory, at 1.5 TB a second. The
	// twin takes at least this long for each node and arc.
	const lookSeconds, twinSeconds = 5e-12, 50e-9
	nodes, arcs := float64(plan.Network.Nodes()), float64(len(plan.Network.Graph.Targets))
	return launch.TimedWindows(plan)*nodes*lookSeconds > (nodes+arcs)*twinSeconds/float64(threads)
}

// InShortLaunches returns the device as a back end that ends each launch as early as
// it can, so that small cases can check how timed trials pause and go on.
func (d *Device) InShortLaunches() kernels.Backend {
	limits := d.limits
	limits.ShortLaunches = true
	return limited{d, limits}
}

func (l limited) RunTimed(ctx context.Context, jobs []timed.Job) ([]*timed.Tally, error) {
	queue, err := launch.NewTimedQueue(jobs, l.limits)
	if err != nil {
		return nil, err
	}
	if err := l.drain(ctx, queue); err != nil {
		return nil, err
	}
	return queue.Tallies, nil
}
