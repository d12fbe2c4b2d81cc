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
