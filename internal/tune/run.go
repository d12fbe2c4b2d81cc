package tune

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/hearsay-sim/hearsay/internal/estimate"
	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/schedule"
	"github.com/hearsay-sim/hearsay/internal/values"
	"github.com/hearsay-sim/hearsay/kernels"
)

type tuning struct {
	ctx      context.Context
	opts     Options
	target   float64
	progress experiment.Progress
	// samples counts those that have been run, one for each point.
	samples int
}

// setup tunes protocols that share a topology and conditions.
func (run *tuning) setup(points []experiment.Point) ([]experiment.Result, error) {
	if points[0].Timed() {
		return run.timedSetup(points[0])
	}
	defer func(finished int) { run.progress.Finished = finished }(run.progress.Finished + len(points))
	size, err := run.sizeSamples(&points[0])
	if err != nil {
		return nil, err
	}
	flood := points[0]
	if flood.Protocol, err = kernels.Lookup("flood"); err != nil {
		return nil, err
	}
	limit, err := run.simulate([]experiment.Point{flood}, size, searchSample)
	if err != nil {
		return nil, err
	}
	if !run.opts.Target.metBy(limit[0]) {
		return nil, fmt.Errorf("%w on %s: even flooding %s", ErrUnmet, flood.DescribeSetup(), run.shortfall(limit[0]))
	}

	predictor := estimate.NewPredictor(run.ctx, flood.Topology, run.opts.Options.Options)
	models, err := predictor.PerNode()
	if err != nil {
		return nil, err
	}
	var results []experiment.Result
	var tuners []*tuner
	for _, p := range points {
		if p.Protocol == flood.Protocol {
			results = append(results, limit[0]) // nothing was chosen, so these trials are fresh
			continue
		}
		scale, err := newSpendingScale(run.ctx, p.Setting, models)
		if err != nil {
			return nil, experiment.BlameInput(err)
		}
		if run.opts.Rare {
			scale.highest = rareHighestPosition
		}
		tuners = append(tuners, &tuner{point: p, target: run.opts.Target, rare: run.opts.Rare, size: size, scale: scale})
	}
	if err := run.drive(tuners, size); err != nil {
		return nil, err
	}
	var shortfalls []error
	for _, t := range tuners {
		results = append(results, t.confirmed...)
		for _, r := range t.refused {
			shortfalls = append(shortfalls, fmt.Errorf("%s %s", settingOf(r.Point), run.shortfall(r)))
		}
	}
	if len(results) == 0 {
		return nil, fmt.Errorf("%w on %s: %w", ErrUnmet, flood.DescribeSetup(), errors.Join(shortfalls...))
	}
	for _, err := range shortfalls {
		run.opts.Notef("on %s, %v", flood.DescribeSetup(), err)
	}
	if !run.opts.Rare && size.thin(run.target) {
		run.opts.Notef("%s: %d trials allow few failures at this target, so the settings are safer and dearer than they need be; %s, or use Options.Rare",
			flood.DescribeSetup(), size.total(), run.moreTrials())
	}
	for i := range results {
		results[i].Imprecise = false // it met the target all the same
		if results[i].Model, err = predictor.Predict(results[i].Setting); err != nil {
			return nil, err
		}
	}
	return results, nil
}

func settingOf(p experiment.Point) string {
	if p.Protocol.HasParam() {
		return p.Protocol.Name() + ", at its most generous (" + values.Format(p.Param) + "),"
	}
	return p.Protocol.Name()
}

// shortfall says why a result does not confirm the target.
func (run *tuning) shortfall(r experiment.Result) string {
	if r.Rare {
		return run.rareShortfall(r)
	}
	measured := fmt.Sprintf("%d of %d trials failed, so its reliability is from %.7g to %.7g", r.Failures, r.Trials, r.ReliabilityLo, r.ReliabilityHi)
	if r.ReliabilityHi < run.target {
		return fmt.Sprintf("misses %s: %s", values.Format(run.target), measured)
	}
	return fmt.Sprintf("cannot be certified at %s with this many trials: %s; %s", values.Format(run.target), measured, run.moreTrials())
}

// drive advances the tuners in step, so that the points of one sample share its graphs and draws.
func (run *tuning) drive(tuners []*tuner, size sampleSize) error {
	type waiting struct {
		*tuner
		next   func() ([]measurement, bool)
		wanted []measurement // all of one sample
	}
	var active []*waiting
	for _, t := range tuners {
		next, stop := iter.Pull(t.run)
		defer stop()
		if wanted, ok := next(); ok {
			active = append(active, &waiting{t, next, wanted})
		}
	}
	for len(active) > 0 {
		sample := slices.MinFunc(active, func(a, b *waiting) int { return int(a.wanted[0].sample - b.wanted[0].sample) }).wanted[0].sample
		due := slices.DeleteFunc(slices.Clone(active), func(w *waiting) bool { return w.wanted[0].sample != sample })
		var points []experiment.Point
		for _, w := range due {
			for _, m := range w.wanted {
				points = append(points, w.at(m.param))
			}
		}
		results, err := run.simulate(points, size, sample)
		if err != nil {
			return err
		}
		for _, w := range due {
			for _, m := range w.wanted {
				w.seen[m], results = results[0], results[1:]
			}
			if w.wanted, _ = w.next(); w.wanted == nil {
				run.progress.Finished++
			}
		}
		active = slices.DeleteFunc(active, func(w *waiting) bool { return w.wanted == nil })
	}
	for _, t := range tuners {
		if err := t.err(); err != nil {
			return experiment.BlameInput(err)
		}
	}
	return nil
}

func (run *tuning) simulate(points []experiment.Point, size sampleSize, sample sampleKind) ([]experiment.Result, error) {
	opts := size.options(run.opts.Options, sample)
	if before, samplesBefore := run.progress, float64(run.samples); run.opts.Progress != nil {
		opts.Progress = func(p experiment.Progress) {
			const samplesPerPoint = 8 // about what a search and a confirmation take
			now := before
			now.Trials += p.Trials
			samples := float64(now.Trials) / float64(size.total())
			if run.opts.Rare { // whose samples grow until they are precise
				samples = samplesBefore + p.Share*float64(len(points))
			}
			now.Share = min(samples/(samplesPerPoint*float64(now.Points)), 0.99)
			run.opts.Progress(now)
		}
	}
	results, err := run.collect(points, opts)
	run.samples += len(results)
	for _, r := range results {
		run.progress.Trials += r.Trials
	}
	return results, err
}

func (run *tuning) collect(points []experiment.Point, opts schedule.Options) ([]experiment.Result, error) {
	if run.opts.NextStore == nil {
		return schedule.Collect(run.ctx, points, opts)
	}
	return schedule.CollectInto(run.ctx, points, opts, func() (schedule.Store, error) {
		return run.opts.NextStore(run.ctx, points, opts.Options)
	})
}
