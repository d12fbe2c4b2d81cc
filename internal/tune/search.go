package tune

import (
	"cmp"
	"math"
	"slices"

	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/values"
)

// A tuner finds one protocol's parameter.
//
// The search only proposes: it fixes a shortlist of parameters, safest first, before
// any trial of a confirmation is run. A confirmation walks down the shortlist on fresh
// trials, and stops at the first candidate whose lower bound misses the target. To
// accept any candidate that truly misses, it must accept the first such candidate, so its
// risk is that of one test, 2.5%, however long the shortlist (fixed-sequence testing).
// There are at most two confirmations, which makes 5%.
type tuner struct {
	point  experiment.Point
	target Target
	rare   bool
	size   sampleSize
	// A point in hops has a scale, and a timed one may have a knob.
	scale *spendingScale
	knob  *knob

	// ask returns once the driver has put the results into seen, or false if it has given up.
	ask    func([]measurement) bool
	seen   map[measurement]experiment.Result
	halted bool

	// confirmed holds the settings that meet the target, and refused the most
	// generous setting where none does.
	confirmed, refused []experiment.Result
	// atTheEnd is set if the knob could be turned no further.
	atTheEnd bool
}

type measurement struct {
	sample sampleKind
	param  float64
}

// at returns the point that a parameter stands for.
func (t *tuner) at(param float64) experiment.Point {
	if t.knob != nil {
		return t.knob.point(int(param))
	}
	p := t.point
	p.Param = param
	return p
}

// err returns the first failure of the model, if there is one.
func (t *tuner) err() error {
	if t.scale == nil {
		return nil
	}
	return t.scale.err
}

// simulate runs the parameters that a sample has not seen. Asking for several at
// once costs little more than one, because they share its graphs and draws.
func (t *tuner) simulate(sample sampleKind, params ...float64) {
	var wanted []measurement
	for _, param := range values.Distinct(params) {
		if _, ok := t.seen[measurement{sample, param}]; !ok {
			wanted = append(wanted, measurement{sample, param})
		}
	}
	if len(wanted) > 0 {
		t.halted = t.halted || t.err() != nil || !t.ask(wanted)
	}
}

// measure returns a parameter's result. Once halted it may be the zero Result, on which the tuner soon runs out.
func (t *tuner) measure(sample sampleKind, param float64) experiment.Result {
	t.simulate(sample, param)
	return t.seen[measurement{sample, param}]
}

// A risk is the logit of a failure rate.
func estimatedRisk(r experiment.Result) float64 {
	return logit((float64(r.Failures) + 0.5) / (float64(r.Trials) + 1))
}

func boundedRisk(r experiment.Result) float64 { return -logit(max(r.ReliabilityLo, 1e-12)) }

// run is a coroutine, which yields the measurements that it needs.
func (t *tuner) run(ask func([]measurement) bool) {
	t.ask, t.seen = ask, map[measurement]experiment.Result{}
	if t.knob != nil {
		t.turnKnob()
		return
	}
	if !t.point.Protocol.HasParam() {
		t.confirm([]float64{0})
		return
	}
	shortlists := t.search()
	if t.point.Protocol.Name() != "ff" {
		t.confirm(shortlists...)
		return
	}
	whole := make([][]float64, len(shortlists))
	for i, shortlist := range shortlists {
		for _, fanout := range shortlist {
			whole[i] = append(whole[i], math.Ceil(fanout))
		}
	}
	t.simulate(firstConfirmation, slices.Concat(shortlists[0], whole[0])...)
	if t.confirm(shortlists...); len(t.confirmed) > 0 && t.confirmed[0].Param != math.Ceil(t.confirmed[0].Param) {
		t.confirm(whole...)
	}
	if len(t.confirmed) == 2 && t.confirmed[1].Param < t.confirmed[0].Param {
		t.confirmed = t.confirmed[1:]
	}
}

// confirm takes a shortlist for each confirmation. The second is used only if the first yields nothing.
func (t *tuner) confirm(shortlists ...[]float64) {
	var top experiment.Result
	for i, shortlist := range shortlists {
		sample := firstConfirmation + sampleKind(i)
		t.simulate(sample, shortlist...)
		accepted := 0
		for accepted < len(shortlist) && t.target.metBy(t.measure(sample, shortlist[accepted])) {
			accepted++
		}
		if accepted > 0 {
			t.confirmed = append(t.confirmed, t.measure(sample, shortlist[accepted-1]))
			return
		}
		top = t.measure(sample, shortlist[0])
	}
	t.refused = append(t.refused, top)
}

// search returns the shortlists of the two confirmations.
func (t *tuner) search() [][]float64 {
	narrow := t.narrowByCounting
	if t.rare {
		narrow = t.narrowRare
	}
	centre, step := narrow()
	shortlist := func(steps ...float64) []float64 {
		params := make([]float64, len(steps))
		for i, n := range steps {
			params[i] = t.scale.param(centre+n*step, step/3)
		}
		return params
	}
	return [][]float64{shortlist(2, 0.8, 0.2, -0.4), shortlist(math.Inf(1), 8, 4, 2.5, 1.5)}
}

// narrowByCounting returns the position at which the lower bound meets the target, and a step by which a fresh sample may differ.
func (t *tuner) narrowByCounting() (centre, step float64) {
	target := t.target.Reliability
	// On a small sample, find the target or the nearest rate that shows there, and the slope near it.
	const apart = 1.6
	goal := -logit(target)
	visible := math.Log(max(float64(t.size.rough().total())/12, 1))
	aim := min(max(goal, -visible), visible)
	rough := rootSearch{tuner: t, sample: roughSample, risk: estimatedRisk, slope: 3, tolerance: 0.3, tries: 14}
	rough.look(t.scale.start(1 - target))
	near := rough.find(aim)
	far := rough.find(aim + math.Copysign(apart, -aim))
	slope := (far.risk - near.risk) / (near.position - far.position)
	if !(slope > 0) {
		slope = 1
	}
	slope = min(max(slope, 0.5), 30)

	// On a sample of the confirmation's size, find where the lower bound meets the target.
	width := 2 / math.Sqrt(float64(t.size.total())*target*(1-target)) // of the interval, in risk
	fine := rootSearch{tuner: t, sample: searchSample, risk: boundedRisk, slope: slope, tolerance: min(width, 0.3), tries: 8}
	fine.look(near.position + (near.risk-goal+min(width, 1))/slope)
	if r := t.measure(searchSample, fine.known[0].param); r.Failures > 0 {
		width = max(width, boundedRisk(r)-estimatedRisk(r)) // the spread between graphs widens it
	}
	fine.tolerance = min(width, 0.6)
	best := fine.find(goal)
	return fine.estimate(best, goal), min(width, 1) / slope
}

// A rootSearch looks for the position at which a risk takes a value. Parameters
// share a sample's random numbers, so its risk falls almost without noise.
type rootSearch struct {
	*tuner
	sample           sampleKind
	risk             func(experiment.Result) float64
	slope, tolerance float64
	tries            int
	known            []probe
}

type probe struct{ param, position, risk float64 }

// find goes on from the probes so far, and returns the one nearest to the goal.
// Where spending jumps, many positions give one parameter; only new ones count as tries.
func (s *rootSearch) find(goal float64) probe {
	nearest := func() probe {
		return slices.MinFunc(s.known, func(a, b probe) int { return cmp.Compare(math.Abs(a.risk-goal), math.Abs(b.risk-goal)) })
	}
	for stride, limit := 1.0, len(s.seen)+s.tries; len(s.seen) < limit && !s.halted && math.Abs(nearest().risk-goal) > s.tolerance; stride *= 2 {
		switch risky, safe := s.bracket(goal); {
		case safe == nil && risky.position < s.scale.highest:
			s.look(risky.position + stride*max((risky.risk-goal)/s.slope, 0.05))
		case risky == nil && safe.position > lowestPosition:
			s.look(safe.position - stride*max((goal-safe.risk)/s.slope, 0.05))
		case risky != nil && safe != nil && safe.position-risky.position > s.slack():
			share := min(max((risky.risk-goal)/(risky.risk-safe.risk), 0.25), 0.75)
			s.look(risky.position + share*(safe.position-risky.position))
		default:
			return nearest()
		}
	}
	return nearest()
}

// slack is a difference in position too small to matter.
func (s *rootSearch) slack() float64 { return s.tolerance / s.slope / 4 }

func (s *rootSearch) look(position float64) {
	position = min(max(position, lowestPosition), s.scale.highest)
	param := s.scale.param(position, s.slack())
	s.known = append(s.known, probe{param, position, s.risk(s.measure(s.sample, param))})
}

// bracket returns the highest probe that misses the goal and the lowest above it that does not. One may be nil.
func (s *rootSearch) bracket(goal float64) (risky, safe *probe) {
	for i, k := range s.known {
		if k.risk > goal && (risky == nil || k.position > risky.position) {
			risky = &s.known[i]
		}
	}
	for i, k := range s.known {
		if k.risk <= goal && (risky == nil || k.position >= risky.position) && (safe == nil || k.position < safe.position) {
			safe = &s.known[i]
		}
	}
	return risky, safe
}

// estimate returns the position of the goal, from the probe nearest to it.
func (s *rootSearch) estimate(nearest probe, goal float64) float64 {
	position := nearest.position + (nearest.risk-goal)/s.slope
	risky, safe := s.bracket(goal)
	if risky != nil {
		position = max(position, risky.position)
	}
	if safe != nil {
		position = min(position, safe.position)
	}
	if safe != nil && safe.position == lowestPosition {
		return math.Inf(-1)
	}
	return position
}
