// Package schedule keeps the cores and the back end busy with a sweep's trials.
//
// The points are taken a block at a time: those of one topology, which pass over its graphs
// together. A block's points are put in groups that share their draws, a group's trials are
// cut into batches, and the batches are packed into tasks for the workers. Tasks are committed
// in the order issued, so a point's record is always a prefix of its trials, whatever the
// threads do, and can be saved at any moment.
//
// Read run.go, scheduler.go, block.go and task.go, in that order.
package schedule

import (
	"context"
	"errors"
	"iter"
	"slices"

	"github.com/hearsay-sim/hearsay/internal/engine"
	"github.com/hearsay-sim/hearsay/internal/estimate"
	"github.com/hearsay-sim/hearsay/internal/experiment"
)

// Options are a run's, with the engines that serve its points.
type Options struct {
	experiment.Options
	Engines engine.Table
	// ForGPUs is the bytes of Options.Memory that the back end's devices take.
	ForGPUs int64
}

// A Store keeps records from one run to the next. It is called from one goroutine.
type Store interface {
	// Done returns how much of a point the store held at the start, from 0 to 1.
	Done(*experiment.Point) float64
	// Load returns what the store holds of a point, which may be nothing.
	Load(*experiment.Point) (estimate.Record, error)
	// Finish adds the record of a finished point.
	Finish(*experiment.Point, *estimate.Record) error
	// SaveIfDue is called often, and Close once, with the points that are under way.
	SaveIfDue(UnderWay) error
	Close(UnderWay) error
}

// UnderWay yields unfinished points that have some trials.
type UnderWay = iter.Seq2[*experiment.Point, *estimate.Record]

// NoStore keeps nothing.
var NoStore Store = noStore{}

type noStore struct{}

func (noStore) Done(*experiment.Point) float64                   { return 0 }
func (noStore) Load(*experiment.Point) (estimate.Record, error)  { return estimate.Record{}, nil }
func (noStore) Finish(*experiment.Point, *estimate.Record) error { return nil }
func (noStore) SaveIfDue(UnderWay) error                         { return nil }
func (noStore) Close(UnderWay) error                             { return nil }

// A Sweep is a run that has been checked and has its memory planned.
type Sweep struct {
	// Points are those of the options' shard.
	Points []experiment.Point
	Memory MemoryPlan
}

// NewSweep finds what is wrong with a run that can be found without drawing a graph.
func NewSweep(grid []experiment.Point, opts Options) (*Sweep, error) {
	if err := opts.Check(grid); err != nil {
		return nil, err
	}
	points := opts.shardOf(grid)
	memory, err := planMemory(grid, points, opts)
	return &Sweep{Points: points, Memory: memory}, err
}

// MostCost returns the cost of all the points, were each to run its most trials.
func (s *Sweep) MostCost(opts Options) (cost float64) {
	for i := range s.Points {
		sampling := opts.Sampling(s.Points[i].Topology)
		cost += opts.Cost(&s.Points[i]) * float64(sampling.MaxReplicas) / float64(sampling.Replicas)
	}
	return cost
}

// CheckEngines lets each engine try its points.
func (s *Sweep) CheckEngines(ctx context.Context, opts Options) error {
	for _, e := range opts.Engines {
		if err := e.Check(ctx, s.pointsOf(e, opts.Engines), opts.Options); err != nil {
			return err
		}
	}
	return nil
}

// pointsOf returns the points that an engine serves. It copies none if that is all of them, as it usually is.
func (s *Sweep) pointsOf(e engine.Engine, engines engine.Table) []experiment.Point {
	leading := 0
	for leading < len(s.Points) && engines.For(&s.Points[leading]) == e {
		leading++
	}
	points := slices.Clip(s.Points[:leading])
	for i := leading; i < len(s.Points); i++ {
		if engines.For(&s.Points[i]) == e {
			points = append(points, s.Points[i])
		}
	}
	return points
}

// Run simulates the points on opts.Backend, and emits their results in order. However it
// ends, by an error of emit too, it saves its progress and closes the store.
func (s *Sweep) Run(ctx context.Context, opts Options, store Store, emit func(*experiment.Result) error) error {
	ctx, cancel := context.WithCancel(ctx)
	scheduler := newScheduler(ctx, s, opts, store)
	scheduler.startWorkers()
	err := scheduler.loop(emit)
	cancel()

	// A call that has just ended is worth keeping, and one that is slow to stop must not delay the save.
	scheduler.commitReady()
	saveErr := store.Close(scheduler.underWay)
	scheduler.stopWorkers()
	if saveErr != nil && (err == nil || errors.Is(err, context.Canceled)) {
		return saveErr
	}
	return err
}

// Collect checks and runs points on opts.Backend, with no run folder.
func Collect(ctx context.Context, points []experiment.Point, opts Options) ([]experiment.Result, error) {
	return CollectInto(ctx, points, opts, func() (Store, error) { return NoStore, nil })
}

// CollectInto is Collect with a store, which it opens once the points have passed their checks.
func CollectInto(ctx context.Context, points []experiment.Point, opts Options, open func() (Store, error)) ([]experiment.Result, error) {
	sweep, err := NewSweep(points, opts)
	if err != nil {
		return nil, err
	}
	if err := sweep.CheckEngines(ctx, opts); err != nil {
		return nil, err
	}
	store, err := open()
	if err != nil {
		return nil, err
	}
	var results []experiment.Result
	err = sweep.Run(ctx, opts, store, func(r *experiment.Result) error {
		results = append(results, *r)
		return nil
	})
	return results, err
}
