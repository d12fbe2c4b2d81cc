package rare

import (
	"context"

	"github.com/hearsay-sim/hearsay/kernels"
)

// A Job is some of a replica's trials under one plan.
type Job struct {
	Plan    *Plan
	Tuning  *Tuning
	Replica *kernels.Replica
	// First is a multiple of kernels.GroupSize.
	First  int64
	Trials int
	// PerNode and Cuts ask for those parts of the tally.
	PerNode, Cuts bool
}

// A Tally sums a job's trials. Each trial's estimate of the failure rate is Explained plus a correction.
type Tally struct {
	// Explained is what isolated nodes account for, and Least is a bound on the rate from below. Both are exact.
	Explained, Least float64
	// Above has the corrections above 0, and Below the sizes of those below.
	Above, Below Terms

	// Nodes is indexed as the graph given to NewNetwork is.
	Nodes []NodeTally
	Cuts  Cuts
}

// Run simulates the job's weak trials on a back end that fills kernels.Tally.MissedBy, and follows them to their end.
func (j Job) Run(ctx context.Context, backend kernels.Backend) (*Tally, error) {
	p := j.Plan
	tally := &Tally{Explained: p.explained, Least: p.likeliest}
	nodes, cuts := newNodeWatcher(p, j.PerNode), newCutWatcher(p, j.Cuts)
	f := newFollower(ctx, p)
	if j.PerNode || j.Cuts {
		f.watch = func(s stall) {
			nodes.see(f, s)
			cuts.see(f, s)
		}
	}
	if !p.CannotFail {
		job := kernels.Job{Plan: p.weakenedOnce(j.Tuning.Strength), Replica: j.Replica, First: j.First, Trials: j.Trials}
		weak, err := runWeak(ctx, backend, job, j.Tuning.Strength)
		if err != nil {
			return nil, err
		}
		f.runTrials(weak, j.Tuning, func(o outcome) {
			tally.Above.add(max(o.fails-o.isolated, 0))
			tally.Below.add(max(o.isolated-o.fails, 0))
			nodes.endTrial()
		})
	}
	tally.Nodes, tally.Cuts = nodes.tallies(), cuts.likeliest()
	return tally, ctx.Err()
}

// Terms sums up numbers from 0 up.
type Terms struct{ Sum, Squares, Largest float64 }

func (t *Terms) add(x float64) {
	t.Sum += x
	t.Squares += x * x
	t.Largest = max(t.Largest, x)
}
