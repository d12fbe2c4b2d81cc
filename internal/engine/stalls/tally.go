package stalls

import (
	"github.com/hearsay-sim/hearsay/internal/engine"
	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/rare"
)

type tally struct {
	ordinary engine.Tally
	points   []pointTally
}

type pointTally struct {
	counts experiment.Counts
	// cuts has those of each job. They are added one by one, so that it cannot matter how jobs made up batches.
	cuts []rare.Cuts
}

func (t *pointTally) add(job rare.Job, of *rare.Tally, graph int) {
	c, trials := &t.counts, float64(job.Trials)
	c.AddReals(experiment.Explained, trials*of.Explained)
	c.AddReals(experiment.LeastFailure, trials*of.Least)
	c.AddReals(experiment.Corrections, of.Above.Sum, of.Below.Sum)
	c.AddReals(experiment.CorrectionSquares, of.Above.Squares, of.Below.Squares)
	c.AddLargest(experiment.LargestCorrections, of.Above.Largest, of.Below.Largest)
	if job.Plan.CannotFail {
		c.Add(experiment.Infallible, uint64(job.Trials))
	} else {
		c.AddLargest(experiment.Strength, job.Tuning.Strength)
	}

	addNodes := func(count *experiment.Count, value func(rare.NodeTally) float64) {
		values := make([]float64, len(of.Nodes))
		for v, node := range of.Nodes {
			values[v] = value(node)
		}
		c.AddReals(count, values...)
	}
	addNodes(experiment.NodeIsolated, func(n rare.NodeTally) float64 { return trials * n.Isolated })
	addNodes(experiment.NodeCutOff, func(n rare.NodeTally) float64 { return n.Sum })
	addNodes(experiment.NodeCutOffSquares, func(n rare.NodeTally) float64 { return n.Squares })

	for i := range of.Cuts {
		of.Cuts[i].Graph = graph
	}
	t.cuts = append(t.cuts, of.Cuts)
}

func (t *tally) AddTo(point int, counts *experiment.Counts) {
	t.ordinary.AddTo(point, counts)
	for count, list := range t.points[point].counts.All() {
		counts.Add(count, list...)
	}
	for _, cuts := range t.points[point].cuts {
		counts.Cuts = counts.Cuts.With(cuts)
	}
}
