// Package tune finds the cheapest parameter that meets a reliability.
//
// It starts from the model (scale.go), searches by simulation and confirms on
// fresh trials (search.go), with samples sized for the target (samples.go).
// A timed point has no model: timed.go searches one of its knobs (knob.go).
// Targets that no count could certify are measured as rare failures (rare.go).
package tune

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/schedule"
	"github.com/hearsay-sim/hearsay/internal/values"
)

// ErrUnmet is wrapped by the error of a [Run] that confirms no setting at all.
var ErrUnmet = errors.New("no setting meets the target")

// Prepare checks a tuning, and returns what it has to tune: the distinct points, without
// their parameters. It sets opts.Rare if the target needs that.
func Prepare(points []experiment.Point, target Target, opts *experiment.Options) ([]experiment.Point, error) {
	if opts.Precision > 0 || opts.PerNode || opts.Shard != (experiment.Shard{}) {
		return nil, experiment.InputErrorf("tuning chooses its own samples, and takes no precision, per-node output or shard")
	}
	points = slices.Clone(points)
	for i := range points {
		if !KeepsParam(*opts) {
			points[i].Param, points[i].Budget = 0, 0
		}
	}
	points = values.Distinct(points)
	for _, p := range points {
		if err := checkKnob(p, *opts); err != nil {
			return nil, err
		}
	}
	if err := opts.Check(points); err != nil || opts.Rare || !needsRare(points, target, *opts) {
		return points, err
	}
	opts.Rare = true
	return points, opts.Check(points)
}

// KeepsParam reports whether something other than a protocol's one parameter is searched, so that points must give that.
func KeepsParam(opts experiment.Options) bool { return opts.Vary != "" && opts.Vary != ruleParameter }

func checkKnob(p experiment.Point, opts experiment.Options) error {
	name := opts.Vary
	if p.Timed() {
		_, err := knobOf(p, name)
		return err
	}
	if KeepsParam(opts) {
		return experiment.InputErrorf(`Options.Vary %.200s: %s runs in hops, where only a protocol's parameter is searched; leave Options.Vary out, or give Grid.Axes["delay"]`, name, p.Protocol.Name())
	}
	return nil
}

// Options are those of a run, with its target.
type Options struct {
	schedule.Options
	Target Target
	// NextStore, unless nil, returns the store for each of the search's runs in turn.
	// The same points and options always give the same runs, in the same order.
	NextStore func(context.Context, []experiment.Point, experiment.Options) (schedule.Store, error)
}

// CheckSamples refuses a target that the samples could not certify, even with no failure.
func (o Options) CheckSamples(points []experiment.Point) error {
	run := tuning{opts: o, target: o.Target.Reliability}
	for stretch := range experiment.ByTopology(points) {
		if _, err := run.sizeSamples(&stretch[0]); err != nil {
			return err
		}
	}
	return nil
}

// Run tunes what Prepare returned, on opts.Backend. Package sweep documents its results.
func Run(ctx context.Context, points []experiment.Point, opts Options) ([]experiment.Result, error) {
	run := tuning{ctx: ctx, opts: opts, target: opts.Target.Reliability, progress: experiment.Progress{Points: len(points)}}
	var results []experiment.Result
	var unmet []error
	for _, setup := range bySetup(points) {
		found, err := run.setup(setup)
		if errors.Is(err, ErrUnmet) {
			unmet = append(unmet, err)
		} else if err != nil {
			return nil, err
		}
		results = append(results, found...)
	}
	if len(results) == 0 {
		return nil, errors.Join(unmet...)
	}
	for _, err := range unmet {
		opts.Notef("%v", err)
	}
	rank(results)
	return results, nil
}

// bySetup groups the points that differ in their protocol alone. A timed point stays by itself.
func bySetup(points []experiment.Point) [][]experiment.Point {
	var setups [][]experiment.Point
	index := map[experiment.Point]int{}
	for _, p := range points {
		key := p
		if !p.Timed() {
			key.Protocol = nil
		}
		if _, ok := index[key]; !ok {
			index[key] = len(setups)
			setups = append(setups, nil)
		}
		setups[index[key]] = append(setups[index[key]], p)
	}
	return setups
}

// rank lets all that a designer chooses compete within each scenario.
func rank(results []experiment.Result) {
	first := map[experiment.ScenarioID]int{}
	for i, r := range slices.Backward(results) {
		first[r.ScenarioID()] = i
	}
	slices.SortStableFunc(results, func(a, b experiment.Result) int {
		return cmp.Or(first[a.ScenarioID()]-first[b.ScenarioID()], cmp.Compare(a.Messages, b.Messages))
	})
}
