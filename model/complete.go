package model

import (
	"context"
	"fmt"
	"math"

	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/kernels"
)

// This file is the per-node model in closed form, for a complete graph that omits
// its arcs. All arcs are alike, and so are all nodes but the named sources.

// completeSetting is what a setting comes to on one arc of a complete graph.
type completeSetting struct {
	// ordinary and asSource are the chances that a sender uses the arc.
	ordinary, asSource float64
	messages           float64
}

func (m *PerNode) sourceCount(s kernels.Setting) float64 {
	return float64(len(m.named) + m.randomSources(s))
}

func (m *PerNode) evaluateComplete(s kernels.Setting) (completeSetting, error) {
	nodes := m.graph.Nodes()
	arc := link{view: kernels.View{Nodes: nodes, Du: nodes - 1, Dv: nodes - 1, MeanDu: float64(nodes - 1)}}
	used, err := arc.chance(s)
	c := completeSetting{ordinary: used * (1 - s.Crash) * (1 - s.Silent), asSource: 1}
	if s.FloodHops == 0 {
		c.asSource = used
	}
	sources := m.sourceCount(s)
	c.messages = (sources*c.asSource + (float64(nodes)-sources)*c.ordinary) * float64(s.Repeats)
	return c, err
}

func (m *PerNode) completeMessages(s kernels.Setting) (float64, error) {
	if s.SeesGraph() {
		stored, err := m.withArcs()
		if err != nil {
			return 0, err
		}
		return stored.Messages(s)
	}
	c, err := m.evaluateComplete(s)
	return c.messages, err
}

func (m *PerNode) predictComplete(s kernels.Setting) (Prediction, error) {
	if s.SeesGraph() {
		stored, err := m.withArcs()
		if err != nil {
			return Prediction{}, err
		}
		return stored.Predict(s)
	}
	c, err := m.evaluateComplete(s)
	if err != nil {
		return Prediction{}, err
	}
	// As with arcs, one random source is taken case by case, and more as if nodes were sources independently.
	nodes, named := float64(m.graph.Nodes()), float64(len(m.named))
	if named == 0 && s.Sources <= 1 && !hasQuorum(s) {
		named = 1
	}
	others := nodes - named
	sourceChance := (m.sourceCount(s) - named) / max(others, 1)

	lost := power(s.Loss, s.Repeats)
	miss, missFromSource := 1-c.ordinary+c.ordinary*lost, 1-c.asSource+c.asSource*lost
	isolated := (1 - sourceChance) * (1 - s.Crash) * math.Pow(missFromSource, named) *
		math.Pow(sourceChance*missFromSource+(1-sourceChance)*miss, max(others-1, 0))
	if isolated < underflow {
		isolated = 0
	}
	total := others * hazard(isolated)
	if hasQuorum(s) {
		live := named + others*(sourceChance+(1-sourceChance)*(1-s.Crash))
		total = quorumHazard(mayMiss(s.Quorum, live), others*isolated, others*isolated*isolated)
	}
	return newPrediction(math.Exp(-total), -math.Expm1(-total), c.messages), nil
}

// storeArcs returns the model on the same complete graph with its arcs, for a setting that tells them apart.
func (m *PerNode) storeArcs() (*PerNode, error) {
	generators, err := graph.ParseGenerators(fmt.Sprintf("complete:n=%d", m.graph.Nodes()))
	if err != nil {
		return nil, err
	}
	g, err := generators[0].Generate(context.Background(), 0, 0, false)
	if err != nil {
		return nil, err
	}
	return NewPerNodeFrom(g, m.named...)
}
