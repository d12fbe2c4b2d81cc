// Package stalls is the engine behind Options.Rare.
//
// Each of its trials is an ordinary one of the hop engine, which gives the messages and
// the latency, and beside it one of package rare, which gives the failure rate.
package stalls

import (
	"context"
	"sync"

	"github.com/hearsay-sim/hearsay/internal/engine"
	"github.com/hearsay-sim/hearsay/internal/engine/hops"
	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/rare"
)

// Engine implements engine.Engine.
type Engine struct{ hops.Engine }

// jobTrials are followed at a time. Real numbers are first summed within a job, so jobs must be the same in every run.
const jobTrials = 512

// Lanes implements engine.Engine.
func (Engine) Lanes(int) int { return jobTrials }

// Work implements engine.Engine.
func (Engine) Work(p *experiment.Point) float64 {
	const weakTrials, following = 8, 250_000
	return weakTrials*p.Topology.Work() + following
}

// Cost implements engine.Engine.
func (e Engine) Cost(p *experiment.Point) float64 { return e.Work(p) }

// Memory implements engine.Engine.
func (e Engine) Memory(p *experiment.Point, perNode bool) engine.Memory {
	const (
		// A plan has hazards in two roles, and a weak plan with what it is made from.
		planNodeBytes, planArcBytes = 320, 120
		// A job lists the nodes that its trials miss, and a stall may have every arc and node, several times over.
		jobNodeBytes, jobArcBytes = 8*jobTrials/32 + 400, 96
		smallPieceBytes           = 200_000
		nodeTallyBytes, cutBytes  = 320, 2 * rare.MostCuts * 2000
	)
	m := e.Engine.Memory(p, perNode)
	nodes, arcs := int64(p.Topology.Nodes()), p.Topology.Arcs()
	m.Network += 12*arcs + 8*nodes
	m.Plan += planNodeBytes*nodes + planArcBytes*arcs
	m.Tally += jobNodeBytes*nodes + jobArcBytes*arcs + cutBytes + smallPieceBytes
	m.Program += cutBytes
	m.Result += cutBytes / 4
	if perNode {
		m.Tally += nodeTallyBytes * nodes
		m.Program += nodeTallyBytes * nodes
	}
	m.Narrow, m.Wide = hops.ThreadBytes(p, true)
	return m
}

type network struct {
	ordinary *hops.Network
	rare     *rare.Network
	index    int
	// tunings has each setting's, which spares a pilot in every round of a point.
	tunings sync.Map
}

// Prepare implements engine.Engine.
func (e Engine) Prepare(ctx context.Context, t *experiment.Topology, index int, opts experiment.Options) (engine.Network, error) {
	prepared, err := e.Engine.Prepare(ctx, t, index, opts)
	if err != nil {
		return nil, err
	}
	ordinary := prepared.(*hops.Network)
	return &network{ordinary: ordinary, rare: rare.NewNetwork(ordinary.Given, ordinary.Network, ordinary.Sources()), index: index}, nil
}

type program struct {
	ordinary engine.Program
	points   []experiment.Point
}

// Compile implements engine.Engine.
func (e Engine) Compile(points []experiment.Point, opts experiment.Options) engine.Program {
	return &program{ordinary: e.Engine.Compile(points, opts), points: points}
}

type plan struct {
	network  *network
	points   []experiment.Point
	ordinary engine.Plan
	// rare gives each point's plan. The first batch that needs one compiles it, where an interrupt can come between points.
	rare []func() (*rare.Plan, error)
}

func (p *program) Plan(on engine.Network) (engine.Plan, error) {
	result := &plan{network: on.(*network), points: p.points}
	var err error
	if result.ordinary, err = p.ordinary.Plan(result.network.ordinary); err != nil {
		return nil, err
	}
	for _, point := range p.points {
		result.rare = append(result.rare, sync.OnceValues(func() (*rare.Plan, error) {
			compiled, err := rare.Compile(result.network.rare, point.Setting)
			if err != nil {
				return nil, experiment.InputErrorf("%s: %w", point.Topology.Name(), err)
			}
			return compiled, nil
		}))
	}
	return result, nil
}
