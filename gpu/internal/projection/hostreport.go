package main

import (
	"fmt"
	"os"
	"text/tabwriter"

	"github.com/hearsay-sim/hearsay/gpu/internal/launch"
	"github.com/hearsay-sim/hearsay/gpu/internal/sass"
)

// The targets for the host, against the released binary.
const (
	jobSpeedUp, graphSpeedUp = 12, 3
	mostReturned             = 512
	hostCores, gridRate      = 4, 150e6
)

// benchHost measures what the host does to feed a GPU, and projects the rate of both together.
func benchHost(t tools, current, released product, rounds int) error {
	costs, err := pineGrid.measureHosts([]product{current, released}, rounds, t.dir)
	if err != nil {
		return err
	}
	now, then := costs[0], costs[1]
	if err := current.checkAgainstCPU(pineGrid, now.csv); err != nil {
		return err
	}
	kernelRate, err := projectWithSums(t)
	if err != nil {
		return err
	}
	hostRate := func(c hostCosts) float64 {
		return hostCores * float64(pineGrid.whole.points*pineGrid.whole.graphs*gridTrials) / c.gridSeconds(pineGrid.whole)
	}

	fmt.Printf("\nThe host's share of a GPU run: pine on er:n=1000,p=0.014, %d points, %d graphs, %d trials.\n", pineGrid.whole.points, pineGrid.whole.graphs, gridTrials)
	fmt.Printf("Processor time of the real binary on one thread, less the stand-in driver's; least of %d rounds.\n", rounds)
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	verdict := map[bool]string{true: "met", false: "MISSED"}
	fmt.Fprintln(table, "\tthis tree\treleased\tratio\ttarget")
	timeRow := func(name string, now, then, target float64) {
		fmt.Fprintf(table, "%s\t%.2f\t%.2f\t%.1f×\t%g× %s\n", name, 1e6*now, 1e6*then, then/now, target, verdict[now > 0 && then/now >= target])
	}
	timeRow("µs for each point on a graph", now.perJob, then.perJob, jobSpeedUp)
	timeRow("µs for each graph", now.perGraph, then.perGraph, graphSpeedUp)
	fmt.Fprintf(table, "bytes returned for each point on a graph\t%d\t%d\t\t%d %s\n", now.returned, then.returned, mostReturned, verdict[now.returned <= mostReturned])
	fmt.Fprintf(table, "million trials a second that %d such cores would feed\t%.0f\t%.0f\t\t\n", hostCores, hostRate(now)/1e6, hostRate(then)/1e6)
	fmt.Fprintf(table, "PROJECTED for an A100's kernels, adding up included\t%.0f\t\t\t\n", kernelRate/1e6)
	rate := min(hostRate(now), kernelRate)
	fmt.Fprintf(table, "PROJECTED for the grid: the slower of the two\t%.0f\t\t\t%.0f %s\n", rate/1e6, gridRate/1e6, verdict[rate >= gridRate])
	return table.Flush()
}

// projectWithSums returns the trials a second of the grid's kernels. The one that
// adds up is taken to overlap with no other.
func projectWithSums(t tools) (float64, error) {
	all, b, err := t.forA100(launch.Hops)
	if err != nil {
		return 0, err
	}
	s := scenario{graph: "er", protocol: "pine", param: 9, trials: gridTrials}
	trials, err := s.project(all, b)
	if err != nil {
		return 0, err
	}
	jobs, err := s.jobs()
	if err != nil {
		return 0, err
	}
	var cycles int
	// A launch of the grid's points on one graph gives each processor this many.
	jobsEach := pineGrid.whole.points / a100.Processors
	err = all.replaySums(jobs, func(call launch.Call, traces []sass.Trace) {
		if call.Entry == launch.AddUp {
			var p processor
			p.play(traces, blocksPerProcessor(call, b.registers[launch.AddUp]), jobsEach*len(traces))
			cycles = p.now
		}
	})
	sumSeconds := float64(cycles) / clockHertz / float64(jobsEach*a100.Processors*gridTrials)
	return 1 / (1/trials.rate + sumSeconds), err
}
