package app

import (
	"context"

	"github.com/hearsay-sim/hearsay/internal/estimate"
	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/folder"
	"github.com/hearsay-sim/hearsay/internal/output"
	"github.com/hearsay-sim/hearsay/internal/schedule"
)

// Rows takes a run's results in order. Close follows the last, and comes before anything is published.
type Rows = output.Rows

// Run simulates the grid's points, or those of opts.Shard. An error of rows ends it.
func Run(ctx context.Context, grid []experiment.Point, opts experiment.Options, rows Rows) error {
	r, err := open(grid, opts, 1)
	if err != nil {
		return err
	}
	defer r.close()
	if err := r.sweep.CheckEngines(ctx, r.opts); err != nil {
		return err
	}

	switch {
	case opts.Publish && opts.Shard.Parts() > 1:
		if err := r.simulate(ctx, grid, rows, nil); err != nil {
			return err
		}
		return publishIfComplete(ctx, r.opts.Options)
	case opts.Publish:
		// Unlike those read back from the folder, these results still have their graphs, for the report's map.
		results := make([]experiment.Result, 0, len(r.sweep.Points))
		err := r.simulate(ctx, grid, rows, func(result *experiment.Result) error {
			kept := *result
			kept.Counts = result.Counts.Clone()
			results = append(results, kept)
			return nil
		})
		if err != nil {
			return err
		}
		return publish(sweepPublication(results, len(results), r.opts.Options), r.opts.Options)
	}
	return whileWriting(detailFiles(opts), func(add func(*experiment.Result) error) error { return r.simulate(ctx, grid, rows, add) })
}

// simulate gives each result to also, unless that is nil, and then to rows.
func (r *runner) simulate(ctx context.Context, grid []experiment.Point, rows Rows, also func(*experiment.Result) error) error {
	store := schedule.NoStore
	if r.opts.Dir != "" {
		var err error
		if store, err = folder.OpenCheckpoint(ctx, grid, r.sweep.Points, r.opts.Options); err != nil {
			return err
		}
	}
	caveats := estimate.NewCaveats(r.opts.Options)
	err := r.sweep.Run(ctx, r.opts, store, func(result *experiment.Result) error {
		caveats.Add(result)
		if also != nil {
			if err := also(result); err != nil {
				return err
			}
		}
		return rows.Write(result)
	})
	if err != nil {
		return err
	}
	if err := rows.Close(); err != nil {
		return err
	}
	caveats.Notify()
	return nil
}

// Collect returns all the results of [Run], or those before its error.
func Collect(ctx context.Context, points []experiment.Point, opts experiment.Options) ([]experiment.Result, error) {
	var results collected
	err := Run(ctx, points, opts, &results)
	return results, err
}

type collected []experiment.Result

func (c *collected) Write(r *experiment.Result) error {
	*c = append(*c, *r)
	return nil
}

func (*collected) Close() error { return nil }
