package estimate

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"

	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/parallel"
	"github.com/hearsay-sim/hearsay/kernels"
	"github.com/hearsay-sim/hearsay/model"
)

// The per-node model stands for an ensemble by its mean over the first few
// graphs, as many as fit these bounds, so that it costs little beside the trials.
const (
	maxModelGraphs = 10
	maxModelWork   = 4e6
)

func modelGraphs(t *experiment.Topology, opts experiment.Options) int {
	return max(1, min(int(opts.Sampling(t).Replicas), maxModelGraphs, int(maxModelWork/t.Work())))
}

// paperModel is the name of the model that works from a generator's parameters.
const paperModel = "paper"

// A Predictor gives the models' answers on one topology. It is safe for concurrent use.
type Predictor struct {
	topology *experiment.Topology
	paper    *model.Paper // nil if the topology is not the paper's
	drawn    func() (*drawnGraphs, error)
}

// drawnGraphs holds the per-node model of each of the first few graphs, and their mean shape.
type drawnGraphs struct {
	models []model.Model
	shape  shape
}

type shape struct{ nodes, edges, sourceDegree float64 }

// NewPredictor draws no graph until one is needed. A single graph gets its own model, never its generator's.
func NewPredictor(ctx context.Context, t *experiment.Topology, opts experiment.Options) *Predictor {
	p := newGeneratorPredictor(ctx, t, opts)
	if !opts.Sampling(t).Ensemble {
		p.paper = nil
	}
	return p
}

// newGeneratorPredictor prefers the generator's model, even for one of its graphs.
func newGeneratorPredictor(ctx context.Context, t *experiment.Topology, opts experiment.Options) *Predictor {
	p := &Predictor{topology: t, drawn: sync.OnceValues(func() (*drawnGraphs, error) { return drawGraphs(ctx, t, opts) })}
	if generator, ok := t.Generator(); ok && t.Redrawn() && len(opts.SourceIDs()) == 0 {
		p.paper, _ = model.NewPaper(generator) // its only error is that it does not apply
	}
	return p
}

func drawGraphs(ctx context.Context, t *experiment.Topology, opts experiment.Options) (*drawnGraphs, error) {
	var models []model.Model
	var sum shape
	for i := range modelGraphs(t, opts) {
		g, err := t.DrawWithoutArcs(ctx, opts.Seed, i)
		if err != nil {
			return nil, err
		}
		sources, err := t.FindSources(g, opts)
		if err != nil {
			return nil, err
		}
		m, err := model.NewPerNodeFrom(g, sources...)
		if err != nil {
			return nil, experiment.BlameInput(err)
		}
		models = append(models, m)
		sum.nodes += float64(g.Nodes())
		sum.edges += float64(g.Edges())
		if len(sources) == 0 {
			sum.sourceDegree += meanDegree(g)
		} else {
			sum.sourceDegree += float64(g.Degree(sources[0]))
		}
	}
	count := float64(len(models))
	return &drawnGraphs{models, shape{sum.nodes / count, sum.edges / count, sum.sourceDegree / count}}, nil
}

// PerNode returns that model on each of the first few graphs.
func (p *Predictor) PerNode() ([]model.Model, error) {
	drawn, err := p.drawn()
	if err != nil {
		return nil, err
	}
	return drawn.models, nil
}

func (p *Predictor) usesPaper(s kernels.Setting) bool { return p.paper != nil && p.paper.Covers(s) }

func (p *Predictor) models(s kernels.Setting) ([]model.Model, error) {
	if p.usesPaper(s) {
		return []model.Model{p.paper}, nil
	}
	return p.PerNode()
}

// shape returns that of the graphs which a setting's model sees.
func (p *Predictor) shape(s kernels.Setting) (shape, error) {
	if p.usesPaper(s) {
		nodes, edges := p.topology.Size()
		return shape{float64(nodes), float64(edges), float64(p.topology.Arcs()) / float64(nodes)}, nil
	}
	drawn, err := p.drawn()
	if err != nil {
		return shape{}, err
	}
	return drawn.shape, nil
}

// Predict returns the zero Prediction for a setting that no model covers.
func (p *Predictor) Predict(s kernels.Setting) (experiment.Prediction, error) {
	models, err := p.models(s)
	if err != nil {
		return experiment.Prediction{}, err
	}
	each := make([]model.Prediction, len(models))
	for i, m := range models {
		each[i], err = m.Predict(s)
		if errors.Is(err, model.ErrNotApplicable) {
			return experiment.Prediction{}, nil
		}
		if err != nil {
			return experiment.Prediction{}, experiment.BlameInput(err)
		}
	}
	mean := model.Mean(each)
	return experiment.Prediction{Name: models[0].Name(), Reliability: mean.Reliability, Messages: mean.Messages, Failure: mean.Failure}, nil
}

// PredictAll emits, in order, a result for each point that has only the model's answer. Its other metrics are NaN.
func PredictAll(ctx context.Context, points []experiment.Point, opts experiment.Options, emit func(*experiment.Result) error) error {
	const pointsAtOnce = 1024
	if err := opts.Check(points); err != nil {
		return err
	}
	caveats := NewCaveats(opts)
	for stretch := range experiment.ByTopology(points) {
		predictor := NewPredictor(ctx, stretch[0].Topology, opts)
		for chunk := range slices.Chunk(stretch, pointsAtOnce) {
			results := make([]experiment.Result, len(chunk))
			err := parallel.For(ctx, opts.Cores(), len(chunk), func(i int) (err error) {
				results[i], err = predictor.unsimulated(chunk[i])
				return err
			})
			if err != nil {
				return err
			}
			for i := range results {
				caveats.Add(&results[i])
				if err := emit(&results[i]); err != nil {
					return err
				}
			}
		}
	}
	caveats.Notify()
	return nil
}

func (p *Predictor) unsimulated(point experiment.Point) (experiment.Result, error) {
	if point.Timed() {
		return experiment.Result{}, experiment.InputErrorf("%s: no model covers a timed point; simulate it", point.Describe())
	}
	prediction, err := p.Predict(point.Setting)
	if err != nil {
		return experiment.Result{}, err
	}
	shape, err := p.shape(point.Setting)
	nan := math.NaN()
	result := experiment.Result{
		Point: point, Model: prediction, MeanNodes: shape.nodes, MeanEdges: shape.edges,
		FailureRate: nan, FailureLo: nan, FailureHi: nan,
		Reliability: nan, ReliabilityLo: nan, ReliabilityHi: nan, Messages: nan, Coverage: nan, Latency: nan, LatencyComplete: nan,
	}
	if point.FloodHops == 1 && prediction.Name != "" {
		eachSource := point.Arrival() * shape.sourceDegree / (shape.nodes - 1)
		result.Flooded = 1 - math.Pow(1-eachSource, float64(max(point.Sources, 1)))
	}
	return result, err
}

// meanDegree reads no arcs, which a complete graph may omit.
func meanDegree(g *graph.Graph) float64 {
	var arcs int64
	for v := range g.Nodes() {
		arcs += int64(g.Degree(v))
	}
	return float64(arcs) / float64(g.Nodes())
}
