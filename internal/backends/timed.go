package backends

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/hearsay-sim/hearsay/gpu"
	"github.com/hearsay-sim/hearsay/internal/timed"
	"github.com/hearsay-sim/hearsay/kernels"
)

var timedCalls = callKind[timed.Job, *timed.Tally]{
	run: func(ctx context.Context, on kernels.Backend, jobs []timed.Job) ([]*timed.Tally, error) {
		return timedOn(on).RunTimed(ctx, jobs)
	},
	engine:   inTime,
	audit:    auditTimed,
	diff:     (*timed.Tally).Diff,
	sample:   sampleTimedJob,
	size:     func(job timed.Job) float64 { return timedSampleTrials * jobSize(hopsLike(job)) },
	describe: func(job timed.Job) string { return "timed " + describeJob(hopsLike(job)) },
}

// RunTimed implements timed.Backend.
func (c onCPU) RunTimed(ctx context.Context, jobs []timed.Job) ([]*timed.Tally, error) {
	return timedOn(c.Backend).RunTimed(ctx, jobs)
}

// RunTimed implements timed.Backend. The host takes the calls on a graph that
// omits its arcs, and, if the pool may fall back on it, those that it is likely to run faster.
func (p *pool) RunTimed(ctx context.Context, jobs []timed.Job) ([]*timed.Tally, error) {
	for _, job := range jobs {
		if err := job.Validate(); err != nil {
			return nil, err
		}
	}
	omitsArcs := func(job timed.Job) bool { return job.Plan.Network.Given == nil }
	slower := func(job timed.Job) bool { return gpu.SlowerAtTimed(job.Plan, cap(p.hostTurns)) }
	switch {
	case slices.ContainsFunc(jobs, omitsArcs):
		p.timedWithoutArcs.Do(func() {
			p.notify("timed points on a large complete graph run on the CPU, which needs no stored edges for them")
		})
	case p.fallBack && slices.ContainsFunc(jobs, slower):
		p.timedSlower.Do(func() {
			p.notify("some timed points run on the CPU, which is likely to be faster where a large graph has few events within its shortest delay; " +
				"Options.BackendName cuda uses the GPU")
		})
	default:
		return timedCalls.share(ctx, p, jobs)
	}
	return timedCalls.leaveToHost(ctx, p, jobs)
}

func timedOn(host kernels.Backend) timed.Backend {
	if backend, able := host.(timed.Backend); able {
		return backend
	}
	return timed.Twin{}
}

// timedSampleTrials is few, as the host may have only the twin for them.
const timedSampleTrials = 8

func sampleTimedJob(job timed.Job) (part timed.Job, whole bool) {
	if job.Trials <= timedSampleTrials {
		return job, true
	}
	groups := (job.Trials-timedSampleTrials)/kernels.GroupSize + 1
	job.First += kernels.GroupSize * rand.Int64N(int64(groups))
	job.Trials = timedSampleTrials
	return job, false
}

// hopsLike returns a job in hops with the same graph, trials, sources, crashes and quorum. It is not for running.
func hopsLike(job timed.Job) kernels.Job {
	p := job.Plan
	plan := &kernels.Plan{Network: p.Network.Network, Live: slices.Min(p.Live), Sources: p.Sources, Quorum: p.Quorum}
	return kernels.Job{Plan: plan, Replica: job.Replica, First: job.First, Trials: job.Trials, ByCoverage: true}
}
