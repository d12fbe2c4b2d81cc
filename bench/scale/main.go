// Command scale measures the memory of a huge grid and of huge graphs, and what
// checkpoints cost. Run it through make bench.
package main

import (
	"bytes"
	"context"
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/hearsay-sim/hearsay/bench/internal/usage"
	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/internal/values"
	"github.com/hearsay-sim/hearsay/kernels"
	"github.com/hearsay-sim/hearsay/sweep"
)

var (
	hearsayPath = flag.String("hearsay", "bin/hearsay", "the hearsay binary")
	rounds      = flag.Int("rounds", 3, "how often to time the grid with and without checkpoints; the fastest counts")
)

// The grid's points are about the cheapest worth running, which is the worst case
// for checkpoints: their cost is the same for every point.
const (
	gridGraph  = "er:n=200,degree=10"
	gridParams = "2:11.99:0.01"
	gridLosses = "0:0.495:0.005"
	gridTrials = 256
	gridPoints = 100_000
)

func main() {
	flag.Parse()
	if err := run(context.Background()); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context) error {
	scratch, err := os.MkdirTemp("", "hearsay-scale-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	defer table.Flush()
	fmt.Fprintln(table, "\nScale, on all cores\tmeasured\ttarget\tseconds")
	row := func(name string, got, most float64, unit, seconds string) {
		verdict := "met"
		if math.IsNaN(got) {
			verdict = "not measured on this system"
		} else if got >= most {
			verdict = "MISSED"
		}
		fmt.Fprintf(table, "%s\t%.3g%s\tunder %g%s %s\t%s\n", name, got, unit, most, unit, verdict, seconds)
	}

	// These come first: a child's peak memory starts from its parent's.
	peak, seconds, err := runCommand(ctx, gridPoints, "--graph", gridGraph, "--graphs", "1", "--trials", fmt.Sprint(gridTrials),
		"--protocol", "pine="+gridParams, "--loss", gridLosses, "--out", filepath.Join(scratch, "grid"))
	if err != nil {
		return err
	}
	row("peak memory: 100,000 points, with results.csv and the report", peak/1e6, 500, " MB", fmt.Sprintf("%.1f", seconds))
	peak, seconds, err = runCommand(ctx, 2, strings.Fields("--graph er:n=1000000,degree=20 --graphs 1 --trials 256 --protocol pine=14 --protocol ff=16 --memory 4GB")...)
	if err != nil {
		return err
	}
	row("peak memory: pine and ff on er, 1,000,000 nodes of degree 20", peak/1e9, 4, " GB", fmt.Sprintf("%.1f", seconds))
	peak, seconds, err = runCommand(ctx, 1, strings.Fields("--graph complete:n=100000 --protocol ff=12 --flood-hops 0")...)
	if err != nil {
		return err
	}
	row("peak memory: ff=12 on complete:n=100000", peak/1e6, 300, " MB", fmt.Sprintf("%.1f", seconds))

	with, without, err := timeCheckpoints(ctx, scratch)
	if err != nil {
		return err
	}
	added := func(what string, with, without float64) {
		row(what+" added by checkpoints: 100,000 points", 100*(with/without-1), 3, "%", fmt.Sprintf("%.2f with, %.2f without", with, without))
	}
	added("elapsed time", with.elapsed, without.elapsed)
	added("processor time", with.processor, without.processor)
	return nil
}

// runCommand runs a sweep that must print some rows, and returns its peak bytes.
func runCommand(ctx context.Context, rows int, args ...string) (peak, seconds float64, err error) {
	var printed lineCounter
	var notes bytes.Buffer
	cmd := exec.CommandContext(ctx, *hearsayPath, slices.Concat([]string{"sweep", "--backend", "cpu", "--format", "csv"}, args)...)
	cmd.Stdout, cmd.Stderr = &printed, &notes
	start := time.Now()
	if err := cmd.Run(); err != nil {
		return 0, 0, fmt.Errorf("%v: %w\n%s", cmd.Args, err, &notes)
	}
	if int(printed) != rows+1 {
		return 0, 0, fmt.Errorf("%v printed %d lines for %d points", cmd.Args, printed, rows)
	}
	return usage.PeakBytes(cmd.ProcessState), time.Since(start).Seconds(), nil
}

type lineCounter int

func (n *lineCounter) Write(text []byte) (int, error) {
	*n += lineCounter(bytes.Count(text, []byte{'\n'}))
	return len(text), nil
}

// Processor time is the steadier on a busy machine, but misses waits for the disk.
type timing struct{ elapsed, processor float64 }

// timeCheckpoints runs the grid in this process, so that a run folder is all that
// differs: its manifest, its records and their syncs.
func timeCheckpoints(ctx context.Context, scratch string) (with, without timing, err error) {
	opts := sweep.Options{Seed: 1, Graphs: 1, Trials: gridTrials}
	points, err := gridOf(ctx, opts)
	if err != nil {
		return with, without, err
	}
	never := timing{math.Inf(1), math.Inf(1)}
	fastest := []timing{never, never}
	for turn := range 2 * *rounds {
		saves := (turn + 1) / 2 % 2 // the order alternates, against drift
		if opts.Dir = ""; saves == 1 {
			opts.Dir = filepath.Join(scratch, fmt.Sprint(turn))
		}
		start, used := time.Now(), usage.ProcessorSeconds()
		for _, err := range sweep.Run(ctx, points, opts) {
			if err != nil {
				return with, without, err
			}
		}
		best := &fastest[saves]
		best.elapsed, best.processor = min(best.elapsed, time.Since(start).Seconds()), min(best.processor, usage.ProcessorSeconds()-used)
	}
	return fastest[1], fastest[0], nil
}

func gridOf(ctx context.Context, opts sweep.Options) ([]sweep.Point, error) {
	generators, err := graph.ParseGenerators(gridGraph)
	if err != nil {
		return nil, err
	}
	grid := sweep.Grid{Topologies: []*sweep.Topology{sweep.Generated(generators[0], false)}, Protocols: make([]sweep.Series, 1)}
	if grid.Protocols[0].Protocol, err = kernels.Lookup("pine"); err != nil {
		return nil, err
	}
	if grid.Protocols[0].Params, err = values.Parse(gridParams); err != nil {
		return nil, err
	}
	if grid.Loss, err = values.Parse(gridLosses); err != nil {
		return nil, err
	}
	return grid.Points(ctx, opts)
}
