package estimate

import (
	"context"
	"sync"

	"github.com/hearsay-sim/hearsay/internal/experiment"
)

// An Upgrader makes the records that the first release stored of one topology
// equal to those of a fresh run. It is safe for concurrent use.
type Upgrader struct {
	topology  *experiment.Topology
	opts      experiment.Options
	predictor func() *Predictor

	lock  sync.Mutex
	edges []int // of the graphs drawn so far
}

// NewUpgrader draws no graph unless a record needs it, and counts the edges of each only once.
func NewUpgrader(ctx context.Context, t *experiment.Topology, opts experiment.Options) *Upgrader {
	return &Upgrader{topology: t, opts: opts, predictor: sync.OnceValue(func() *Predictor { return NewPredictor(ctx, t, opts) })}
}

// Upgrade adds the count of edges, and gives a single graph its own model in place of its generator's.
func (u *Upgrader) Upgrade(ctx context.Context, p experiment.Point, r *Record) error {
	sampling := u.opts.Sampling(u.topology)
	if r.Model.Name == paperModel && !sampling.Ensemble {
		model, err := u.predictor().Predict(p.Setting)
		if err != nil {
			return err
		}
		r.Model = asStored(model, u.opts)
	}
	if r.Counts.List(experiment.Edges) != nil {
		return nil
	}

	trialsPerGraph := r.Trials()
	if sampling.Ensemble {
		trialsPerGraph = sampling.Trials
	}
	for graph, left := 0, r.Trials(); left > 0; graph, left = graph+1, left-trialsPerGraph {
		edges, err := u.edgesOf(ctx, graph)
		if err != nil {
			return err
		}
		r.Counts.AddProduct(experiment.Edges, uint64(min(left, trialsPerGraph)), uint64(edges))
	}
	return nil
}

func (u *Upgrader) edgesOf(ctx context.Context, graph int) (int, error) {
	if !u.topology.RandomArcs() {
		_, edges := u.topology.Size()
		return edges, nil
	}
	u.lock.Lock()
	defer u.lock.Unlock()
	for len(u.edges) <= graph {
		g, err := u.topology.Draw(ctx, u.opts.Seed, len(u.edges))
		if err != nil {
			return 0, err
		}
		u.edges = append(u.edges, g.Edges())
	}
	return u.edges[graph], nil
}
