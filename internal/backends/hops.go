package backends

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/hearsay-sim/hearsay/kernels"
)

// The hop engine's calls give counts by node, or their sums.
var (
	tallyCalls = callKind[kernels.Job, *kernels.Tally]{
		run: func(ctx context.Context, on kernels.Backend, jobs []kernels.Job) ([]*kernels.Tally, error) {
			return on.Run(ctx, jobs)
		},
		audit:    auditTally,
		diff:     (*kernels.Tally).Diff,
		sample:   sampleJob,
		size:     jobSize,
		describe: describeJob,
	}
	summaryCalls = callKind[kernels.Job, kernels.Summary]{
		run:      kernels.Summarise,
		audit:    auditSummary,
		diff:     kernels.Summary.Diff,
		sample:   sampleJob,
		size:     jobSize,
		describe: describeJob,
	}
)

// Run implements kernels.Backend.
func (p *pool) Run(ctx context.Context, jobs []kernels.Job) ([]*kernels.Tally, error) {
	if err := validateJobs(jobs); err != nil {
		return nil, err
	}
	return shareHops(ctx, &tallyCalls, p, jobs)
}

// Summarise implements kernels.Summariser.
func (p *pool) Summarise(ctx context.Context, jobs []kernels.Job) ([]kernels.Summary, error) {
	if err := validateJobs(jobs); err != nil {
		return nil, err
	}
	return shareHops(ctx, &summaryCalls, p, jobs)
}

// shareHops gives the host the calls that no GPU has kernels for.
func shareHops[Result any](ctx context.Context, kind *callKind[kernels.Job, Result], p *pool, jobs []kernels.Job) ([]Result, error) {
	switch {
	case slices.ContainsFunc(jobs, func(job kernels.Job) bool { return job.ListMissed }):
		p.weakOnHost.Do(func() { p.notify("the weak trials of Options.Rare run on the CPU, which follows each of them further") })
	case slices.ContainsFunc(jobs, func(job kernels.Job) bool { return job.Plan.Network.Graph.OmitsArcs() }):
		p.withoutArcs.Do(func() {
			p.notify("fanouts on a large complete graph run on the CPU, which needs no stored edges for them")
		})
	default:
		return kind.share(ctx, p, jobs)
	}
	return kind.leaveToHost(ctx, p, jobs)
}

func validateJobs(jobs []kernels.Job) error {
	for _, job := range jobs {
		if err := job.Validate(); err != nil {
			return err
		}
	}
	return nil
}

// sampleTrials fits one word of any vector back end.
const sampleTrials = 256

func sampleJob(job kernels.Job) (part kernels.Job, whole bool) {
	if job.Trials <= sampleTrials {
		return job, true
	}
	job.First += sampleTrials * rand.Int64N(int64(job.Trials/sampleTrials))
	job.Trials = sampleTrials
	return job, false
}

func jobSize(job kernels.Job) float64 { return job.Work() / float64(job.Trials) }

func describeJob(job kernels.Job) string {
	g := job.Plan.Network.Graph
	return fmt.Sprintf("trials %d to %d with key %08x%08x, on a graph of %d nodes and %d edges",
		job.First, job.First+int64(job.Trials)-1, job.Replica.Key[0], job.Replica.Key[1], g.Nodes(), g.Edges())
}
