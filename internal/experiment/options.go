package experiment

import (
	"cmp"
	"fmt"
	"runtime"

	"github.com/hearsay-sim/hearsay/kernels"
)

// Limits on a run.
const (
	MaxGraphs      = 10_000_000
	MaxPointTrials = 1_000_000_000_000
	MaxShards      = 100_000

	maxPoints   = 1_000_000
	maxThreads  = 4096
	maxNodeRows = 20_000_000
)

// Options say how to run points. Those that programs can set are documented in package sweep.
type Options struct {
	// These define the sample.
	Seed        uint64
	Graphs      int
	Trials      int64
	Source      string
	MoreSources []string
	Precision   float64
	MaxTrials   int64
	Rare        bool
	// FixedSample takes away the Precision that Rare has by default.
	FixedSample bool
	// FirstReplica shifts the replicas, and an ensemble's graphs, to fresh ones.
	FirstReplica int

	// Vary names what a tuning searches on timed points.
	Vary string

	// These say what to run and to keep.
	Shard     Shard
	PerNode   bool
	SkipModel bool
	Dir       string
	Command   string
	Publish   bool
	// PerNodeFile, unless empty, gets a row for each node of each point. It needs PerNode.
	PerNodeFile string
	// Cuts fills Result.Cuts, and needs Rare. CutsFile, unless empty, gets a row for each of them.
	Cuts     bool
	CutsFile string

	// These say what to run on.
	Backend              kernels.Backend
	BackendName, Devices string
	Threads              int
	Memory               int64

	Progress func(Progress)
	Notify   func(string)
	// OutsideHeap is told the bytes of Memory that the back end takes where Go's collector does not see them.
	OutsideHeap func(bytes int64)
}

// Progress says how far a run has come.
type Progress struct {
	Finished, Points int
	Trials           uint64
	Share            float64
}

// Cores returns how many the run may use.
func (o Options) Cores() int { return cmp.Or(o.Threads, runtime.GOMAXPROCS(0)) }

// Notef gives the user a note of one line.
func (o Options) Notef(format string, args ...any) {
	if o.Notify != nil {
		o.Notify(fmt.Sprintf(format, args...))
	}
}

// Validate names the first option that is out of range.
func (o Options) Validate() error {
	switch {
	case o.Graphs < 0 || o.Graphs > MaxGraphs:
		return InputErrorf("Options.Graphs %d: give a whole number from 1 to %d", o.Graphs, MaxGraphs)
	case o.Trials < 0 || o.Trials > kernels.MaxTrials:
		return InputErrorf("Options.Trials %d: give a whole number from 1 to %d", o.Trials, int64(kernels.MaxTrials))
	case !(o.Precision >= 0 && o.Precision <= 1):
		return InputErrorf("Options.Precision %g: give a relative error above 0 and up to 1, such as 0.1 for 10%%", o.Precision)
	case o.MaxTrials < 0 || o.MaxTrials > MaxPointTrials:
		return InputErrorf("Options.MaxTrials %d: give a whole number from 1 to %d", o.MaxTrials, int64(MaxPointTrials))
	case o.Threads < 0 || o.Threads > maxThreads:
		return InputErrorf("Options.Threads %d: give a whole number from 1 to %d, or leave it out to use all cores", o.Threads, maxThreads)
	case o.Memory < 0:
		return InputErrorf("Options.Memory %d: give a size such as 4GB", o.Memory)
	case o.Cuts && !o.Rare:
		return InputErrorf("Options.Cuts are found by Options.Rare; set that too")
	case o.Publish && o.Dir == "":
		return ErrNoFolder
	}
	return o.Shard.validate()
}

// ErrNoFolder is the error of what needs a run folder and has none.
var ErrNoFolder = InputErrorf("no run folder given: name one with Options.Dir")

// Check finds what is wrong with a run before any work starts.
func (o Options) Check(points []Point) error {
	if err := o.Validate(); err != nil {
		return err
	}
	if len(points) > maxPoints {
		return errTooManyPoints(float64(len(points)))
	}
	var last *Topology
	var nodeRows int64
	named := len(o.SourceIDs())
	for _, p := range points {
		if p.Topology == nil {
			return InputErrorf("a point has no topology")
		}
		if err := p.Validate(); err != nil {
			return BlameInput(err)
		}
		if p.Topology != last {
			if err := o.checkTopology(p.Topology); err != nil {
				return err
			}
			last = p.Topology
		}
		if err := p.checkSourceCount(named); err != nil {
			return err
		}
		if err := p.checkSize(); err != nil {
			return err
		}
		if err := o.checkRare(&p); err != nil {
			return err
		}
		nodeRows += int64(p.Topology.nodes)
	}
	if o.PerNode && nodeRows > maxNodeRows {
		return InputErrorf("Options.PerNode would give %d rows, one for each node of each point, and the limit is %d; run fewer points", nodeRows, maxNodeRows)
	}
	return nil
}

func (o Options) checkRare(p *Point) error {
	if !o.Rare {
		return nil
	}
	if why := p.RefuseRare(); why != nil {
		return InputErrorf("Options.Rare cannot serve %s: %w; count its failures instead, with Options.Precision", p.Describe(), why)
	}
	if generator, generated := p.Topology.Generator(); generated {
		return BlameInput(generator.CheckSize()) // a complete graph needs its arcs here
	}
	return nil
}

func (o Options) checkTopology(t *Topology) error {
	s := o.Sampling(t)
	switch {
	case o.PerNode && s.Ensemble && t.RandomArcs():
		return InputErrorf("Options.PerNode has no meaning for %s: its %d graphs do not share their nodes; give a graph file, or Options.Graphs 1", t.name, s.Replicas)
	case s.FirstTrials() > MaxPointTrials:
		return InputErrorf("Options.Graphs %d with Options.Trials %d is past the limit of %d trials for a point", s.Replicas, s.Trials, int64(MaxPointTrials))
	case float64(s.MostTrials())*float64(t.nodes) >= 1<<63:
		return InputErrorf("%s: trials times nodes is past the limit of 2^63 for a point; run fewer trials", t.name)
	case o.WantedPrecision() > 0 && o.MaxTrials > 0 && o.MaxTrials < s.FirstTrials():
		return InputErrorf("Options.MaxTrials %d is below the %d trials that each point of %s starts with; raise it, or lower Options.Trials", o.MaxTrials, s.FirstTrials(), t.name)
	}
	return t.check(o)
}
