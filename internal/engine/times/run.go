package times

import (
	"context"

	"github.com/hearsay-sim/hearsay/internal/engine"
	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/timed"
)

type network struct {
	*timed.Network
	*engine.Replicas
	edges int
}

// Prepare implements engine.Engine.
func (e Engine) Prepare(ctx context.Context, t *experiment.Topology, index int, opts experiment.Options) (engine.Network, error) {
	draw := t.Draw
	if e.WithoutArcs {
		draw = t.DrawWithoutArcs
	}
	g, err := draw(ctx, opts.Seed, index)
	if err != nil {
		return nil, err
	}
	prepared, err := timed.NewNetwork(g, opts.Seed, index)
	if err != nil {
		return nil, experiment.BlameInput(err)
	}
	replicas, err := engine.NewReplicas(t, g, prepared.Network, opts)
	return &network{Network: prepared, Replicas: replicas, edges: g.Edges()}, err
}

type program []experiment.Point

// Compile implements engine.Engine.
func (Engine) Compile(points []experiment.Point, _ experiment.Options) engine.Program {
	return program(points)
}

type plan struct {
	network  *network
	points   []experiment.Point
	compiled []*timed.Plan // for each point
}

func (points program) Plan(on engine.Network) (engine.Plan, error) {
	p := &plan{network: on.(*network), points: points}
	for _, point := range points {
		compiled, err := timed.Compile(p.network.Network, point.TimedSetting())
		if err != nil {
			return nil, experiment.InputErrorf("%s: %w", point.Topology.Name(), err)
		}
		p.compiled = append(p.compiled, compiled)
	}
	return p, nil
}

// Run makes a job of each point of each batch. The twin runs those that the back end has no kernels for.
func (Engine) Run(ctx context.Context, batches []engine.Batch, opts experiment.Options) ([]engine.Tally, error) {
	backend, able := opts.Backend.(timed.Backend)
	if !able {
		backend = timed.Twin{}
	}
	var jobs []timed.Job
	for _, batch := range batches {
		p := batch.Plan.(*plan)
		replica, err := p.network.Replica(batch.Replica)
		if err != nil {
			return nil, err
		}
		for _, compiled := range p.compiled {
			jobs = append(jobs, timed.Job{Plan: compiled, Replica: replica, First: batch.First, Trials: batch.Trials, PerNode: opts.PerNode})
		}
	}
	counted, err := backend.RunTimed(ctx, jobs)
	if err != nil {
		return nil, engine.NamePoint(err, batches, opts, func(of engine.Plan) []experiment.Point { return of.(*plan).points })
	}

	tallies := make([]engine.Tally, len(batches))
	for i, batch := range batches {
		p := batch.Plan.(*plan)
		tallies[i] = &tally{network: p.network, trials: uint64(batch.Trials), points: counted[:len(p.points)]}
		counted = counted[len(p.points):]
	}
	return tallies, nil
}
