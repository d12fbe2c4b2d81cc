package app

import (
	"context"

	"github.com/hearsay-sim/hearsay/internal/estimate"
	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/folder"
	"github.com/hearsay-sim/hearsay/internal/tune"
)

// TuningTitle heads the report of a tuning.
func TuningTitle(target tune.Target, rare bool) string {
	return "Hearsay tuning for " + target.Describe(rare)
}

// Tune finds each point's cheapest parameter for a target, and gives rows the results, best first.
// With no points, it only checks the rest.
func Tune(ctx context.Context, points []experiment.Point, target tune.Target, opts experiment.Options, rows func([]experiment.Result) error) error {
	points, err := tune.Prepare(points, target, &opts)
	if err != nil || len(points) == 0 {
		return err
	}
	r, err := open(points, opts, unknownTimes)
	if err != nil {
		return err
	}
	defer r.close()
	search := tune.Options{Options: r.opts, Target: target}
	if err := search.CheckSamples(points); err != nil {
		return err
	}
	if opts.Dir != "" {
		saved, err := folder.OpenTuning(ctx, points, target.Reliability, target.Failure, r.opts.Options)
		if err != nil {
			return err
		}
		defer saved.Close()
		search.NextStore = saved.NextStep
	}

	var notes []string // for the report
	search.Notify = func(note string) {
		notes = append(notes, note)
		r.opts.Notef("%s", note)
	}
	results, err := tune.Run(ctx, points, search)
	if err != nil {
		return err
	}
	if err := rows(results); err != nil {
		return err
	}
	for _, note := range estimate.Notes(results, opts) {
		search.Notify(note)
	}
	if !opts.Publish {
		return writeDetails(results, opts)
	}
	return publish(publication{
		title: TuningTitle(target, opts.Rare), columns: experiment.SweepColumns(),
		results: results, points: len(results), notes: notes,
	}, r.opts.Options)
}
