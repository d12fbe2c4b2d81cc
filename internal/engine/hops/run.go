package hops

import (
	"context"
	"fmt"

	"github.com/hearsay-sim/hearsay/internal/engine"
	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/kernels"
)

// Run makes a job of each point of each batch.
func (Engine) Run(ctx context.Context, batches []engine.Batch, opts experiment.Options) ([]engine.Tally, error) {
	count := 0
	for _, batch := range batches {
		count += len(batch.Plan.(*plan).points)
	}
	jobs := make([]kernels.Job, 0, count)
	for _, batch := range batches {
		p := batch.Plan.(*plan)
		replica, err := p.network.Replica(batch.Replica)
		if err != nil {
			return nil, err
		}
		for _, compiled := range p.compiled {
			jobs = append(jobs, kernels.Job{Plan: compiled, Replica: replica, First: batch.First, Trials: batch.Trials, ByCoverage: opts.Dir != ""})
		}
	}
	all, err := runJobs(ctx, jobs, opts)
	if err != nil {
		return nil, engine.NamePoint(err, batches, opts, func(of engine.Plan) []experiment.Point { return of.(*plan).points })
	}

	tallies := make([]engine.Tally, len(batches))
	for i, batch := range batches {
		p := batch.Plan.(*plan)
		tallies[i] = all.cut(len(p.points), p.network.Graph)
	}
	return tallies, nil
}

// runJobs asks the back end for counts by node only if they are wanted, as a GPU can add them up itself.
func runJobs(ctx context.Context, jobs []kernels.Job, opts experiment.Options) (*tally, error) {
	if !opts.PerNode {
		summaries, err := kernels.Summarise(ctx, opts.Backend, jobs)
		return &tally{summaries: summaries}, err
	}
	counted, err := opts.Backend.Run(ctx, jobs)
	if err != nil {
		return nil, err
	}
	if len(counted) != len(jobs) {
		return nil, fmt.Errorf("the %s back end returned %d tallies for %d jobs", opts.Backend.Name(), len(counted), len(jobs))
	}
	all := &tally{summaries: make([]kernels.Summary, len(jobs)), nodes: make([][]kernels.NodeTotals, len(jobs))}
	for i, job := range jobs {
		all.nodes[i] = make([]kernels.NodeTotals, job.Plan.Network.Graph.Nodes())
		all.summaries[i] = kernels.Summary{Totals: job.Totals(counted[i], all.nodes[i]), ByCoverage: counted[i].ByCoverage}
	}
	return all, nil
}
