package estimate

import (
	"context"
	"sync"

	"github.com/hearsay-sim/hearsay/internal/experiment"
)

// An Estimator concludes the points of one topology as a run goes on. It is safe for concurrent use.
type Estimator struct {
	opts      experiment.Options
	predictor func() *Predictor
	nodes     func() (*NodeList, error)
}

// NewEstimator is quick. What is slow is done by the first call that needs it.
func NewEstimator(ctx context.Context, t *experiment.Topology, opts experiment.Options) *Estimator {
	return &Estimator{
		opts:      opts,
		predictor: sync.OnceValue(func() *Predictor { return NewPredictor(ctx, t, opts) }),
		nodes:     sync.OnceValues(func() (*NodeList, error) { return ListNodes(ctx, t, opts.Seed) }),
	}
}

// Conclude returns the result of a record of whole replicas, or nil if the point needs more of them.
func (e *Estimator) Conclude(p experiment.Point, r *Record) (*experiment.Result, error) {
	if wantsMore(p, e.opts, r) {
		return nil, nil
	}
	modelled := *r
	if !r.Finished && !e.opts.SkipModel && !p.Timed() {
		var err error
		if modelled.Model, err = e.predictor().Predict(p.Setting); err != nil {
			return nil, err
		}
	}
	result := NewResult(p, e.opts, &modelled)
	if e.opts.PerNode {
		list, err := e.nodes()
		if err != nil {
			return nil, err
		}
		result.Nodes = list.Results(r)
	}
	return &result, nil
}

// asStored keeps of a prediction what a run folder does, so that a result read back is the same.
func asStored(model experiment.Prediction, opts experiment.Options) experiment.Prediction {
	if !opts.Rare {
		model.Failure = 1 - model.Reliability
	}
	return model
}

// Memory returns the bytes that an estimator holds for a point.
func Memory(p *experiment.Point, opts experiment.Options) int64 {
	const modelNodeBytes = 36
	t := p.Topology
	if p.Timed() || t.CanOmitArcs() && !p.SeesGraph() {
		return modelNodeBytes * int64(t.Nodes())
	}
	return int64(modelGraphs(t, opts)) * (3*t.GraphBytes() + modelNodeBytes*int64(t.Nodes()))
}
