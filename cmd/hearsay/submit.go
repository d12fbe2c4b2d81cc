package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hearsay-sim/hearsay/internal/app"
	"github.com/hearsay-sim/hearsay/internal/atomicfile"
	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/folder"
	"github.com/hearsay-sim/hearsay/internal/folder/store"
	"github.com/hearsay-sim/hearsay/internal/slurm"
	"github.com/hearsay-sim/hearsay/internal/values"
)

func init() { register(newSubmitCommand) }

func newSubmitCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "submit --graph GRAPH --protocol NAME=VALUES --out DIR --shards N [flags]",
		Short: "Run a sweep on a Slurm cluster",
		Long: `Run a sweep as a Slurm job array, followed by a job that writes its results.csv and report.html.
The results are those of ` + "`hearsay sweep`" + `, whose flags it takes, byte for byte.

The same command again submits only the shards that are neither finished nor queued.
It prints the id of each job that it submits, the merge's last.`,
		Example: `  hearsay submit --config sweep.toml --out run --shards 64 --partition gpu --gpus 1 --time 4:00:00
  hearsay submit --graph overlay.graphml --protocol pine=4:12:0.1 --out run --shards 8 --threads 16 --dry-run`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) > 0 {
				return usagef("unexpected argument %s: give the run folder with --out, and options for sbatch as --sbatch=--qos=long", shellQuote(args[0]))
			}
			return nil
		},
	}
	flags := addSubmitFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if err := flags.check(); err != nil {
			return err
		}
		jobs, err := flags.describe(cmd)
		if err != nil {
			return err
		}
		flags.opts.Command = shellQuote(append([]string{"hearsay", "submit"}, givenFlags(cmd, "profile")...)...)
		s := submission{submitFlags: flags, jobs: jobs, console: newConsole(cmd), out: cmd.OutOrStdout()}
		return s.submit(cmd.Context())
	}
	return cmd
}

// A submission is one run of `hearsay submit`.
type submission struct {
	*submitFlags
	*console
	jobs *slurm.Sweep
	out  io.Writer

	queue     slurm.Queue
	arraySize int
}

// fitMemory asks Slurm for more if the tasks' GPUs would otherwise get them killed.
func (s *submission) fitMemory(points []experiment.Point) error {
	if s.opts.Memory == 0 { // only the node knows its limit
		return nil
	}
	needed, err := app.MemoryBesideGPUs(points, s.opts, slurm.CountGPUs(s.resources.GPUs))
	if err == nil && needed > s.opts.Memory {
		s.notef("--memory has no room for the GPUs' driver and buffers, so each task asks for %d MB more", (needed-s.opts.Memory)/1e6)
		s.jobs.Memory = needed
		s.jobs.Task = append(s.jobs.Task, "--memory", fmt.Sprintf("%dB", needed))
	}
	return err
}

func (s *submission) submit(ctx context.Context) error {
	points, err := s.points(ctx, s.console)
	if err != nil {
		return err
	}
	if err := s.fitMemory(points); err != nil {
		return err
	}
	// The queue is read before the folder, so a task that ends between is seen finished.
	clusterErr := s.askCluster(ctx)
	preview, err := folder.Preview(ctx, points, s.opts)
	switch {
	case err != nil:
		return err
	case clusterErr != nil && (!s.dryRun || ctx.Err() != nil):
		return clusterErr
	case clusterErr != nil:
		s.arraySize = slurm.DefaultArraySize
		s.notef("Slurm is out of reach, so this assumes an empty queue and arrays of up to %d tasks", s.arraySize)
	case len(s.queue.Others) > 0:
		return usagef("%s has jobs in the queue (%s) that were submitted with other flags; wait for them, or end them with `%s`, which keeps their progress",
			s.opts.Dir, values.Ranges(s.queue.Others), s.jobs.CancelCommand())
	}
	status := app.Status(preview)
	arrays := s.jobs.Arrays(s.shardsToSubmit(status), s.arraySize)
	if !s.dryRun {
		if err := folder.Prepare(ctx, points, s.opts); err != nil {
			return err
		}
	}
	switch {
	case len(arrays) == 0 && s.queue.Merging():
		s.note("nothing to submit: the merge is in the queue too")
		return nil
	case status.Finished == status.Points && s.published():
		s.notef("nothing to submit: %s is complete", s.opts.Dir)
		return nil
	case s.dryRun:
		return s.print(arrays)
	}
	return s.send(ctx, arrays)
}

func (s *submission) askCluster(ctx context.Context) (err error) {
	if err := slurm.Available(); err != nil {
		return fmt.Errorf("%w; run this on a login node of a Slurm cluster, or see the scripts with --dry-run", err)
	}
	asked := s.jobs.Clusters
	if s.queue, err = s.jobs.Locate(ctx); err == nil {
		s.arraySize, err = s.jobs.ArraySize(ctx)
	}
	if err != nil {
		return fmt.Errorf("%w\nNothing was submitted; try again when Slurm answers", err)
	}
	if s.jobs.Clusters != asked {
		s.notef("%s has jobs on %s, so any more go there too", s.opts.Dir, slurm.DescribeCluster(s.jobs.Clusters))
	}
	return nil
}

// shardsToSubmit returns those with work left and nothing to do it, and accounts for the rest.
func (s *submission) shardsToSubmit(status folder.Status) []int {
	var idle, busy, ending []int
	for _, shard := range status.Missing() {
		_, isEnding := slices.BinarySearch(s.queue.Ending, shard)
		_, isQueued := slices.BinarySearch(s.queue.Shards, shard)
		switch {
		case isEnding:
			ending = append(ending, shard)
		case isQueued || status.Shards[shard].Running:
			busy = append(busy, shard)
		default:
			idle = append(idle, shard)
		}
	}
	if status.Points < len(status.Shards) {
		s.notef("the grid has fewer points (%d) than shards; empty shards get no task", status.Points)
	}
	if status.Finished > 0 {
		s.notef("%d of %d points are finished", status.Finished, status.Points)
	}
	if len(busy) > 0 {
		s.notef("already queued or running: %s", describeShards(busy))
	}
	if len(ending) > 0 {
		s.notef("Slurm is still stopping %s; unless that is to requeue, submit again in a minute", describeShards(ending))
	}
	return idle
}

func describeShards(shards []int) string {
	if len(shards) == 1 {
		return "shard " + values.Ranges(shards)
	}
	return "shards " + values.Ranges(shards)
}

// published reports whether all that a merge would write exists.
func (s *submission) published() bool {
	paths := []string{filepath.Join(s.opts.Dir, store.ResultsFile), filepath.Join(s.opts.Dir, store.ReportFile)}
	for _, flag := range givenDetailFlags(s.opts) {
		paths = append(paths, flag.path)
	}
	return !slices.ContainsFunc(paths, func(path string) bool {
		_, err := atomicfile.Stat(path)
		return err != nil
	})
}

func (s *submission) queuedIDs() []string {
	var ids []string
	for _, id := range s.queue.Jobs {
		ids = append(ids, strconv.Itoa(id))
	}
	return ids
}

func (s *submission) print(arrays []slurm.Job) error {
	var scripts []string
	ids := s.queuedIDs()
	for i, job := range arrays {
		scripts, ids = append(scripts, job.Script()), append(ids, fmt.Sprint("JOB", i+1))
	}
	merge := s.jobs.MergeAfter(ids)
	s.noteLeftOut(merge)
	_, err := io.WriteString(s.out, strings.Join(append(scripts, merge.Script()), "\n"))
	return err
}

func (s *submission) noteLeftOut(merge slurm.Job) {
	if len(merge.LeftOut) > 0 && len(s.resources.MergeExtra) == 0 {
		s.notef("the merge goes without the tasks' %s; --merge-sbatch gives it options of its own", shellQuote(merge.LeftOut...))
	}
}

func (s *submission) send(ctx context.Context, arrays []slurm.Job) error {
	if err := atomicfile.MakeDir(s.jobs.LogDir()); err != nil {
		return err
	}
	ids := s.queuedIDs()
	for _, job := range arrays {
		id, err := s.sendJob(ctx, job, describeShards(job.Shards))
		if err != nil {
			return fmt.Errorf("%w\nPut that right and run the command again; it submits only what is missing", err)
		}
		ids = append(ids, strconv.Itoa(id))
	}
	if err := s.sendMerge(ctx, ids); err != nil {
		return fmt.Errorf("%w\nPut that right, with --merge-partition or --merge-sbatch, and run the command again; it submits only what is missing", err)
	}
	s.notef("follow it with `hearsay status %s`; stop it with `%s`", shellQuote(s.opts.Dir), s.jobs.CancelCommand())
	return nil
}

func (s *submission) sendMerge(ctx context.Context, after []string) error {
	merge := s.jobs.MergeAfter(after)
	s.noteLeftOut(merge)
	_, err := s.sendJob(ctx, merge, "the merge")
	if errors.Is(err, slurm.ErrRefused) && len(merge.LeftOut) > 0 && len(s.resources.MergeExtra) == 0 {
		s.notef("%v\ntrying the merge with those options after all", err)
		_, err = s.sendJob(ctx, s.jobs.MergeLikeTasks(after), "the merge")
	}
	return err
}

func (s *submission) sendJob(ctx context.Context, job slurm.Job, what string) (id int, err error) {
	if id, err = s.jobs.Submit(ctx, job); err != nil {
		return 0, fmt.Errorf("cannot submit %s: %w", what, err)
	}
	where := ""
	if s.jobs.Clusters != "" {
		where = " on " + slurm.DescribeCluster(s.jobs.Clusters)
	}
	s.notef("submitted %s as job %d%s", what, id, where)
	_, err = fmt.Fprintln(s.out, id)
	return id, err
}
