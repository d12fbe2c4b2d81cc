package engine

import (
	"sync"

	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/kernels"
)

// Replicas gives the key and the sources of each replica on one network, for any engine. It is safe for concurrent use.
type Replicas struct {
	network *kernels.Network
	seed    uint64
	trials  int64
	sources []int // those that are named

	// The groups of a block pass over one replica after another, so they share the latest.
	lock        sync.Mutex
	latest      *kernels.Replica
	latestIndex int64
}

// NewReplicas takes one of a topology's graphs, and the network that was made from it.
func NewReplicas(t *experiment.Topology, g *graph.Graph, network *kernels.Network, opts experiment.Options) (*Replicas, error) {
	sources, err := t.FindSources(g, opts)
	return &Replicas{network: network, seed: opts.Seed, trials: opts.Sampling(t).Trials, sources: sources}, err
}

// Replica returns the one with an index.
func (r *Replicas) Replica(index int64) (*kernels.Replica, error) {
	r.lock.Lock()
	defer r.lock.Unlock()
	if r.latest != nil && r.latestIndex == index {
		return r.latest, nil
	}
	var err error
	r.latestIndex = index
	r.latest, err = r.newReplica(uint64(index), r.trials)
	return r.latest, err
}

// Pilot returns trials for a graph that no point counts.
func (r *Replicas) Pilot(graph int, trials int64) (*kernels.Replica, error) {
	const firstPilot = 1 << 63
	return r.newReplica(firstPilot+uint64(graph), trials)
}

// Sources returns the nodes of the given graph that start every trial.
func (r *Replicas) Sources() []int { return r.sources }

func (r *Replicas) newReplica(index uint64, trials int64) (*kernels.Replica, error) {
	first, further := kernels.AnySource, r.sources
	if len(further) > 0 {
		first, further = further[0], further[1:]
	}
	replica, err := kernels.NewReplica(r.network, r.seed, index, trials, first)
	if err != nil {
		return nil, err
	}
	return replica.WithSources(further...)
}
