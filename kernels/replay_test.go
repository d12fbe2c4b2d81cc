package kernels

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hearsay-sim/hearsay/graph"
)

// With no loss, a trial's replayed choices say whom it reaches, which the twin lists.
func TestReplayedChoicesReachWhatTheTwinDoes(t *testing.T) {
	const nodes, trials, first = 40, 70, 64
	random := rand.New(rand.NewPCG(1, 1))
	var arcs []graph.Edge
	for u := range uint32(nodes) {
		for _, v := range random.Perm(nodes)[:2+random.IntN(20)] {
			if uint32(v) != u {
				arcs = append(arcs, graph.Edge{U: u, V: uint32(v)})
			}
		}
	}
	g, err := graph.FromArcs(nodes, arcs)
	if err != nil {
		t.Fatal(err)
	}
	network, _ := NewNetwork(g)
	replica, _ := NewReplica(network, 1, 0, first+trials, 0)
	source := uint32(slices.Index(network.Original, 0))
	each := func(value func(u int) float64) (values []float64) {
		for u := range nodes {
			values = append(values, value(u))
		}
		return values
	}
	sure, awake := slices.Repeat([]float64{1}, len(arcs)), each(func(int) float64 { return 0.3 + 0.7*random.Float64() })
	for _, step := range []Probabilities{
		{Relay: each(func(int) float64 { return random.Float64() })},
		{Fanouts: each(func(u int) float64 { return random.Float64() * float64(network.Graph.Degree(u)) })},
	} {
		step.Arcs, step.Awake = sure, awake
		job := Job{Plan: step.Plan(network), Replica: replica, First: first, Trials: trials, ListMissed: true}
		tallies, err := Twin{}.Run(t.Context(), []Job{job})
		if err != nil || tallies[0].Complete == trials {
			t.Fatalf("no trial failed, or %v", err)
		}
		for trial := range trials {
			replay, reached := job.Replay(trial), []uint32{source}
			for i := 0; i < len(reached); i++ {
				u := reached[i]
				for slot, v := range network.Graph.Neighbours(int(u)) {
					sends := (u == source || replay.Awake(u)) && replay.Relays(u) && (step.Fanouts == nil || replay.Chosen(u)[slot])
					if sends && !slices.Contains(reached, v) {
						reached = append(reached, v)
					}
				}
			}
			missed := 0
			for _, miss := range tallies[0].MissedBy[trial/GroupSize] {
				if miss.Lanes>>(trial%GroupSize)&1 == 0 {
					continue
				}
				if missed++; slices.Contains(reached, miss.Node) {
					t.Fatalf("trial %d missed node %d, which its replay reaches", trial, miss.Node)
				}
			}
			if missed+len(reached) != nodes {
				t.Fatalf("trial %d missed %d nodes, and its replay reaches %d of %d", trial, missed, len(reached), nodes)
			}
		}
	}
}
