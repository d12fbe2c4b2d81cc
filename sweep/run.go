package sweep

import (
	"context"
	"fmt"
	"iter"

	"github.com/hearsay-sim/hearsay/internal/app"
	"github.com/hearsay-sim/hearsay/internal/estimate"
	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/tune"
)

// ErrInput matches, with [errors.Is], the errors that are caused by the grid or
// the options, as opposed to a failure while running.
var ErrInput = experiment.ErrInput

// ErrUnmet is wrapped by the error of a [Tune] that confirms no setting at all.
var ErrUnmet = tune.ErrUnmet

// Run simulates the points, or those of opts.Shard, and streams their results in
// order and in bounded memory. An error ends the stream. Bad input matches
// [ErrInput] and, unless only a drawn graph shows it, comes before any work.
//
// When ctx ends or the caller leaves the loop, Run saves its progress to
// opts.Dir and stops. Points that share a topology and a protocol run fastest
// when they are adjacent, as [Grid.Points] leaves them.
func Run(ctx context.Context, points []Point, opts Options) iter.Seq2[Result, error] {
	return stream(func(rows rowFunc) error { return app.Run(ctx, convertAll(points, Point.inner), opts.inner(), rows) })
}

// Collect returns all the results of [Run].
func Collect(ctx context.Context, points []Point, opts Options) ([]Result, error) {
	results, err := app.Collect(ctx, convertAll(points, Point.inner), opts.inner())
	return convertAll(results, outerResult), err
}

// Predict streams each point's [Prediction], in order, and simulates nothing.
// In its results Trials is 0 and the simulated metrics are NaN.
func Predict(ctx context.Context, points []Point, opts Options) iter.Seq2[Result, error] {
	return stream(func(rows rowFunc) error {
		return estimate.PredictAll(ctx, convertAll(points, Point.inner), opts.inner(), rows)
	})
}

// Tune finds, for each point, the cheapest parameter that reaches every live node
// in the given share of trials. A point's own Param is ignored.
//
// It starts from the model, searches by simulation, and confirms on fresh trials.
// Each result is such a confirmation, with ReliabilityLo at or above the target.
// The chance that a given result truly misses the target is at most 5%. Results
// of one topology and one set of faults are adjacent, cheapest first. The protocol
// ff has a second result, with a whole fanout, unless its best is whole already.
//
// A point without such a parameter gives no result, and a note to opts.Notify.
// Graphs and Trials, if set, fix the size of a confirmation; otherwise it is
// chosen from the target, up to MaxTrials. With no points, Tune only checks the
// target and the options. A target that counting cannot certify is measured as under
// opts.Rare, and each result's FailureHi then meets it.
//
// With opts.Dir, Tune saves its trials there and resumes from them, and with opts.Publish
// it adds results.csv and report.html. [Open] does not read such a folder.
func Tune(ctx context.Context, points []Point, reliability float64, opts Options) ([]Result, error) {
	target, err := tune.Reliability(reliability)
	if err != nil {
		return nil, fmt.Errorf("a reliability of %g: %w", reliability, err)
	}
	return tuneFor(ctx, points, target, opts)
}

// TuneFailureRate is [Tune] for a reliability of 1 - failure, which keeps its digits down to 1e-30.
func TuneFailureRate(ctx context.Context, points []Point, failure float64, opts Options) ([]Result, error) {
	target, err := tune.FailureRate(failure)
	if err != nil {
		return nil, fmt.Errorf("a failure rate of %g: %w", failure, err)
	}
	return tuneFor(ctx, points, target, opts)
}

func tuneFor(ctx context.Context, points []Point, target tune.Target, opts Options) ([]Result, error) {
	var results []Result
	err := app.Tune(ctx, convertAll(points, Point.inner), target, opts.inner(), func(found []experiment.Result) error {
		results = convertAll(found, outerResult)
		return nil
	})
	return results, err
}

type rowFunc func(*experiment.Result) error

func (f rowFunc) Write(r *experiment.Result) error { return f(r) }
func (rowFunc) Close() error                       { return nil }

// stream yields what produce writes, and then its error. Leaving the loop fails the next write.
func stream(produce func(rowFunc) error) iter.Seq2[Result, error] {
	return func(yield func(Result, error) bool) {
		listening := true
		err := produce(func(r *experiment.Result) error {
			listening = yield(outerResult(*r), nil)
			if !listening {
				return context.Canceled
			}
			return nil
		})
		if err != nil && listening {
			yield(Result{}, err)
		}
	}
}
