package main

import (
	"context"
	"flag"
	"fmt"
	"math"
	"os/exec"
	"runtime"
	"strings"
	"time"

	"github.com/hearsay-sim/hearsay/bench/internal/usage"
	"github.com/hearsay-sim/hearsay/cpu"
	"github.com/hearsay-sim/hearsay/kernels"
	"github.com/hearsay-sim/hearsay/sweep"
)

var timedPath = flag.String("timed", "", "the compiled timed.c")

func (b *bench) timed(ctx context.Context) error {
	for _, part := range []func(context.Context) error{b.timedFloods, b.gossipsub, timedMemory} {
		if err := part(ctx); err != nil {
			return err
		}
	}
	return nil
}

// A timedSweep is one timed point on one graph.
type timedSweep struct {
	what, protocol string
	graph          subject
	axes           map[string]string
	trials         int64
}

// twin names the event-driven simulator, which runs timed trials for a back end that cannot.
const twin = "twin"

// on times the whole sweep, as workload.hearsay does. It leaves the mean ms to the last node in last.
func (s timedSweep) on(ctx context.Context, name string, last *float64) timing {
	return timing{timingName(name, s.what, s.graph.Name()), func() (float64, error) {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
		backend, err := cpu.New(cpu.Options{Variant: strings.TrimPrefix(name, twin), Threads: 1})
		if err != nil {
			return 0, err
		}
		opts := sweep.Options{Seed: 1, Graphs: 1, Trials: s.trials, Threads: 1, Backend: backend}
		if name == twin {
			opts.Backend = struct{ kernels.Backend }{backend}
		}
		grid := sweep.Grid{Topologies: []*sweep.Topology{s.graph.unprepared()}, Axes: s.axes}
		if grid.Protocols, err = sweep.ParseProtocols(s.protocol); err != nil {
			return 0, err
		}
		start := time.Now()
		points, err := grid.Points(ctx, opts)
		if err != nil {
			return 0, err
		}
		results, err := sweep.Collect(ctx, points, opts)
		if err != nil {
			return 0, err
		}
		*last, _ = results[0].More["ms_last"].(float64)
		return float64(time.Since(start)) / float64(results[0].Trials), nil
	}}
}

func (b *bench) timedFloods(ctx context.Context) error {
	t := newTable("A timed flood, links of 10 to 150 ms and waits of up to 50 ms: ns per trial (times timed.c)",
		"graph", "loss", "timed.c", "back end", "10 from each source", "64 from each", "its target", "ms to the last node", "in timed.c")
	defer t.Flush()
	for _, loss := range []struct{ chance, least float64 }{{0, 12}, {0.05, 8}} {
		for _, g := range b.graphs {
			g, err := withYardstickDelays(g)
			if err != nil {
				return err
			}
			if err := b.timedFlood(ctx, t, g, loss.chance, target{"avx2": loss.least}); err != nil {
				return err
			}
		}
	}
	return nil
}

func (b *bench) timedFlood(ctx context.Context, t table, g subject, loss float64, goal target) error {
	const defaultTrials, manyTrials, mostErrors = 10_000, 64_000, 4
	what := fmt.Sprint("timed-flood-loss=", loss)
	axes := map[string]string{"delay": "link.ms", "wait": "uniform(0ms,50ms)", "loss": fmt.Sprint(loss)}
	few := timedSweep{what: what + "-default", protocol: "flood", graph: g, axes: axes, trials: defaultTrials}
	many := timedSweep{what: what, protocol: "flood", graph: g, axes: axes, trials: manyTrials}
	for _, backend := range b.cpuVector() {
		var plain yardstickResult
		var last float64
		ns, err := b.race(timedYardstick(ctx, what, g, loss, &plain), few.on(ctx, backend, &last), many.on(ctx, backend, &last))
		if err != nil {
			return err
		}
		standardError := plain.standardError * math.Sqrt(1+float64(timedYardstickTrials)/manyTrials)
		if !(math.Abs(last-plain.last) <= mostErrors*standardError) {
			return fmt.Errorf("%s on %s takes %.2f ms, but %.2f ± %.2f in timed.c", what, g.Name(), last, plain.last, standardError)
		}
		t.row(g.Name(), loss, int(ns[0]), backend, timeAndRatio(ns[1], ns[0]), timeAndRatio(ns[2], ns[0]), goal.verdict(backend, ns[0]/ns[2]),
			fmt.Sprintf("%.2f", last), fmt.Sprintf("%.2f ± %.2f", plain.last, standardError))
	}
	return nil
}

func (b *bench) gossipsub(ctx context.Context) error {
	t := newTable("gossipsub on 1,000 nodes of 50 peers, the default 200 trials on a graph, drawing it included: ns per trial (times the twin)",
		"case", "twin", "back end", "time", "target")
	defer t.Flush()
	generator, err := parseGenerator("regular:n=1000,d=50")
	if err != nil {
		return err
	}
	peers := subject{Topology: sweep.Generated(generator, false)}
	for _, c := range []struct {
		what string
		axes map[string]string
		goal target
	}{
		{"defaults", nil, target{"avx2": 5}},
		{"unequal delays, 30% silent", map[string]string{"delay": "uniform(10ms,150ms)", "silent": "0.3"}, nil},
		{"128KiB at 20Mbit", map[string]string{"size": "128KiB", "uplink": "20Mbit"}, nil},
	} {
		s := timedSweep{what: "gossipsub-" + c.what, protocol: "gossipsub", graph: peers, axes: c.axes, trials: 200}
		for _, backend := range b.cpuVector() {
			var want, last float64
			ns, err := b.race(s.on(ctx, twin, &want), s.on(ctx, backend, &last))
			if err != nil {
				return err
			}
			if last != want || last == 0 {
				return fmt.Errorf("%s takes %g ms on %s, but %g on the twin", s.what, last, backend, want)
			}
			t.row(c.what, int(ns[0]), backend, timeAndRatio(ns[1], ns[0]), c.goal.verdict(backend, ns[0]/ns[1]))
		}
	}
	return nil
}

func timedMemory(ctx context.Context) error {
	const mostMB = 1000
	t := newTable("Timed trials in the binary, on all cores: peak resident set", "protocol", "graph", "trials", "MB", "target")
	defer t.Flush()
	for _, c := range []struct{ protocol, graph, trials string }{
		{"gossipsub", "regular:n=10000,d=100", "64"},
		{"memberlist", "complete:n=100000", "2"},
	} {
		cmd := exec.CommandContext(ctx, *hearsayPath, "sweep", "--backend", "cpu", "--graph", c.graph, "--protocol", c.protocol, "--graphs", "1", "--trials", c.trials)
		if out, err := cmd.CombinedOutput(); err != nil {
			return fmt.Errorf("%v: %w\n%s", cmd.Args, err, out)
		}
		mb, outcome := usage.PeakBytes(cmd.ProcessState)/1e6, "MISSED"
		if mb < mostMB {
			outcome = "met"
		}
		t.row(c.protocol, c.graph, c.trials, fmt.Sprintf("%.0f", mb), fmt.Sprint(mostMB, " ", outcome))
	}
	return nil
}
