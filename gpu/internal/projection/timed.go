package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/hearsay-sim/hearsay/gpu/internal/launch"
	"github.com/hearsay-sim/hearsay/gpu/internal/sass"
	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/graph/graphfile"
	"github.com/hearsay-sim/hearsay/internal/crosscheck"
	"github.com/hearsay-sim/hearsay/internal/timed"
	"github.com/hearsay-sim/hearsay/kernels"
)

// A timedScenario is a row of the projection of timed trials.
type timedScenario struct {
	// graph is a yardstick's name or a generator.
	graph, protocol string
	// flags are pairs of a timed option, or loss or silent, and its value.
	flags string
	// target is in trials a second, or 0 for none.
	target float64
}

const (
	peers = "regular:n=1000,d=50"
	// yardstickTimes are those of the flood in bench/yardstick/timed.c.
	yardstickTimes = "--delay uniform(10ms,150ms) --wait uniform(0ms,50ms)"
)

var (
	targetedScenarios = []timedScenario{
		{graph: "er", protocol: "flood", flags: yardstickTimes, target: 10e6},
		{graph: peers, protocol: "gossipsub", target: 2e6},
	}

	// otherTimedScenarios show what other choices cost.
	otherTimedScenarios = []timedScenario{
		{graph: "er", protocol: "flood", flags: "--delay 50ms"},
		{graph: "rgg", protocol: "flood", flags: yardstickTimes},
		{graph: "ba", protocol: "flood", flags: yardstickTimes},
		{graph: "er", protocol: "flood", flags: yardstickTimes + " --loss 0.05"},
		{graph: "er", protocol: "flood", flags: "--delay exponential(50ms)"},
		{graph: "er", protocol: "flood", flags: "--delay 1us --wait uniform(0ms,1s) --cancel 1"},
		{graph: peers, protocol: "gossipsub", flags: "--delay uniform(10ms,150ms)"},
		{graph: peers, protocol: "gossipsub", flags: "--delay uniform(10ms,150ms) --silent 0.3"},
		{graph: peers, protocol: "gossipsub", flags: "--size 128KiB --uplink 20Mbit"},
		{graph: peers, protocol: "geth"},
		{graph: peers, protocol: "memberlist"},
		{graph: peers, protocol: "pushpull"},
	}
)

func (s timedScenario) String() string { return strings.TrimSpace(s.protocol + " " + s.flags) }

func yardstickPath(name string) string { return "bench/yardstick/" + name + ".edges" }

func loadGraph(name string) (*graph.Graph, error) {
	if !strings.Contains(name, ":") {
		file, err := graphfile.Read(context.Background(), yardstickPath(name), graphfile.Options{})
		if err != nil {
			return nil, err
		}
		return file.Graph, nil
	}
	generators, err := graph.ParseGenerators(name)
	if err != nil {
		return nil, err
	}
	return generators[0].Generate(context.Background(), 1, 0, false)
}

// wholeReplica returns one job with all of a replica's trials.
func (s timedScenario) wholeReplica(trials int) (job timed.Job, err error) {
	scene := crosscheck.NewScene(s.protocol)
	scene.First, scene.Trials, scene.PerNode = 0, trials, false
	if scene.Graph, err = loadGraph(s.graph); err != nil {
		return job, err
	}
	faults := map[string]*float64{"--loss": &scene.Loss, "--silent": &scene.Silent}
	for flag := range slices.Chunk(strings.Fields(s.flags), 2) {
		if option := slices.IndexFunc(timed.Options, func(o *timed.Option) bool { return "--"+o.Name == flag[0] }); option >= 0 {
			scene.Options[timed.Options[option]] = flag[1]
		} else if _, err := fmt.Sscan(flag[1], faults[flag[0]]); err != nil {
			return job, err
		}
	}
	return scene.Job(), nil
}

// A sample is some blocks from all over a replica, each with a few trials. A real block has
// more, among which it shares the cost of starting and of handing in its counts.
type sample struct{ blocks, trialsEach int }

// project plays as many blocks as a launch gives a processor.
func (s timedScenario) project(all programs, b build) (out projection, err error) {
	size := sample{blocks: 4, trialsEach: 1}
	if s.target > 0 {
		size = sample{blocks: 12, trialsEach: 3}
	} else if strings.Contains(s.flags, "--loss") { // whose coins a block's trials share
		size = sample{blocks: 2, trialsEach: 8}
	}
	const replicaTrials = 1_000_000
	whole, err := s.wholeReplica(replicaTrials)
	if err != nil {
		return out, err
	}
	jobs := make([]timed.Job, size.blocks)
	for i := range jobs {
		group := replicaTrials / kernels.GroupSize * (2*i + 1) / (2 * size.blocks)
		jobs[i] = whole
		jobs[i].First, jobs[i].Trials = int64(group*kernels.GroupSize), size.trialsEach
	}
	for _, job := range jobs {
		trace, err := all.traceBlock(job, &out.call)
		if err != nil {
			return out, err
		}
		out.traces = append(out.traces, trace)
	}
	out.blocks = blocksPerProcessor(out.call, b.registers[out.call.Entry])
	blocks := launch.TimedBlocks(whole.Plan, a100) / a100.Processors
	var p processor
	p.play(out.traces, out.blocks, blocks)
	out.summarise(&p, blocks*size.trialsEach, blocks*size.trialsEach)
	return out, nil
}

// traceBlock returns what one block executes for a job's trials, in however many launches.
func (p programs) traceBlock(job timed.Job, last *launch.Call) (whole sass.Trace, err error) {
	limits := a100
	limits.TimedBlocks = 1
	err = p.replayTimed([]timed.Job{job}, limits, func(call launch.Call, traces []sass.Trace) {
		*last = call
		// A plan's first job may start again with more room, which its later ones have at once.
		const launchNumber = 6
		if call.Args[launchNumber] == 1 {
			whole = make(sass.Trace, len(traces[0]))
		}
		for warp, steps := range traces[0] {
			whole[warp] = append(whole[warp], steps...)
		}
	})
	return whole, err
}

// projectTimed prints the rows, and fails if one is below its target.
func projectTimed(t tools, scenarios []timedScenario, profile bool) error {
	all, b, err := t.forA100(launch.Timed)
	if err != nil {
		return err
	}
	fmt.Println("A PROJECTION of timed trials for one A100, in millions of trials a second. Nothing here ran on a GPU.")
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "graph\tprotocol\tKB through L2\t"+projectionHeading)
	for _, s := range scenarios {
		if !strings.Contains(s.String(), *only) {
			continue
		}
		p, failure := s.project(all, b)
		if failure != nil {
			return fmt.Errorf("%v on %s: %w", s, s.graph, failure)
		}
		fmt.Fprintf(table, "%s\t%v\t%.0f\t%s\n", s.graph, s, p.cacheBytes/1e3, p.cells(s.target, 1e6))
		if p.rate < s.target {
			err = errors.Join(err, fmt.Errorf("%v is below its target of %.0f million", s, s.target/1e6))
		}
		if profile {
			printProfile(p.traces)
		}
	}
	return errors.Join(err, table.Flush())
}
