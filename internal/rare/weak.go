package rare

import (
	"context"
	"math"
	"slices"

	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/kernels"
)

// weakenedOnce is weakened for a plan's one tuned strength.
func (p *Plan) weakenedOnce(t float64) *kernels.Plan {
	p.weakOnce.Do(func() { p.weak = p.weakened(t) })
	return p.weak
}

// weakened returns the plan of trials at a strength, for a back end.
func (p *Plan) weakened(t float64) *kernels.Plan {
	works := remembering(func(hazard float64) float64 { return -math.Expm1(-hazard * t) })
	each := func(hazards []float64) []float64 {
		chances := make([]float64, len(hazards))
		for i, hazard := range hazards {
			chances[i] = works(hazard)
		}
		return chances
	}
	step := kernels.Probabilities{Sources: p.sources, Arcs: each(p.asOther.arcs), Awake: each(p.asOther.gates)}
	switch {
	case p.sourcesFlood:
		step.Opening = each(p.asSource.arcs)
	case p.asOther.fanouts == nil:
		// A back end spares sources from silence alone. So the relay's coin is a source's gate, and silence is the rest of another's.
		step.Relay = each(p.asSource.gates)
		for u, relay := range step.Relay {
			if relay > 0 {
				step.Awake[u] = min(step.Awake[u]/relay, 1)
			}
		}
	}
	for _, f := range p.asOther.fanouts {
		step.Fanouts = append(step.Fanouts, float64(f.degree)-f.meanPool(t))
	}
	return step.Plan(p.Network.Network)
}

// startAfter returns the piece that a weak trial left unreached.
//
// Its senders' gates and picks helped to reach the other nodes, so they must be as the back end drew
// them. Its arcs did not: those that were tried have failed so far, and of the rest nothing is known.
func (f *follower) startAfter(trial kernels.Replay, unreached []uint32) *piece {
	p := &piece{nodes: f.space.nodes.take(len(unreached)), whole: true, leftWhenSeparated: math.MaxInt, untilSplit: f.splitting.firstAfter}
	for _, v := range unreached {
		f.unreached[v] = true
		f.include(p, v)
	}
	f.findCrossings(p)
	for i := range p.senders {
		f.replay(trial, &p.senders[i], p.arcsOf(&p.senders[i]))
	}
	return p
}

// findCrossings gives a piece all its arcs from reached nodes, in ascending order.
func (f *follower) findCrossings(p *piece) {
	// A key has an arc above its place in ends, as integers are the quickest to sort.
	keys, ends := f.keys[:0], f.ends[:0]
	for _, v := range p.nodes {
		arcs := f.arcsInto(v)
		for i, u := range f.In.Neighbours(int(v)) {
			if !f.unreached[u] {
				keys, ends = append(keys, uint64(arcs[i])<<32|uint64(len(ends))), append(ends, graph.Edge{U: u, V: v})
			}
		}
	}
	slices.Sort(keys)
	p.senders, p.arcs = f.space.senders.take(len(keys)), f.space.arcs.take(len(keys))
	for _, key := range keys {
		e := ends[uint32(key)]
		p.addCrossing(sender{node: e.U}, crossing{arc: uint32(key >> 32), to: e.V})
	}
	f.keys, f.ends = keys, ends
}

func (f *follower) replay(trial kernels.Replay, s *sender, arcs []crossing) {
	if f.isSource[s.node] {
		s.open = f.sourcesFlood || trial.Relays(s.node)
	} else {
		s.open = trial.Awake(s.node) && trial.Relays(s.node)
	}
	if !s.open {
		return
	}
	var chosen []bool
	if f.roleOf(f.isSource[s.node]).fanoutOf(s.node) != nil {
		chosen = trial.Chosen(s.node)
	}
	for _, picked := range chosen {
		if picked {
			s.picks++
		}
	}
	for i := range arcs {
		arcs[i].tried = chosen == nil || chosen[arcs[i].arc-f.Graph.Offsets[s.node]]
	}
}

// weakTrials is a job that a back end has run at some strength.
type weakTrials struct {
	kernels.Job
	strength float64
	tally    *kernels.Tally
}

func runWeak(ctx context.Context, backend kernels.Backend, job kernels.Job, strength float64) (*weakTrials, error) {
	job.ListMissed, job.IgnoreHops = true, true
	tallies, err := backend.Run(ctx, []kernels.Job{job})
	if err != nil {
		return nil, err
	}
	return &weakTrials{Job: job, strength: strength, tally: tallies[0]}, nil
}

// means returns the share of the trials that fail, and the nodes that a trial misses.
func (w *weakTrials) means() (failing, unreached float64) {
	for _, count := range w.tally.Missed {
		unreached += float64(count)
	}
	trials := float64(w.Trials)
	return 1 - float64(w.tally.Complete)/trials, unreached / trials
}

// unreachedBy lists the nodes that one trial missed.
func (w *weakTrials) unreachedBy(trial int, list []uint32) []uint32 {
	lane := uint32(1) << (trial % kernels.GroupSize)
	for _, miss := range w.tally.MissedBy[trial/kernels.GroupSize] {
		if miss.Lanes&lane != 0 {
			list = append(list, miss.Node)
		}
	}
	return list
}
