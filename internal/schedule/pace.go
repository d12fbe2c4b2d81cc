package schedule

import (
	"context"
	"time"

	"github.com/hearsay-sim/hearsay/internal/engine"
	"github.com/hearsay-sim/hearsay/internal/experiment"
)

const (
	// A pace is the mean of this many samples, each of about sampleSeconds. After
	// patienceSeconds, the samples so far must do.
	paceSamples     = 8
	sampleSeconds   = 0.1
	patienceSeconds = 10
	// largeWork is the size of a graph that is too slow to draw for each sample.
	largeWork = 1e6
)

// MeasurePace returns the seconds that a unit of [Options.Cost] takes. It samples
// points in proportion to their cost, so the paces need no weights.
func MeasurePace(ctx context.Context, points []experiment.Point, opts Options) (float64, error) {
	stretches := sampleStretches(points, opts)
	w, start := stopwatch{opts: opts}, time.Now()
	paces := map[*experiment.Point]float64{}
	var sum, taken float64
	for i := range stretches {
		stretch := stretches[i*5%len(stretches)] // spread out, in case patience ends early
		first := &stretch[0]
		if _, known := paces[first]; !known {
			if time.Since(start).Seconds() > patienceSeconds {
				continue
			}
			measure := w.growingSample
			if opts.Engines.For(first).Work(first) > largeWork {
				measure = w.oneBatch
			}
			pace, err := measure(ctx, stretch)
			if err != nil {
				return 0, err
			}
			paces[first] = pace
		}
		sum += paces[first]
		taken++
	}
	return sum / taken, nil
}

// sampleStretches returns those that lie at even steps of the points' cost.
func sampleStretches(points []experiment.Point, opts Options) (stretches [][]experiment.Point) {
	var total, passed float64
	for i := range points {
		total += opts.Cost(&points[i])
	}
	for i := range points {
		passed += opts.Cost(&points[i])
		for len(stretches) < paceSamples && passed >= total*(float64(len(stretches))+0.5)/paceSamples {
			stretches = append(stretches, stretchAround(points, i, opts.Engines))
		}
	}
	return stretches
}

// stretchAround returns point i with the neighbours that would share its draws.
func stretchAround(points []experiment.Point, i int, engines engine.Table) []experiment.Point {
	alike := func(j int) bool {
		a, b := &points[i], &points[j]
		return j/maxBlock == i/maxBlock && a.Topology == b.Topology && a.Protocol == b.Protocol && engines.For(a) == engines.For(b)
	}
	start, end := i, i+1
	for start > 0 && alike(start-1) {
		start--
	}
	for end < len(points) && alike(end) {
		end++
	}
	return points[start:end]
}

// A stopwatch times samples of a run.
type stopwatch struct {
	opts  Options
	large *preparedEngine // for the latest large topology
}

// A preparedEngine has its one network ready, so that preparing it is timed apart from the trials.
type preparedEngine struct {
	engine.Engine
	topology *experiment.Topology
	network  engine.Network
	seconds  float64
}

func (e *preparedEngine) Prepare(context.Context, *experiment.Topology, int, experiment.Options) (engine.Network, error) {
	return e.network, nil
}

func (*preparedEngine) Check(context.Context, []experiment.Point, experiment.Options) error {
	return nil
}

func (w *stopwatch) lanes(p *experiment.Point) int64 {
	return int64(w.opts.Engines.For(p).Lanes(w.opts.Backend.Appetite().Lanes))
}

// probe returns the options of a sample, which keeps and says nothing.
func (w *stopwatch) probe(replicas, trials int64) Options {
	o := w.opts
	o.Graphs, o.Trials, o.Precision, o.MaxTrials = int(replicas), trials, 0, replicas*trials
	o.Shard, o.PerNode, o.Dir, o.Publish = experiment.Shard{}, false, "", false
	o.Progress, o.Notify = nil, nil
	return o
}

// timeSample runs count of the points, and returns the seconds and the cost.
func timeSample(ctx context.Context, points []experiment.Point, count int, opts Options) (seconds, cost float64, err error) {
	sample := make([]experiment.Point, count)
	for i := range sample {
		sample[i] = points[(2*i+1)*len(points)/(2*count)]
		cost += opts.Cost(&sample[i])
	}
	start := time.Now()
	_, err = Collect(ctx, sample, opts)
	return time.Since(start).Seconds(), cost, err
}

// growingSample runs ever more of the points until that takes long enough to time.
func (w *stopwatch) growingSample(ctx context.Context, points []experiment.Point) (pace float64, err error) {
	first := &points[0]
	s, lanes, threads := w.opts.Sampling(first.Topology), w.lanes(first), int64(w.opts.Cores())
	count := min(len(points), max(1, int(2e8/w.opts.Engines.For(first).Work(first)/float64(lanes))), maxGroup/4)
	replicas, trials := min(s.Replicas, max(threads, 2)), min(s.Trials, lanes*threads)
	var lastSeconds, lastCost float64
	for {
		seconds, cost, err := timeSample(ctx, points, count, w.probe(replicas, trials))
		switch {
		case err != nil || count == len(points) && trials == s.Trials && replicas == s.Replicas:
			return seconds / cost, err
		case seconds > sampleSeconds && lastCost > 0:
			// The difference leaves out what a run pays only once. Noise can spoil it.
			return min(max((seconds-lastSeconds)/(cost-lastCost), seconds/cost/2), seconds/cost), nil
		case trials < s.Trials:
			trials = min(3*trials, s.Trials)
		case count < len(points):
			count = min(3*count, len(points))
		default:
			replicas = min(3*replicas, s.Replicas)
		}
		lastSeconds, lastCost = seconds, cost
	}
}

// oneBatch times a batch on each thread for one point of a large graph, and adds
// that point's part of preparing the graphs.
func (w *stopwatch) oneBatch(ctx context.Context, points []experiment.Point) (pace float64, err error) {
	first := &points[0]
	t, e := first.Topology, w.opts.Engines.For(first)
	if w.large == nil || w.large.topology != t || w.large.Engine != e {
		start := time.Now()
		network, err := e.Prepare(ctx, t, 0, w.opts.Options)
		if err != nil {
			return 0, err
		}
		w.large = &preparedEngine{Engine: e, topology: t, network: network, seconds: time.Since(start).Seconds()}
	}

	s, lanes, threads := w.opts.Sampling(t), w.lanes(first), int64(w.opts.Cores())
	trials, idle := min(s.Trials, lanes*threads), 1.0
	if s.Ensemble {
		// An ensemble keeps the threads busy on different graphs. The batch that stands
		// for those is full, where a point's own may not be.
		trials = lanes * min(threads, s.Replicas)
		idle = max(1, float64(lanes)/float64(s.Trials*int64(len(points))))
	}
	probe := w.probe(1, trials)
	probe.Engines, probe.SkipModel = engine.Table{w.large}, true
	seconds, cost, err := timeSample(ctx, points, 1, probe)
	preparing := w.large.seconds * float64(s.Replicas) / float64(min(threads, s.Replicas))
	return idle*seconds/cost + preparing/(float64(len(points))*w.opts.Cost(first)), err
}
