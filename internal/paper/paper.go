// Package paper repeats the evaluation of Hu and Jehl, "Reliable Probabilistic
// Gossip over Large-Scale Random Topologies", and checks its findings.
package paper

import (
	"context"
	"slices"

	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/internal/estimate"
	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/values"
	"github.com/hearsay-sim/hearsay/kernels"
	"github.com/hearsay-sim/hearsay/model"
)

// tableI holds the paper's topologies.
var tableI = []struct{ kind, title, spec string }{
	{"er", "Bernoulli", "er:n=1000,p=0.014"},
	{"rgg", "Geometric", "rgg:n=1000,a=7500,b=3000,rho=330"},
	{"ba", "Scale-free", "ba:n=1000,m=7,m0=9"},
}

var protocols = []string{"ff", "pe", "pisb", "pine"}

// budgets runs from where no trial succeeds to just short of flooding on ba.
const budgets = "4.4:13.6:0.4,13.8"

// An Evaluation is one run of the paper's experiments.
type Evaluation struct {
	// Results has every point, by topology, protocol and budget.
	Results []experiment.Result

	opts       experiment.Options
	topologies map[string]*topology
}

type topology struct {
	model  *model.Paper
	flood  experiment.Result
	curves map[string]curve
	// predicted holds the model of each protocol on a finer grid than the simulation's.
	predicted map[string][]model.Prediction
}

// Points returns the four protocols at 25 budgets, and flooding, on each topology.
func Points(ctx context.Context) ([]experiment.Point, error) {
	var grid experiment.Grid
	var err error
	if grid.Messages, err = values.Parse(budgets); err != nil {
		return nil, err
	}
	for _, name := range slices.Concat(protocols, []string{"flood"}) {
		protocol, err := kernels.Lookup(name)
		if err != nil {
			return nil, err
		}
		grid.Protocols = append(grid.Protocols, experiment.Series{Protocol: protocol})
	}
	for _, row := range tableI {
		topology, err := topologyOf(row.spec)
		if err != nil {
			return nil, err
		}
		grid.Topologies = append(grid.Topologies, topology)
	}
	points, err := grid.Expand(experiment.Options{})
	if err != nil {
		return nil, err
	}
	return estimate.SpendBudgets(ctx, points, experiment.Options{})
}

func topologyOf(spec string) (*experiment.Topology, error) {
	generators, err := graph.ParseGenerators(spec)
	if err != nil {
		return nil, err
	}
	return experiment.Generated(generators[0], false), nil
}

// Evaluate takes the results of what Points returned, or under opts.Rare of RarePoints. The options' defaults are
// the paper's 50 graphs, with 200 distinct sources on each.
func Evaluate(results []experiment.Result, opts experiment.Options) (*Evaluation, error) {
	e := &Evaluation{Results: results, opts: opts, topologies: map[string]*topology{}}
	for _, r := range results {
		generator, _ := r.Topology.Generator()
		t := e.topologies[generator.Kind()]
		if t == nil {
			paperModel, err := model.NewPaper(generator)
			if err != nil {
				return nil, err
			}
			t = &topology{model: paperModel, curves: map[string]curve{}, predicted: map[string][]model.Prediction{}}
			e.topologies[generator.Kind()] = t
		}
		if err := t.add(r); err != nil {
			return nil, err
		}
	}
	return e, nil
}

// add files a result, with the model at a few parameters from the one before it.
func (t *topology) add(r experiment.Result) error {
	name := r.Protocol.Name()
	if name == "flood" {
		t.flood = r
		return nil
	}
	params := []float64{r.Param}
	if c := t.curves[name]; len(c) > 0 {
		last := c[len(c)-1].Param
		params = []float64{(2*last + r.Param) / 3, (last + 2*r.Param) / 3, r.Param}
	}
	for _, param := range params {
		prediction, err := t.model.Predict(kernels.NewSetting(r.Protocol, param))
		if err != nil {
			return err
		}
		t.predicted[name] = append(t.predicted[name], prediction)
	}
	t.curves[name] = append(t.curves[name], r)
	return nil
}
