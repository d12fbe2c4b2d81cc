package main

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"text/tabwriter"

	"github.com/hearsay-sim/hearsay/gpu/internal/launch"
	"github.com/hearsay-sim/hearsay/gpu/internal/sass"
	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/internal/crosscheck"
	"github.com/hearsay-sim/hearsay/kernels"
)

// A scenario is a row of the projection.
type scenario struct {
	graph, protocol string
	param           float64
	// trials is the replica's. With many, the trials of a group have one source.
	trials int64
	// target is in trials a second, or 0 for none.
	target float64
}

var scenarios = []scenario{
	{graph: "er", protocol: "pine", param: 9, trials: 1e6, target: 200e6},
	{graph: "er", protocol: "pine", param: 9, trials: 200, target: 150e6},
	{graph: "rgg", protocol: "pine", param: 9, trials: 1e6, target: 120e6},
	{graph: "ba", protocol: "pine", param: 9, trials: 1e6},
	{graph: "er", protocol: "pe", param: 0.7, trials: 1e6},
	{graph: "er", protocol: "pisb", param: 10, trials: 1e6},
	{graph: "er", protocol: "ff", param: 10, trials: 1e6, target: 120e6},
	{graph: "er", protocol: "both", param: 9, trials: 1e6},
}

// wholeReplica returns one job with all the scenario's trials.
func (s scenario) wholeReplica(g *graph.Graph) ([]kernels.Job, error) {
	protocol, err := kernels.Lookup(s.protocol, crosscheck.Rules()...)
	if err != nil {
		return nil, err
	}
	settings := []kernels.Setting{kernels.NewSetting(protocol, s.param)}
	return crosscheck.Jobs(crosscheck.Shape{Graph: g}, settings, 1, int(s.trials))
}

// jobs returns all of a small replica, or groups from all over a large one.
func (s scenario) jobs() ([]kernels.Job, error) {
	g, err := loadGraph(s.graph)
	if err != nil {
		return nil, err
	}
	whole, err := s.wholeReplica(g)
	const samples = 12
	if err != nil || s.trials <= samples*kernels.GroupSize {
		return whole, err
	}
	jobs := make([]kernels.Job, samples)
	for i := range jobs {
		jobs[i] = whole[0]
		group := s.trials / kernels.GroupSize * int64(2*i+1) / (2 * samples)
		jobs[i].First, jobs[i].Trials = group*kernels.GroupSize, kernels.GroupSize
	}
	return jobs, nil
}

// A projection is what one scenario comes to.
type projection struct {
	call   launch.Call
	traces []sass.Trace
	blocks int
	// instructions is for one group; active is the share of threads that take part in them.
	instructions, active float64
	// cacheBytes is what one group moves to and from the L2 cache.
	cacheBytes float64
	bottleneck string
	// roofline counts the busiest unit alone, and rate adds every wait. Both are trials a second.
	roofline, rate float64
}

func (s scenario) project(all programs, b build) (out projection, err error) {
	jobs, err := s.jobs()
	if err != nil {
		return out, err
	}
	err = all.replay(jobs, a100, func(call launch.Call, traces []sass.Trace) {
		out.call, out.traces = call, append(out.traces, traces...)
	})
	if err != nil {
		return out, err
	}
	// A launch gives each processor about 100 groups.
	rounds := 100 / len(out.traces)
	groups, trials := rounds*len(out.traces), rounds*len(jobs)*jobs[0].Trials
	out.blocks = blocksPerProcessor(out.call, b.registers[out.call.Entry])
	var p processor
	p.play(out.traces, out.blocks, groups)

	out.summarise(&p, groups, trials)
	return out, nil
}

// summarise takes a processor that has played some groups, and the trials in them.
func (out *projection) summarise(p *processor, groups, trials int) {
	perSecond := func(cycles float64) float64 { return float64(trials*a100.Processors) * clockHertz / cycles }
	name, cycles := p.bottleneck()
	out.bottleneck, out.roofline, out.rate = name, perSecond(cycles), perSecond(float64(p.now))
	const sectorBytes = 32
	out.cacheBytes = float64(sectorBytes*p.busy[l2]) / float64(groups)
	out.instructions, out.active = float64(p.issued)/float64(groups), float64(p.activeThreads)/float64(32*p.issued)
}

const projectionHeading = "kernel\tshared\tblocks\toccupancy\tinstructions\tactive\tbusiest\troofline\tprojected\ttarget"

func newTable() *tabwriter.Writer {
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "graph\tprotocol\ttrials\t"+projectionHeading)
	return table
}

func printRow(table *tabwriter.Writer, s scenario, p projection, unit float64) {
	fmt.Fprintf(table, "%s\t%s=%g\t%d\t%s\n", s.graph, s.protocol, s.param, s.trials, p.cells(s.target, unit))
}

// cells returns those under projectionHeading. It gives rates as multiples of a unit.
func (out *projection) cells(target, unit float64) string {
	verdict := ""
	if target > 0 {
		verdict = fmt.Sprintf("%.0f met", target/unit)
	}
	if out.rate < target {
		verdict = fmt.Sprintf("%.0f MISSED", target/unit)
	}
	call := out.call
	return fmt.Sprintf("%s\t%.1f KiB\t%d x %d\t%d%%\t%.0f\t%.0f%%\t%s\t%.4g\t%.4g\t%s",
		call.Entry, float64(call.SharedBytes)/1024, out.blocks, call.Threads, 100*out.blocks*call.Threads/(32*warpsPerProcessor),
		out.instructions, 100*out.active, out.bottleneck, out.roofline/unit, out.rate/unit, verdict)
}

// project prints the resident kernels' rows, and fails if the first is below its target.
func project(t tools, profile bool) error {
	all, b, err := t.forA100(launch.Hops)
	if err != nil {
		return err
	}
	fmt.Println("A PROJECTION for one A100, in millions of trials a second. Nothing here ran on a GPU.")
	table := newTable()
	for i, s := range scenarios {
		p, failure := s.project(all, b)
		if failure != nil {
			return fmt.Errorf("%s on %s: %w", s.protocol, s.graph, failure)
		}
		printRow(table, s, p, 1e6)
		if i == 0 && p.rate < s.target {
			err = fmt.Errorf("the first row is below its target of %.0f million", s.target/1e6)
		}
		if profile {
			printProfile(p.traces)
			break
		}
	}
	return errors.Join(err, table.Flush())
}

// printProfile lists the instructions that ran. For each block, it gives their count and their cycles of the memory pipe.
func printProfile(traces []sass.Trace) {
	type use struct{ count, memoryCycles float64 }
	uses := map[*sass.Instruction]use{}
	for _, trace := range traces {
		for _, steps := range trace {
			for _, step := range steps {
				u := uses[step.Instruction]
				u.count++
				if c := costOf(step); c.pipe == memory {
					u.memoryCycles += float64(c.busy)
				}
				uses[step.Instruction] = u
			}
		}
	}
	blocks := float64(len(traces))
	for _, in := range slices.SortedFunc(maps.Keys(uses), func(a, b *sass.Instruction) int { return a.Index - b.Index }) {
		fmt.Printf("%8.1f %8.1f  %s\n", uses[in].count/blocks, uses[in].memoryCycles/blocks, in.Text)
	}
}
