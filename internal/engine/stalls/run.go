package stalls

import (
	"context"
	"slices"
	"sync"

	"github.com/hearsay-sim/hearsay/cpu"
	"github.com/hearsay-sim/hearsay/internal/engine"
	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/rare"
	"github.com/hearsay-sim/hearsay/kernels"
)

// Run implements engine.Engine.
func (e Engine) Run(ctx context.Context, batches []engine.Batch, opts experiment.Options) ([]engine.Tally, error) {
	ordinary := slices.Clone(batches)
	for i := range ordinary {
		ordinary[i].Plan = batches[i].Plan.(*plan).ordinary
	}
	tallies, err := e.Engine.Run(ctx, ordinary, opts)
	if err != nil {
		return nil, err
	}
	for i, batch := range batches {
		p := batch.Plan.(*plan)
		all := &tally{ordinary: tallies[i], points: make([]pointTally, len(p.points))}
		for point := range p.points {
			if err := p.run(ctx, point, batch, opts, &all.points[point]); err != nil {
				return nil, err
			}
		}
		tallies[i] = all
	}
	return tallies, nil
}

// run follows one point's part of a batch.
func (p *plan) run(ctx context.Context, point int, batch engine.Batch, opts experiment.Options, into *pointTally) error {
	job := rare.Job{PerNode: opts.PerNode, Cuts: opts.Cuts || opts.Dir != ""}
	backend, sampling := listing{opts.Backend}, opts.Sampling(p.points[point].Topology)
	var err error
	if job.Plan, err = p.rare[point](); err != nil {
		return err
	}
	if job.Replica, err = p.network.ordinary.Replica(batch.Replica); err != nil {
		return err
	}
	if job.Tuning, err = p.network.tune(ctx, p.points[point].Setting, job.Plan, backend, sampling); err != nil {
		return err
	}
	for done := 0; done < batch.Trials; done += jobTrials {
		job.First, job.Trials = batch.First+int64(done), min(jobTrials, batch.Trials-done)
		counted, err := job.Run(ctx, backend)
		if err != nil {
			return err
		}
		into.add(job, counted, p.network.index)
	}
	return nil
}

// tune runs a setting's pilot, once for the network.
func (n *network) tune(ctx context.Context, setting kernels.Setting, p *rare.Plan, backend kernels.Backend, sampling experiment.Sampling) (*rare.Tuning, error) {
	const pilotTrials, trialsOnEachOfMany = 256, 64
	once, _ := n.tunings.LoadOrStore(setting, sync.OnceValues(func() (*rare.Tuning, error) {
		pilot, trials := rare.Pilot{Backend: backend, Suspects: !sampling.Ensemble}, int64(pilotTrials)
		if sampling.Ensemble {
			trials = trialsOnEachOfMany
		}
		var err error
		if pilot.Replica, err = n.ordinary.Pilot(n.index, trials); err != nil {
			return nil, err
		}
		return p.Tune(ctx, pilot)
	}))
	return once.(func() (*rare.Tuning, error))()
}

// listing leaves to the CPU the weak trials of a program's own back end, if that does not list the nodes that they miss.
type listing struct{ kernels.Backend }

var ownCPU = sync.OnceValues(func() (*cpu.Backend, error) { return cpu.New(cpu.Options{}) })

func (l listing) Run(ctx context.Context, jobs []kernels.Job) ([]*kernels.Tally, error) {
	tallies, err := l.Backend.Run(ctx, jobs)
	if err != nil || len(tallies) == len(jobs) && len(tallies[0].MissedBy) > 0 {
		return tallies, err
	}
	backend, err := ownCPU()
	if err != nil {
		return nil, err
	}
	return backend.Run(ctx, jobs)
}
