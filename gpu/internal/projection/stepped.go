package main

import (
	"fmt"

	"github.com/hearsay-sim/hearsay/cpu"
	"github.com/hearsay-sim/hearsay/gpu/internal/launch"
	"github.com/hearsay-sim/hearsay/gpu/internal/sass"
	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/kernels"
)

// largeGraph has the yardstick's mean degree, and is too large for shared memory.
const largeGraph = "er:n=100000,p=0.00014"

var steppedScenarios = []scenario{
	{graph: largeGraph, protocol: "pine", param: 9, trials: 1e8},
	{graph: largeGraph, protocol: "ff", param: 10, trials: 1e8},
	{graph: largeGraph, protocol: "both", param: 9, trials: 1e8},
}

// projectStepped plays one group's launches, one after another, on one processor.
// A card shares hundreds of groups among its processors, which comes to the same
// work for each, with less idling at the end of a launch.
func (s scenario) projectStepped(all programs, b build, g *graph.Graph) (out projection, err error) {
	jobs, err := s.wholeReplica(g)
	if err != nil {
		return out, err
	}
	jobs[0].First = s.trials / 2 / kernels.GroupSize * kernels.GroupSize
	jobs[0].Trials = kernels.GroupSize
	// The twin is slow at this size, and the CPU back end is tested against it.
	reference, err := cpu.New(cpu.Options{Threads: 1})
	if err != nil {
		return out, err
	}
	// The group then gets as many blocks as it would among many on the whole card.
	limits := a100
	limits.Processors = 1
	var p processor
	err = all.replayAgainst(reference, jobs, limits, func(call launch.Call, traces []sass.Trace) {
		out.call = call
		out.blocks = blocksPerProcessor(call, b.registers[call.Entry])
		p.play(traces, out.blocks, len(traces))
	})
	if err != nil {
		return out, err
	}
	out.summarise(&p, 1, kernels.GroupSize)
	return out, nil
}

func projectLarge(t tools) error {
	all, b, err := t.forA100(launch.Hops)
	if err != nil {
		return err
	}
	g, err := loadGraph(largeGraph)
	if err != nil {
		return err
	}
	fmt.Println("A PROJECTION of the stepped kernels for one A100, in thousands of trials a second. Nothing here ran on a GPU.")
	table := newTable()
	for _, s := range steppedScenarios {
		p, err := s.projectStepped(all, b, g)
		if err != nil {
			return fmt.Errorf("%s on %s: %w", s.protocol, s.graph, err)
		}
		printRow(table, s, p, 1e3)
	}
	return table.Flush()
}
