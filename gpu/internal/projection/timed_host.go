package main

import (
	"fmt"
	"os"
	"strings"
	"text/tabwriter"

	"github.com/hearsay-sim/hearsay/gpu/internal/launch"
)

// workload gives the points losses so small that they all round to none.
func (s timedScenario) workload() workload {
	graph := s.graph
	if !strings.Contains(graph, ":") {
		graph = yardstickPath(graph)
	}
	return workload{
		flags: func(points int) []string {
			flags := []string{"--graph", graph, "--protocol", s.protocol, "--loss", closeValues("0", points)}
			return append(flags, strings.Fields(s.flags)...)
		},
		whole: grid{points: 200, graphs: 2, trials: gridTrials}, onePoint: grid{points: 1, graphs: 2, trials: gridTrials},
		fewGraphs: grid{points: 1, graphs: 2, trials: 1}, manyGraphs: grid{points: 1, graphs: 202, trials: 1},
	}
}

// benchTimedHost measures what the host does to feed a GPU with timed trials, and projects the rate of both together.
func benchTimedHost(t tools, current product, rounds int) error {
	// A call of the back end holds at least this many trials of these cases.
	const callTrials = 30_000
	all, b, err := t.forA100(launch.Timed)
	if err != nil {
		return err
	}
	fmt.Printf("\nThe host's share of timed trials: processor time of the real binary on one thread, less the stand-in driver's; least of %d rounds.\n", rounds)
	fmt.Printf("The last three columns are PROJECTED, in millions of trials a second: an A100's kernels, and the slower of those and %d such cores.\n", hostCores)
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "case\tµs for a graph and its first point\tµs for each further point\tKB returned\tkernels\t%d trials on a graph\t%d or more\n", gridTrials, callTrials)
	for _, s := range targetedScenarios {
		w := s.workload()
		costs, err := w.measureHosts([]product{current}, rounds, t.dir)
		if err != nil {
			return err
		}
		c := costs[0]
		if err := current.checkAgainstCPU(w, c.csv); err != nil {
			return err
		}
		kernels, err := s.project(all, b)
		if err != nil {
			return err
		}
		// Each call is charged as a graph of its own with one point, which is the most that it can cost.
		rate := func(trials float64) float64 { return min(kernels.rate, hostCores*trials/c.perGraph) / 1e6 }
		fmt.Fprintf(table, "%s on %s\t%.0f\t%.0f\t%.0f\t%.3g\t%.3g\t%.3g\n", s.protocol, s.graph,
			1e6*c.perGraph, 1e6*c.perJob, float64(c.returned)/1e3, kernels.rate/1e6, rate(gridTrials), rate(callTrials))
	}
	return table.Flush()
}
