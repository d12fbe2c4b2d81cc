package main

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"time"

	"github.com/hearsay-sim/hearsay/sweep"
)

// A rareCase has, for each yardstick graph, a parameter whose failure rate is near 1e-9. A flood has its loss there.
type rareCase struct {
	protocol string
	params   [3]float64
	// against stands in where scalar.c lacks the protocol. Nearly every message is sent at these rates.
	against scalarRun
}

var rareCases = []rareCase{
	{protocol: "ff", params: [3]float64{14.9999997, 13.966, 18.99994}},
	{protocol: "pe", params: [3]float64{0.999, 0.9999687, 0.976}},
	{protocol: "pisb", params: [3]float64{14.9999997, 14.924, 18.99994}},
	{protocol: "pine", params: [3]float64{15.1, 15.29, 20.8}},
	{"pb", [3]float64{0.999, 0.9999687, 0.976}, scalarRun{protocol: "pisb", param: 1000}},
	{"balanced", [3]float64{25.5, 25.72, 25.5}, scalarRun{protocol: "pine", param: 15}},
	{"flood", [3]float64{0.001, 3.13e-5, 0.024}, scalarRun{protocol: "pisb", param: 1000}},
}

func (b *bench) rare(ctx context.Context) error {
	if err := b.rareRates(ctx); err != nil {
		return err
	}
	if err := b.rareTuning(ctx); err != nil {
		return err
	}
	return b.rareScaling(ctx)
}

func (b *bench) rareRates(ctx context.Context) error {
	t := newTable("A failure rate near 1e-9, to 10%", "protocol", "graph", "rate", "trials", "ms", "in trials of scalar.c", "target")
	defer t.Flush()
	for _, c := range rareCases {
		for i, g := range b.graphs {
			s, err := series(c.protocol, c.params[i])
			if err != nil {
				return err
			}
			run := &rareRun{what: "rare-" + c.protocol, graph: g, series: s, wanted: 1e-9}
			if c.protocol == "flood" {
				run.loss = c.params[i]
			}
			baseline := scalarRun{g.path, c.protocol, c.params[i]}
			if c.against.protocol != "" {
				baseline.protocol, baseline.param = c.against.protocol, c.against.param
			}
			ns, err := b.race(scalar(ctx, run.what, g.Name(), scalarTrials, baseline), run.timing(ctx, sweep.Collect))
			if err != nil {
				return err
			}
			t.row(c.protocol, g.Name(), run.rate(), run.result.Trials, int(ns[1]/1e6), int(ns[1]/ns[0]), under(ns[1]/ns[0], 10_000))
		}
	}
	return nil
}

func (b *bench) rareTuning(ctx context.Context) error {
	t := newTable("Tuning pine on er for nine nines", "parameter", "rate", "ms", "in trials of scalar.c", "target")
	defer t.Flush()
	s, err := series("pine", 0) // a point needs a parameter, which tuning replaces
	if err != nil {
		return err
	}
	er := b.graphs[0]
	run := &rareRun{what: "rare-tune", graph: er, series: s, wanted: 1e-9}
	tune := func(ctx context.Context, points []sweep.Point, opts sweep.Options) ([]sweep.Result, error) {
		return sweep.TuneFailureRate(ctx, points, run.wanted, opts)
	}
	ns, err := b.race(scalar(ctx, run.what, er.Name(), scalarTrials, scalarRun{er.path, "pine", 15}), run.timing(ctx, tune))
	if err != nil {
		return err
	}
	t.row(run.result.Param, run.rate(), int(ns[1]/1e6), int(ns[1]/ns[0]), under(ns[1]/ns[0], 100_000))
	return nil
}

// rareScaling keeps the rate near 1e-9 as the graph grows.
func (b *bench) rareScaling(ctx context.Context) error {
	t := newTable("That rate on larger graphs, under pine", "graph", "rate", "trials", "ms", "time for each node, over the smaller graph's")
	defer t.Flush()
	for _, kind := range []string{"er", "rgg"} {
		var smaller float64
		for i, size := range []struct{ nodes, param float64 }{{1e4, 20.2}, {1e5, 21.3}} {
			generator, err := parseGenerator(fmt.Sprintf("%s:n=%g,degree=30", kind, size.nodes))
			if err != nil {
				return err
			}
			g, err := generator.Generate(ctx, 1, 0, false)
			if err != nil {
				return err
			}
			s, err := series("pine", size.param)
			if err != nil {
				return err
			}
			run := &rareRun{what: "rare-pine", graph: subject{Topology: sweep.Fixed(generator.String(), g)}, series: s, wanted: 1e-9}
			ns, err := b.race(run.timing(ctx, sweep.Collect))
			if err != nil {
				return err
			}
			if i == 0 {
				smaller = ns[0] / size.nodes
			}
			t.row(run.graph.Name(), run.rate(), run.result.Trials, int(ns[0]/1e6), fmt.Sprintf("%.2f", ns[0]/size.nodes/smaller))
		}
	}
	return nil
}

// A rareRun is one point under Options.Rare, with its defaults, on one thread.
type rareRun struct {
	what   string
	graph  subject
	series sweep.Series
	loss   float64
	wanted float64 // about what the rate must be
	result sweep.Result
}

func (r *rareRun) rate() string { return fmt.Sprintf("%.2e", r.result.FailureRate) }

// timing measures nanoseconds for the whole of it, and keeps its result.
func (r *rareRun) timing(ctx context.Context, run func(context.Context, []sweep.Point, sweep.Options) ([]sweep.Result, error)) timing {
	return timing{timingName("cpu", r.what, r.graph.Name()), func() (float64, error) {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
		opts := sweep.Options{Seed: 1, Rare: true, Threads: 1}
		grid := sweep.Grid{Topologies: []*sweep.Topology{r.graph.unprepared()}, Protocols: []sweep.Series{r.series}, Loss: []float64{r.loss}}
		start := time.Now()
		points, err := grid.Points(ctx, opts)
		if err != nil {
			return 0, err
		}
		results, err := run(ctx, points, opts)
		elapsed := time.Since(start)
		if err != nil || len(results) != 1 {
			return 0, fmt.Errorf("%d results, and the error %w", len(results), err)
		}
		r.result = results[0]
		if rate := r.result.FailureRate; math.Abs(math.Log10(rate/r.wanted)) > 1 || r.result.FailureHi-r.result.FailureLo > 0.2*rate {
			return 0, fmt.Errorf("%s (%.2e to %.2e) is not near %g, to 10%%", r.rate(), r.result.FailureLo, r.result.FailureHi, r.wanted)
		}
		return float64(elapsed), nil
	}}
}

func under(cost, most float64) string {
	if cost < most {
		return fmt.Sprintf("under %.0f met", most)
	}
	return fmt.Sprintf("under %.0f MISSED", most)
}
