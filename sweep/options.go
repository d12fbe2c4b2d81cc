package sweep

import (
	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/kernels"
)

// Options say how to run points. The zero value runs 10,000 trials of each on
// all cores. The fields down to Rare define the sample; the rest never
// change a point's numbers.
type Options struct {
	// Seed names the random graphs and the trials.
	Seed uint64
	// Graphs is how many graphs to draw from each random generator; 0 means 50.
	// With 1, results describe that one graph and not the ensemble.
	Graphs int
	// Trials is the number of trials on each graph; 0 means 200 on each graph of
	// an ensemble, and 10,000 on a single graph.
	Trials int64
	// Source is the id of the node that starts every trial. Empty makes every
	// node equally likely.
	Source string
	// MoreSources are the ids of further nodes that start every trial, together with Source.
	MoreSources []string
	// Precision, if above 0, adds replicas to a point until the half-width of the
	// interval of its failure rate is at most this share of that rate.
	Precision float64
	// MaxTrials is where Precision gives up on a point; 0 means 10,000,000.
	MaxTrials int64
	// Rare estimates failure rates that are too small to count, to a Precision of 0.1 by default. Its
	// defaults are 1,024 trials on a single graph, up to a million, and 64 on each of 200 graphs, up to 1,000 graphs.
	Rare bool

	// Vary names what [Tune] searches on timed points: a parameter of the protocol, such as "d", or an option, such as "rounds".
	Vary string

	// PerNode fills [Result].Nodes. Every point must then be on a single graph.
	PerNode bool
	// Cuts fills [Result].Cuts. It needs Rare.
	Cuts bool
	// Shard selects a share of the points. The zero value selects all.
	Shard Shard
	// Dir, unless empty, is the run folder: progress is saved there every few
	// seconds, and what it already holds is not run again. See [Folder].
	Dir string
	// Command is recorded in the run folder, for its report.
	Command string
	// Publish writes results.csv and report.html to Dir once the whole grid is finished.
	Publish bool

	// Backend runs the trials. If it is nil, the run opens the one that BackendName names:
	// "auto" for GPUs if there are any, "cuda", or a width of the CPU's such as "avx2". Empty
	// means the fastest for this CPU. GPUs need the build tag cuda, as docs/install.md explains.
	Backend     kernels.Backend
	BackendName string
	// Devices lists the GPUs to open, as in "0,2". Empty means all.
	Devices string
	// Threads limits the cores in use; 0 means all.
	Threads int
	// Memory limits the bytes in use; 0 means what the machine, its cgroup or its
	// Slurm allocation allows.
	Memory int64
	// Progress, unless nil, is called a few times a second, and Notify with notes
	// of one line for the user. Both are called from the caller's goroutine,
	// but for the note of a GPU that fails, which comes from another. No two notes overlap.
	Progress func(Progress)
	Notify   func(string)
}

// Progress says how far a run has come.
type Progress struct {
	// Finished counts the finished points among the run's Points.
	Finished, Points int
	// Trials counts those simulated by this call of Run.
	Trials uint64
	// Share is the finished part of the work that this call of Run had to do,
	// from 0 to 1. Under Precision it assumes that points to come cost as those
	// that have finished did.
	Share float64
}

// Validate names the first option that is out of range.
func (o Options) Validate() error { return o.inner().Validate() }

func (o Options) inner() experiment.Options {
	opts := experiment.Options{
		Seed: o.Seed, Graphs: o.Graphs, Trials: o.Trials, Precision: o.Precision, MaxTrials: o.MaxTrials, Rare: o.Rare, Cuts: o.Cuts,
		Source: o.Source, MoreSources: o.MoreSources, Vary: o.Vary,
		PerNode: o.PerNode, Shard: experiment.Shard(o.Shard), Dir: o.Dir, Command: o.Command, Publish: o.Publish,
		Backend: o.Backend, BackendName: o.BackendName, Devices: o.Devices, Threads: o.Threads, Memory: o.Memory, Notify: o.Notify,
	}
	if o.Progress != nil {
		opts.Progress = func(p experiment.Progress) { o.Progress(Progress(p)) }
	}
	return opts
}

// A Shard is part Index, from 0, of a split of the points into Count parts of
// about equal cost. The split depends only on the points and on the options that
// define the sample. The zero value is all the points.
type Shard struct{ Index, Count int }

// ParseShard reads text of the form I/N. [Options.Validate] checks its range.
func ParseShard(text string) (Shard, error) {
	shard, err := experiment.ParseShard(text)
	return Shard(shard), err
}

// String returns the shard as [ParseShard] reads it.
func (s Shard) String() string { return experiment.Shard(s).String() }
