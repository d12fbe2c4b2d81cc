package app

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"github.com/hearsay-sim/hearsay/internal/atomicfile"
	"github.com/hearsay-sim/hearsay/internal/estimate"
	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/folder"
	"github.com/hearsay-sim/hearsay/internal/folder/store"
	"github.com/hearsay-sim/hearsay/internal/output"
	"github.com/hearsay-sim/hearsay/internal/report"
)

// ErrNotPublished matches the error of a run whose trials are all saved, but whose table or report could not be written.
var ErrNotPublished = errors.New("the trials are saved")

// Publish writes the table and the report of a folder's finished points. Of wanted, it takes Notify and the files of details.
func Publish(ctx context.Context, f *folder.Folder, wanted experiment.Options) error {
	results, err := f.Results(ctx)
	if err != nil {
		return err
	}
	opts := f.Options()
	opts.PerNodeFile, opts.CutsFile, opts.Notify = wanted.PerNodeFile, wanted.CutsFile, wanted.Notify
	wanted.PerNode, wanted.Cuts = wanted.PerNodeFile != "", wanted.CutsFile != ""
	if err := CheckDetails(opts, wanted, results); err != nil {
		return err
	}
	return publish(sweepPublication(results, f.Points(), opts), opts)
}

// publishIfComplete lets the last to finish, of shards that share a folder, write its results.
func publishIfComplete(ctx context.Context, opts experiment.Options) error {
	f, err := folder.Open(ctx, opts.Dir)
	if err != nil {
		return err
	}
	if status := Status(f); status.Finished < status.Points {
		opts.Notef("shard %s is finished; %s still lacks %s", opts.Shard, opts.Dir, status.DescribeMissing())
		return nil
	}
	return Publish(ctx, f, opts)
}

// SweepTitle heads the report of a sweep.
const SweepTitle = "Hearsay sweep"

// A publication is what a run leaves in its folder for people to read.
type publication struct {
	title   string
	columns []experiment.Column
	// results are the finished ones, out of a grid of some points.
	results []experiment.Result
	points  int
	notes   []string
}

func sweepPublication(results []experiment.Result, points int, opts experiment.Options) publication {
	return publication{
		title: SweepTitle, columns: experiment.SweepColumns(),
		results: results, points: points, notes: estimate.Notes(results, opts),
	}
}

// publish writes the table, the report and its figures to opts.Dir. A results.csv is always that of a whole grid.
func publish(p publication, opts experiment.Options) error {
	partial := filepath.Join(opts.Dir, store.PartialResultsFile)
	table, page := filepath.Join(opts.Dir, store.ResultsFile), filepath.Join(opts.Dir, store.ReportFile)
	if len(p.results) < p.points {
		table = partial
	}
	err := writeTable(table, p.columns, p.results)
	if err == nil {
		err = report.Build(report.Run{
			Title: p.title, Command: opts.Command, Options: opts,
			Results: p.results, Points: p.points, Notes: p.notes, TableFile: filepath.Base(table),
		}).Save(opts)
	}
	if err != nil {
		return fmt.Errorf("%w; %w", err, ErrNotPublished)
	}
	// A partial view may be out of date already, as a shard may have just finished, so it removes nothing.
	if table != partial {
		if err := atomicfile.Remove(partial); err != nil {
			return err
		}
	}
	opts.Notef("wrote %s and %s", table, page)
	return writeDetails(p.results, opts)
}

func writeTable(path string, columns []experiment.Column, results []experiment.Result) error {
	return atomicfile.Write(path, func(w io.Writer) error { return output.WriteAll(w, output.CSV, columns, results) })
}
