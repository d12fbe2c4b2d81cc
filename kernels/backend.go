package kernels

import (
	"context"
	"errors"
	"fmt"
)

// MaxJobTrials keeps a job's per-node counts within 32 bits.
const MaxJobTrials = 1 << 30

// A Job is some of a replica's trials under one plan.
type Job struct {
	Plan    *Plan
	Replica *Replica
	// First is a multiple of GroupSize: trial t is bit t%32 of group t/32.
	First  int64
	Trials int
	// ByCoverage asks for Tally.ByCoverage. A back end that does not know of it may leave that nil.
	ByCoverage bool
	// ListMissed asks for Tally.MissedBy in the same way.
	ListMissed bool
	// IgnoreHops says that only who is reached matters, and not when. A back end may then leave
	// anything in Tally.CompleteHops, LastHop and Reached.
	IgnoreHops bool
}

// Validate reports a job that no back end can run.
func (j Job) Validate() error {
	switch {
	case j.Plan == nil || j.Replica == nil || j.Plan.Network != j.Replica.Network:
		return errors.New("a job needs a plan and a replica on one network")
	case j.Plan.Sources <= len(j.Replica.further):
		return fmt.Errorf("a plan for %d sources cannot run a replica that names %d", j.Plan.Sources, 1+len(j.Replica.further))
	case j.First < 0 || j.First%GroupSize != 0:
		return fmt.Errorf("a job must start at a multiple of %d trials, not at %d", GroupSize, j.First)
	case j.Trials < 1 || j.Trials > MaxJobTrials || j.First+int64(j.Trials) > j.Replica.Trials:
		return fmt.Errorf("%d trials from %d do not fit a job of a replica of %d", j.Trials, j.First, j.Replica.Trials)
	}
	return nil
}

// Work estimates the job's cost, as trials times nodes and arcs.
func (j Job) Work() float64 {
	g := j.Plan.Network.Graph
	return float64(j.Trials) * float64(g.Nodes()+len(g.Targets))
}

// A Backend runs jobs. Every back end returns the tallies that Twin does.
type Backend interface {
	// Name is the value of --backend that selects it.
	Name() string
	// Appetite says how to keep it busy.
	Appetite() Appetite
	// Run returns one tally for each job, and may be called concurrently. Jobs
	// that are adjacent and differ only in their plan can share their draws.
	// When ctx ends, Run soon returns its error.
	Run(ctx context.Context, jobs []Job) ([]*Tally, error)
}

// An Appetite is advice to a scheduler. It never changes a result.
type Appetite struct {
	// Calls is how many calls of Run to keep going at once.
	Calls int
	// Work is how much to give each call, in the units of Job.Work.
	Work float64
	// Lanes is the multiple of trials at which to cut a replica into jobs.
	Lanes int
	// OffHost says that trials run elsewhere, and do not compete for the host's cores.
	OffHost bool
}
