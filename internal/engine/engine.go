// Package engine is the seam between the scheduler and the ways to simulate a point.
//
// For a block of points, the scheduler has the engine prepare each graph as a [Network]
// and compile each group of points as a [Program]. A program on a network is a [Plan]. The
// engine runs batches of a plan's trials, and each batch's [Tally] is added to the points' counts.
package engine

import (
	"context"
	"errors"
	"fmt"

	"github.com/hearsay-sim/hearsay/internal/experiment"
)

// An Engine is one way to simulate. It is comparable, and all its methods are safe for concurrent use.
type Engine interface {
	// Serves reports whether the engine is the one for a point.
	Serves(*experiment.Point) bool
	// Check finds, before any work, what is wrong with points that it serves.
	Check(ctx context.Context, points []experiment.Point, opts experiment.Options) error

	// Lanes returns the multiple of trials at which to cut batches, given that of the back end's appetite.
	Lanes(ofBackend int) int
	// Work sizes one trial in the units of a back end's appetite.
	Work(*experiment.Point) float64
	// Cost estimates the time of one trial, to balance shards and to show progress.
	// It must be the same on every machine, and in every release, as shards depend on it.
	Cost(*experiment.Point) float64
	// Memory estimates from above what a point takes while it runs.
	Memory(p *experiment.Point, perNode bool) Memory

	// Prepare draws graph number index of a topology, and makes it ready for trials.
	Prepare(ctx context.Context, t *experiment.Topology, index int, opts experiment.Options) (Network, error)
	// Compile takes points of one topology and one protocol. It leaves slow work to Program.Plan.
	Compile(points []experiment.Point, opts experiment.Options) Program
	// Run simulates batches in one call of opts.Backend, and returns a tally for each.
	Run(ctx context.Context, batches []Batch, opts experiment.Options) ([]Tally, error)
}

// An Offloader is an engine whose trials gain more or less from a GPU than trials in hops do.
type Offloader interface {
	// WorkOffHost is Engine.Work for a back end whose appetite is OffHost.
	WorkOffHost(*experiment.Point) float64
}

// A Network is a graph in an engine's own form.
type Network any

// A Program holds what a group of points shares on all graphs.
type Program interface {
	Plan(Network) (Plan, error)
}

// A Plan is a program made ready for one network, in an engine's own form.
type Plan any

// A Batch is a range of one replica's trials, for every point of a plan. Its points can share their draws.
type Batch struct {
	Plan    Plan
	Replica int64
	// First is a multiple of the engine's lanes.
	First  int64
	Trials int
}

// NamePoint adds the point to a back end's error about one of the jobs, of which each batch has one for each point.
func NamePoint(err error, batches []Batch, opts experiment.Options, pointsOf func(Plan) []experiment.Point) error {
	var about interface{ JobIndex() int }
	if !errors.As(err, &about) {
		return err
	}
	job := about.JobIndex()
	for _, batch := range batches {
		points := pointsOf(batch.Plan)
		if job >= 0 && job < len(points) {
			return fmt.Errorf("%s, replica %d of Options.Seed %d: %w", points[job].Describe(), batch.Replica, opts.Seed, err)
		}
		job -= len(points)
	}
	return err
}

// A Tally is what a batch came to.
type Tally interface {
	// AddTo adds the counts of one of the batch's points, numbered as in Engine.Compile.
	AddTo(point int, counts *experiment.Counts)
}

// Memory is in bytes.
type Memory struct {
	// Network is for each graph, at the peak of preparing it.
	Network int64
	// Program is for the point while it runs, Plan for the point on each graph, and Tally for the point in each batch.
	Program, Plan, Tally int64
	// Result is what its counts add to a result that is kept for a report.
	Result int64
	// Narrow and Wide are for one thread of the back end, with the fewest and the most trials at a time.
	Narrow, Wide int64
}

// A Table lists engines. The first that serves a point runs it, and the last serves all.
type Table []Engine

// For returns the engine of a point.
func (t Table) For(p *experiment.Point) Engine {
	for _, e := range t[:len(t)-1] {
		if e.Serves(p) {
			return e
		}
	}
	return t[len(t)-1]
}
