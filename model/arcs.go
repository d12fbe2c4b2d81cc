package model

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"

	"github.com/hearsay-sim/hearsay/kernels"
)

// This file is the per-node model worked out arc by arc. It serves what the tables of links.go
// cannot: direction, attributes, several sources, quorums and graphs in several parts.

func (m *PerNode) needsArcs(s kernels.Setting) bool {
	return m.graph.Directed() || s.SeesGraph() || s.Sources > 1 || hasQuorum(s) || len(m.named) > 1 || !m.reach().allReachAll
}

func hasQuorum(s kernels.Setting) bool { return s.Quorum > 0 && s.Quorum < 1 }

// arcModel holds the working of one prediction.
type arcModel struct {
	*PerNode
	// sourceChance is each node's chance of being a source, and live its chance of being up otherwise.
	sourceChance, live []float64
	// miss is each arc's chance of bringing nothing, and missFromSource the same when it leaves a source.
	miss, missFromSource []float64
	messages             float64
}

func (m *PerNode) newArcModel(s kernels.Setting) (*arcModel, error) {
	g := m.graph
	sends, errSends := s.Sends(g)
	losses, errLosses := s.Losses(g)
	crashes, errCrashes := s.Crashes(g)
	silences, errSilences := s.Silences(g)
	if err := cmp.Or(errSends, errLosses, errCrashes, errSilences); err != nil {
		return nil, err
	}

	random := float64(m.randomSources(s)) / float64(max(g.Nodes()-len(m.named), 1))
	a := &arcModel{
		PerNode: m, sourceChance: slices.Repeat([]float64{random}, g.Nodes()), live: make([]float64, g.Nodes()),
		miss: make([]float64, len(g.Targets)), missFromSource: make([]float64, len(g.Targets)),
	}
	for _, u := range m.named {
		a.sourceChance[u] = 1
	}
	for u := range g.Nodes() {
		a.live[u] = 1 - crashes[u]
		for arc := g.Offsets[u]; arc < g.Offsets[u+1]; arc++ {
			var used float64
			switch s.Protocol.Kind() {
			case kernels.EdgeKind:
				used = sends[arc]
			case kernels.RelayKind:
				used = sends[u]
			case kernels.FanoutKind:
				used = sends[u] / float64(g.Degree(u))
			}
			ordinary, asSource := used*a.live[u]*(1-silences[u]), 1.0
			if s.FloodHops == 0 {
				asSource = used
			}
			a.miss[arc] = 1 - ordinary + ordinary*losses[arc]
			a.missFromSource[arc] = 1 - asSource + asSource*losses[arc]
			a.messages += a.sourceChance[u]*asSource + (1-a.sourceChance[u])*ordinary
		}
	}
	a.messages *= float64(s.Repeats) / float64(g.Nodes()-1)
	return a, nil
}

// randomSources returns how many a trial has beside the named ones.
func (m *PerNode) randomSources(s kernels.Setting) int {
	return max(max(s.Sources, 1)-len(m.named), 0)
}

func (m *PerNode) predictByArcs(s kernels.Setting) (Prediction, error) {
	a, err := m.newArcModel(s)
	if err != nil {
		return Prediction{}, err
	}
	// A case is a choice of sources. Each has its chance of isolating too many, and some nodes out of reach.
	outOfReach := m.reach().outOfReach(m.named, m.randomSources(s))
	var hazardOf func(i int) float64
	switch {
	case hasQuorum(s):
		hazardOf = a.quorumHazards(s.Quorum, outOfReach)
	case len(m.named) == 0 && s.Sources <= 1:
		hazardOf = a.hazardsBySource()
	default:
		total := totalHazard(a.isolated(a.sourceChance))
		hazardOf = func(int) float64 { return total }
	}

	var reliability, failure float64
	for i, lost := range outOfReach {
		total := float64(certain)
		if lost == 0 || hasQuorum(s) {
			total = hazardOf(i)
		}
		reliability += math.Exp(-total)
		failure -= math.Expm1(-total)
	}
	return newPrediction(reliability/float64(len(outOfReach)), failure/float64(len(outOfReach)), a.messages), nil
}

// isolated returns each node's chance of being live and isolated, if nodes are sources independently.
func (a *arcModel) isolated(sourceChance []float64) []float64 {
	g := a.graph
	chances := make([]float64, g.Nodes())
	for v := range chances {
		chances[v] = (1 - sourceChance[v]) * a.live[v]
	}
	for u, asSource := range sourceChance {
		for arc := g.Offsets[u]; arc < g.Offsets[u+1]; arc++ {
			v := g.Targets[arc]
			chances[v] *= asSource*a.missFromSource[arc] + (1-asSource)*a.miss[arc]
			if chances[v] < underflow {
				chances[v] = 0
			}
		}
	}
	return chances
}

func totalHazard(chances []float64) (total float64) {
	for _, chance := range chances {
		total += hazard(chance)
	}
	return total
}

// hazardsBySource returns the hazard of a trial with one given source. That is the total
// with no source at all, less what the source spares itself and its neighbours.
func (a *arcModel) hazardsBySource() func(source int) float64 {
	const noise = 1e-13 // of a difference of sums
	g := a.graph
	far := a.isolated(make([]float64, g.Nodes()))
	total := totalHazard(far)
	return func(source int) float64 {
		left := total - hazard(far[source])
		for arc := g.Offsets[source]; arc < g.Offsets[source+1]; arc++ {
			if chance := far[g.Targets[arc]]; chance > 0 {
				left -= hazard(chance) - hazard(chance*a.missFromSource[arc]/a.miss[arc])
			}
		}
		if left < noise*total {
			return 0
		}
		return left
	}
}

// quorumHazards takes the number of isolated nodes to be binomial, with its true mean and variance.
func (a *arcModel) quorumHazards(quorum float64, outOfReach []int) func(i int) float64 {
	var live, mean, squares float64
	inDegrees := a.graph.InDegrees()
	for v, chance := range a.isolated(a.sourceChance) {
		live += a.sourceChance[v] + (1-a.sourceChance[v])*a.live[v]
		if inDegrees[v] > 0 { // the others are counted among those out of reach
			mean += chance
			squares += chance * chance
		}
	}
	return func(i int) float64 { return quorumHazard(mayMiss(quorum, live)-float64(outOfReach[i]), mean, squares) }
}

const quorumRounding = 1e-9

// mayMiss returns how many of the live nodes a trial may miss.
func mayMiss(quorum, live float64) float64 { return math.Floor((1-quorum)*live + quorumRounding) }

// quorumHazard returns the hazard of more than the allowed nodes being isolated. The nodes'
// chances of that add up to mean, and their squares to squares.
func quorumHazard(allowed, mean, squares float64) float64 {
	switch {
	case allowed < 0:
		return certain
	case squares == 0 || mean*mean/squares <= allowed+quorumRounding:
		return 0
	}
	return hazard(mathext.RegIncBeta(allowed+1, mean*mean/squares-allowed, min(squares/mean, 1)))
}
