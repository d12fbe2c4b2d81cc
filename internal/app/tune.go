package app

import (
	"context"

	"github.com/hearsay-sim/hearsay/internal/estimate"
	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/folder"
	"github.com/hearsay-sim/hearsay/internal/tune"
	"github.com/hearsay-sim/hearsay/internal/values"
)

// TuningTitle heads the report of a tuning.
func TuningTitle(reliability float64) string {
	return "Hearsay tuning for a reliability of " + values.Format(reliability)
}

// Tune finds each point's cheapest parameter for a reliability, and gives rows the results, best first.
// With no points, it only checks the rest.
func Tune(ctx context.Context, points []experiment.Point, reliability float64, opts experiment.Options, rows func([]experiment.Result) error) error {
	points, err := tune.Points(points, reliability, opts)
	if err != nil || len(points) == 0 {
		return err
	}
	r, err := open(points, opts, unknownTimes)
	if err != nil {
		return err
	}
	defer r.close()
	search := tune.Options{Options: r.opts, Reliability: reliability}
	if err := search.CheckSamples(points); err != nil {
		return err
	}
	if opts.Dir != "" {
		saved, err := folder.OpenTuning(ctx, points, reliability, r.opts.Options)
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
		return nil
	}
	return publish(publication{
		title: TuningTitle(reliability), columns: experiment.SweepColumns(),
		results: results, points: len(results), notes: notes,
	}, r.opts.Options)
}
