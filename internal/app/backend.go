package app

import (
	"cmp"
	"errors"

	"github.com/hearsay-sim/hearsay/internal/backends"
	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/machine"
	"github.com/hearsay-sim/hearsay/internal/schedule"
)

// A runner is a checked run with its back end open.
type runner struct {
	sweep *schedule.Sweep
	opts  schedule.Options
	close func()
}

// unknownTimes is for a search, which runs each point again and again.
const unknownTimes = 0

// open uses opts.Backend if there is one, and else opens the one that opts.BackendName names.
// The points are to be run so many times.
func open(points []experiment.Point, opts experiment.Options, times float64) (*runner, error) {
	s := &runner{opts: withEngines(opts), close: func() {}}
	var err error
	if s.sweep, err = schedule.NewSweep(points, s.opts); err != nil {
		return nil, err
	}
	if opts.Backend != nil {
		return s, nil
	}

	s.opts.Notify = backends.OneAtATime(opts.Notify) // a back end gives notes from goroutines of its own
	backend, err := backends.Open(backends.Request{
		Name:    cmp.Or(opts.BackendName, "cpu"),
		Devices: opts.Devices,
		Threads: opts.Threads,
		Memory:  func(forGPUs int64) (int64, error) { return s.planMemory(points, forGPUs) },
		Cost:    times * s.sweep.MostCost(s.opts),
		Timed:   len(points) > 0 && points[0].Timed(),
		Notify:  s.opts.Notify,
	})
	if errors.Is(err, backends.ErrUsage) {
		return nil, experiment.BlameInput(err)
	}
	if err != nil {
		return nil, err
	}
	if opts.OutsideHeap != nil {
		opts.OutsideHeap(s.opts.ForGPUs)
	}
	s.opts.Backend = backend
	s.close = func() { _ = backend.Close() } // every result has been checked by then
	return s, nil
}

// planMemory plans again if GPUs take another share, and returns the bytes for the CPU's trials.
func (r *runner) planMemory(points []experiment.Point, forGPUs int64) (int64, error) {
	if forGPUs != r.opts.ForGPUs {
		opts := r.opts
		opts.ForGPUs = forGPUs
		sweep, err := schedule.NewSweep(points, opts)
		if err != nil && r.mayExceedMemory(forGPUs) {
			r.opts.Notef("warning: the GPUs' driver and buffers may take %d MB more than Options.Memory, which has no room for them", forGPUs/1e6)
			return r.sweep.Memory.Backend, nil
		}
		if err != nil {
			return 0, err
		}
		r.sweep, r.opts = sweep, opts
	}
	return r.sweep.Memory.Backend, nil
}

// mayExceedMemory reports whether the user has asked for both GPUs and a limit too small for them, on a machine that has the room.
func (r *runner) mayExceedMemory(by int64) bool {
	insists := r.opts.BackendName == "cuda" || r.opts.Devices != ""
	return insists && r.opts.Memory > 0 && r.opts.Memory+by <= machine.Memory()
}
