package rare

import (
	"context"
	"math"
	"slices"

	"github.com/hearsay-sim/hearsay/kernels"
)

// A Tuning is what a pilot has found out about a plan. It decides how sharp an estimate is, and never its mean.
type Tuning struct {
	// Strength is that of the weak trials.
	Strength float64
	// These are for the early stalls, and for the rest.
	early, late splitting
	suspects    []suspect
}

// earlyStrength is so weak that most traps near a source hold, and still strong enough to get past most nodes at once.
func (t *Tuning) earlyStrength() float64 { return t.Strength / 3 }

// splitting says when a piece is split. The zero value never does.
type splitting struct {
	// rate is the hazard of the likeliest stall, and firstAfter how much of that may pass before the first split.
	rate, firstAfter float64
}

// A Pilot says how to tune a plan.
type Pilot struct {
	Backend kernels.Backend
	// Replica has the pilot's trials, which must be none of those that are to be counted.
	Replica *kernels.Replica
	// Suspects asks for a search from every source, which pays where a graph has many trials.
	Suspects bool
}

// Tune runs a pilot.
func (p *Plan) Tune(ctx context.Context, pilot Pilot) (*Tuning, error) {
	tuning := &Tuning{Strength: 1}
	if p.CannotFail {
		return tuning, nil
	}
	weak, err := p.findStrength(ctx, pilot)
	if err != nil {
		return nil, err
	}
	tuning.Strength = weak.strength
	if pilot.Suspects && p.sources == 1 && len(p.named) == 0 {
		if tuning.suspects, err = p.findSuspects(ctx); err != nil {
			return nil, err
		}
	}

	tuning.early, tuning.late = p.findSplitting(ctx, weak, tuning)
	return tuning, ctx.Err()
}

// findSplitting follows the pilot's trials unsplit, to see the likeliest stalls of each kind and about what they add up to.
func (p *Plan) findSplitting(ctx context.Context, weak *weakTrials, tuning *Tuning) (early, late splitting) {
	const visibleHazard = 8 // no weak trial is likely to meet a stall of more
	early.rate, late.rate = visibleHazard/weak.strength, visibleHazard/weak.strength
	f := newFollower(ctx, p)
	f.watch = func(s stall) {
		switch {
		case s.strength >= 1 || s.live == 0:
		case f.early:
			early.rate = min(early.rate, s.hazard())
		default:
			late.rate = min(late.rate, s.hazard())
		}
	}
	rate := p.explained
	f.runTrials(weak, tuning, func(o outcome) { rate += o.fails / float64(weak.Trials) })
	hazard := hazardOf(min(rate, 1))

	const crowd = 8 // pieces that may be under way at once, for each node that a weak trial is meant to miss
	bound := func(s *splitting, from float64) {
		// Even if each pair of nodes had a stall of more hazard than this, they would add little.
		s.rate = min(s.rate, hazard+2*math.Log(float64(p.nodes())))
		// Splitting from the start would leave this logarithm of pieces by the end.
		pieces := s.rate*(1-from) - hazard
		s.firstAfter = math.Ln2 + max(pieces-math.Log(crowd*p.wantedUnreached()), 0)
	}
	bound(&early, tuning.earlyStrength())
	bound(&late, tuning.Strength)
	return early, late
}

// findStrength returns the pilot's trials at about the greatest strength at which most fail, and miss enough nodes.
func (p *Plan) findStrength(ctx context.Context, pilot Pilot) (*weakTrials, error) {
	const step, closeEnough, mostFailing, tooMany = 1.5, 1.07, 0.75, 3
	wanted, weakest := p.wantedUnreached(), p.weakestStrength()
	var weakEnough *weakTrials
	tooStrong := math.Inf(1)
	for t := max(p.strengthIsolating(wanted), weakest); ; {
		job := kernels.Job{Plan: p.weakened(t), Replica: pilot.Replica, Trials: int(pilot.Replica.Trials)}
		trials, err := runWeak(ctx, pilot.Backend, job, t)
		if err != nil {
			return nil, err
		}
		failing, unreached := trials.means()
		switch enough := failing >= mostFailing && unreached >= wanted/2; {
		case enough && (t == 1 || unreached < tooMany*wanted), !enough && t == weakest, t == 1 && failing >= 0.5:
			return trials, nil
		case enough:
			weakEnough = trials
		default:
			tooStrong = t
		}
		switch {
		case weakEnough == nil:
			t = max(t/step, weakest)
		case tooStrong > 1:
			t = min(t*step, 1)
		case tooStrong < closeEnough*weakEnough.strength:
			return weakEnough, nil
		default:
			t = math.Sqrt(weakEnough.strength * tooStrong)
		}
	}
}

// wantedUnreached returns how many nodes a weak trial should miss. On a large graph that is a
// share of them, so that a cut is as likely to show as on a small one, for as long as they fall apart.
func (p *Plan) wantedUnreached() float64 {
	const fewest, share = 2.3, 1. / 500 // with 2.3 on average, nine trials in ten miss one
	tied := 0.0                         // pairs of nodes whose fates one sender's gate or picks can tie together
	for u := range uint32(p.nodes()) {
		if degree := float64(p.Graph.Degree(int(u))); !math.IsInf(p.asOther.gates[u], 1) || p.asOther.fanoutOf(u) != nil {
			tied += degree * degree
		}
	}
	nodes := float64(p.nodes())
	return max(min(fewest, nodes/4), nodes*min(share, nodes/tied))
}

// weakestStrength returns one at which nearly all that can fail does.
func (p *Plan) weakestStrength() float64 {
	greatest := 1.0
	for _, hazard := range slices.Concat(p.asOther.gates, p.asOther.arcs, p.asSource.gates, p.asSource.arcs) {
		if !math.IsInf(hazard, 1) {
			greatest = max(greatest, hazard)
		}
	}
	for _, f := range p.asOther.fanouts {
		greatest = max(greatest, f.hazard)
	}
	return roundStrength(0.02 / greatest)
}

// strengthIsolating guesses the strength at which so many nodes are isolated.
func (p *Plan) strengthIsolating(wanted float64) float64 {
	var hazards []float64
	for v, unheard := range p.unheard {
		if unheard > 0 && !p.isNamed[v] {
			hazards = append(hazards, hazardOf(unheard))
		}
	}
	low, high := 0.0, 1.0
	for range 10 {
		t, isolated := (low+high)/2, 0.0
		chance := remembering(func(hazard float64) float64 { return failsFor(hazard, t) })
		for _, hazard := range hazards {
			isolated += chance(hazard)
		}
		if isolated > wanted {
			low = t
		} else {
			high = t
		}
	}
	return high
}

// roundStrength drops the last bits, in which processors' logarithms differ.
func roundStrength(t float64) float64 { return float64(float32(t)) }
