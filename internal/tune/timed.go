package tune

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/values"
)

// This file searches a timed point's knob, with no model. A tuner's "parameter" is then an index of the knob's values.

// timedSetup tunes one timed point.
func (run *tuning) timedSetup(p experiment.Point) ([]experiment.Result, error) {
	defer func(finished int) { run.progress.Finished = finished }(run.progress.Finished + 1)
	size, err := run.sizeSamples(&p)
	if err != nil {
		return nil, err
	}
	t := &tuner{point: p, target: run.opts.Target, size: size}
	if t.knob, err = knobOf(p, run.opts.Vary); err != nil {
		return nil, err
	}
	if err := run.drive([]*tuner{t}, size); err != nil {
		return nil, err
	}
	if len(t.confirmed) == 0 {
		best := t.refused[0]
		shortfall := errors.New(run.shortfall(best))
		if t.knob != nil {
			return nil, fmt.Errorf("%w by varying %s: the most reliable found, %s, %w", ErrUnmet, t.knob.name, best.Describe(), shortfall)
		}
		return nil, fmt.Errorf("%w: %s %w; name something to search with Options.Vary", ErrUnmet, best.Describe(), shortfall)
	}
	if t.knob == nil && p.Protocol.Name() != "flood" {
		run.opts.Notef("%s was checked as it is; name something to search with Options.Vary", p.Protocol.Name())
	}
	if t.atTheEnd {
		run.opts.Notef("%s meets the target even at the end of the range of %s", t.confirmed[0].Describe(), t.knob.name)
	}
	return t.confirmed, nil
}

// turnKnob finds the thriftiest value that meets the target, and confirms it.
func (t *tuner) turnKnob() {
	probes, thrifty := t.survey()
	meets := func(sample sampleKind, index int) bool {
		r := t.measure(sample, float64(index))
		if sample == roughSample {
			return r.Reliability >= t.target.Reliability
		}
		return r.ReliabilityLo >= t.target.Reliability
	}

	// Start from the thriftiest probe that looks safe, and go back until one is.
	safe := slices.IndexFunc(probes, func(index int) bool { return meets(roughSample, index) })
	if safe < 0 {
		safe = slices.Index(probes, t.mostReliable(probes))
	}
	for !meets(searchSample, probes[safe]) && safe+1 < len(probes) && meets(roughSample, probes[safe+1]) {
		safe++
	}
	good, bad := probes[safe], -1
	if thrifty > 0 {
		bad = len(t.knob.values)
	}
	end := bad - thrifty
	if safe > 0 {
		bad = probes[safe-1]
	}
	if !meets(searchSample, good) {
		bad = good + thrifty
	}
	for (bad-good)*thrifty > 1 && !t.halted {
		if middle := (good + bad) / 2; meets(searchSample, middle) {
			good = middle
		} else {
			bad = middle
		}
	}

	// A safer step must not go past the probes known to be safe: too much can fail too, as when copies share an uplink.
	safest := probes[safe]
	if safe+1 < len(probes) && meets(roughSample, probes[safe+1]) {
		safest = probes[safe+1]
	}
	room := (good - safest) * thrifty
	shortlist := func(steps ...int) (indices []float64) {
		for _, step := range steps {
			indices = append(indices, float64(good-thrifty*min(step, room)))
		}
		return values.Distinct(indices)
	}
	t.confirm(shortlist(2, 1, 0), shortlist(room, 8, 4, 3))
	t.atTheEnd = len(t.confirmed) > 0 && t.confirmed[0].Point == t.knob.point(end)
}

// survey tries values a factor of two apart on the rough sample. It returns their indices,
// thriftiest first, and whether that is downwards (-1) or upwards (1).
func (t *tuner) survey() (probes []int, thrifty int) {
	look := func(doublings ...int) {
		var indices []float64
		for _, n := range doublings {
			index := t.knob.nearest(math.Ldexp(t.knob.usual, n))
			probes, indices = append(probes, index), append(indices, float64(index))
		}
		t.simulate(roughSample, indices...)
		slices.Sort(probes)
		probes = slices.Compact(probes)
	}
	rough := func(index int) experiment.Result { return t.measure(roughSample, float64(index)) }
	look(-2, -1, 0, 1, 2)

	// Values far from the usual one are slow to simulate, so they are tried only while none has met the target.
	const mostDoublings = 10
	for n := 3; n <= mostDoublings && !t.halted && rough(t.mostReliable(probes)).Reliability < t.target.Reliability; n++ {
		look(-n, n)
	}

	// Where traffic hardly depends on the value, as on a heartbeat's, the thrifty end is the slower one.
	const matters = 1.05
	low, high := rough(probes[0]), rough(probes[len(probes)-1])
	thrifty = -1
	if traffic(low) > matters*traffic(high) || traffic(high) <= matters*traffic(low) && lateness(low, high) < 0 {
		thrifty = 1
		slices.Reverse(probes)
	}
	return probes, thrifty
}

func (t *tuner) mostReliable(probes []int) int {
	return slices.MinFunc(probes, func(a, b int) int {
		return lateness(t.measure(roughSample, float64(a)), t.measure(roughSample, float64(b)))
	})
}

// lateness orders results from the one that is furthest from failing.
func lateness(a, b experiment.Result) int {
	last := func(r experiment.Result) float64 { return r.Counts.Wide(experiment.LastSum, 0) }
	return cmp.Or(cmp.Compare(a.Failures, b.Failures), cmp.Compare(b.Coverage, a.Coverage), cmp.Compare(last(a), last(b)))
}

// traffic counts messages of all kinds for each node reached, so that a message which dies does not look thrifty.
func traffic(r experiment.Result) float64 {
	return (r.Messages + r.Counts.Ratio(experiment.Control, experiment.Receivers)) / r.Coverage
}
