package hops

import (
	"context"

	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/internal/background"
	"github.com/hearsay-sim/hearsay/internal/engine"
	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/kernels"
)

// A Network is the engine's engine.Network.
type Network struct {
	Given *graph.Graph
	*kernels.Network
	*engine.Replicas
}

// Prepare implements engine.Engine.
func (Engine) Prepare(ctx context.Context, t *experiment.Topology, index int, opts experiment.Options) (engine.Network, error) {
	g, err := t.Draw(ctx, opts.Seed, index)
	if err != nil {
		return nil, err
	}
	return prepareGraph(ctx, t, g, opts)
}

func prepareGraph(ctx context.Context, t *experiment.Topology, g *graph.Graph, opts experiment.Options) (engine.Network, error) {
	prepared, err := background.RunIfLarge(ctx, g.Nodes()+g.Edges(), func() (*kernels.Network, error) { return kernels.NewNetwork(g) })
	if err != nil {
		return nil, experiment.BlameInput(err)
	}
	replicas, err := engine.NewReplicas(t, g, prepared, opts)
	return &Network{Given: g, Network: prepared, Replicas: replicas}, err
}

type program struct {
	points []experiment.Point
	// compilers has an entry for each of the points, unless they only ever meet one graph.
	compilers []*kernels.Compiler
}

// Compile implements engine.Engine.
func (Engine) Compile(points []experiment.Point, opts experiment.Options) engine.Program {
	p := &program{points: points}
	if opts.Sampling(points[0].Topology).Ensemble {
		for i := range points {
			p.compilers = append(p.compilers, kernels.NewCompiler(points[i].Setting))
		}
	}
	return p
}

func (p *program) compile(point int, on *kernels.Network) (*kernels.Plan, error) {
	if p.compilers == nil {
		return kernels.Compile(on, p.points[point].Setting)
	}
	return p.compilers[point].Compile(on)
}

type plan struct {
	*program
	network *Network
	// compiled has an entry for each of the points.
	compiled []*kernels.Plan
}

func (p *program) Plan(on engine.Network) (engine.Plan, error) {
	result := &plan{program: p, network: on.(*Network), compiled: make([]*kernels.Plan, len(p.points))}
	for i := range p.points {
		var err error
		if result.compiled[i], err = p.compile(i, result.network.Network); err != nil {
			return nil, experiment.InputErrorf("%s: %w", p.points[i].Topology.Name(), err)
		}
	}
	return result, nil
}
