package sweep

import (
	"context"

	"github.com/hearsay-sim/hearsay/internal/app"
	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/folder"
)

// A Folder is what a run folder held when it was opened. Reading one needs
// neither the graph files nor a back end, and is safe while shards write to it.
type Folder folder.Folder

func (f *Folder) inner() *folder.Folder { return (*folder.Folder)(f) }

// Open reads a run folder.
func Open(ctx context.Context, dir string) (*Folder, error) {
	f, err := folder.Open(ctx, dir)
	return (*Folder)(f), err
}

// Prepare makes opts.Dir the folder of a run, as [Run] would, but runs nothing.
// Its [Folder.Status] then says which of opts.Shard.Count shards have work left.
func Prepare(ctx context.Context, points []Point, opts Options) (*Folder, error) {
	if err := folder.Prepare(ctx, convertAll(points, Point.inner), opts.inner()); err != nil {
		return nil, err
	}
	return Open(ctx, opts.Dir)
}

// Preview returns the status that opts.Dir would have as the folder of a run, split
// into opts.Shard.Count shards. It refuses what [Run] would, and writes nothing.
func Preview(ctx context.Context, points []Point, opts Options) (Status, error) {
	f, err := folder.Preview(ctx, convertAll(points, Point.inner), opts.inner())
	if err != nil {
		return Status{}, err
	}
	return (*Folder)(f).Status(), nil
}

// Merge gathers the records of run folders into the folder out, which may be one
// of them, and returns it. A point that several hold counts once. The folders
// must hold one sample, and the largest of their grids must contain the others.
//
// Missing points are not an error: [Folder.Status] names their shards.
func Merge(ctx context.Context, out string, dirs ...string) (*Folder, error) {
	f, err := folder.Merge(ctx, out, dirs...)
	return (*Folder)(f), err
}

// Options returns those that define the run's sample, with its Dir, Command,
// PerNode and Shard.Count.
func (f *Folder) Options() Options {
	o := f.inner().Options()
	return Options{
		Seed: o.Seed, Graphs: o.Graphs, Trials: o.Trials, Precision: o.Precision, MaxTrials: o.MaxTrials, Rare: o.Rare,
		Source: o.Source, MoreSources: o.MoreSources,
		PerNode: o.PerNode, Shard: Shard(o.Shard), Dir: o.Dir, Command: o.Command,
	}
}

// Results returns those of the finished points, in the grid's order. They equal
// what [Run] gave, but that a fixed topology has no graph.
func (f *Folder) Results(ctx context.Context) ([]Result, error) {
	results, err := f.inner().Results(ctx)
	return convertAll(results, outerResult), err
}

// Publish writes the folder's results.csv and report.html. While points are missing,
// the report says so, and the table is named results.partial.csv.
func (f *Folder) Publish(ctx context.Context) error {
	return app.Publish(ctx, f.inner(), experiment.Options{})
}

// A Status says how much of a run is done.
type Status struct {
	// Of the grid's Points, Finished have a result and Started have some trials.
	Points, Finished, Started int
	// Trials counts those saved.
	Trials uint64
	// Damaged counts the records that were skipped for a bad checksum, and
	// Duplicates the finished ones that repeat a point.
	Damaged, Duplicates int
	// Shards has an entry for each shard of the latest split.
	Shards []ShardStatus
}

// A ShardStatus says how much of a shard is done.
type ShardStatus struct {
	Points, Finished int
	// Running is set while a process is at work on the shard.
	Running bool
}

// Missing returns the indices of the shards with unfinished points.
func (s Status) Missing() []int {
	return folder.Status{Shards: convertAll(s.Shards, func(s ShardStatus) folder.ShardStatus { return folder.ShardStatus(s) })}.Missing()
}

// Status counts the folder's points, shard by shard.
func (f *Folder) Status() Status {
	s := app.Status(f.inner())
	return Status{
		Points: s.Points, Finished: s.Finished, Started: s.Started, Trials: s.Trials, Damaged: s.Damaged, Duplicates: s.Duplicates,
		Shards: convertAll(s.Shards, func(s folder.ShardStatus) ShardStatus { return ShardStatus(s) }),
	}
}
