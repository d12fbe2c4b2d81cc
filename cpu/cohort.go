package cpu

import (
	"slices"

	"github.com/hearsay-sim/hearsay/kernels"
)

// maxCohort is the most jobs that share one pass of drawing. More would save
// little, and push each job's draws out of the cache before it spreads.
const maxCohort = 16

// features says which arrays a plan needs.
type features struct {
	opening, ladders, relay, fanouts, arcCoins bool
	crash, silent                              bool
	// opening says that the opening has ladders, and openingCoins that it has a coin for each arc.
	openingCoins bool
	// sources is how many each trial has.
	sources  int
	coinPath coinPath
	// pushes says that senders push their gossip, where receivers otherwise pull it.
	// Masks then lie in the sender's row.
	pushes bool
	// lists says that fanouts take the listPath. A node then lists at most
	// listedPicks picks, and the first keptNodes nodes keep theirs.
	lists                  bool
	listedPicks, keptNodes int
}

func featuresOf(plan *kernels.Plan) features {
	s := features{opening: plan.Opening.Ladders != nil, crash: plan.Live < kernels.Always, silent: plan.Awake < kernels.Always}
	s.openingCoins = plan.Opening.Arcs != nil
	s.sources = plan.Sources
	if plan.TTL == 0 || plan.TTL > plan.FloodHops {
		gossip := &plan.Gossip
		s.ladders = slices.ContainsFunc(gossip.Ladders, func(l kernels.Ladder) bool { return len(l) > 0 })
		s.relay = slices.ContainsFunc(gossip.Relay, func(c kernels.Chance) bool { return c < kernels.Always })
		s.fanouts = gossip.Fanouts != nil
		s.arcCoins = gossip.Arcs != nil
		s.pushes = s.fanouts && !s.ladders // a pull counts messages faster
	}
	return s
}

// sendsToAll reports whether a node that gossips at all reaches every neighbour.
func (s features) sendsToAll() bool { return !s.ladders && !s.fanouts && !s.arcCoins }

func (s features) masksArcs() bool { return (s.fanouts || s.arcCoins) && !s.lists }

func (s features) tossesArcs() bool { return s.arcCoins || s.openingCoins }

// alike reports whether two jobs differ only in the numbers of their gossip stage
// and in their quorum, so that they can share their uniforms and the lanes of a word.
func alike(a, b kernels.Job) bool {
	p, q := a.Plan, b.Plan
	return a.Replica == b.Replica && a.First == b.First && a.Trials == b.Trials &&
		!a.ListMissed && !b.ListMissed && a.IgnoreHops == b.IgnoreHops &&
		p.FloodHops == q.FloodHops && p.TTL == q.TTL && p.Live == q.Live && p.Awake == q.Awake &&
		p.Gossip.Senders == q.Gossip.Senders && featuresOf(p) == featuresOf(q) &&
		slices.Equal(p.NodeLive, q.NodeLive) && slices.Equal(p.NodeAwake, q.NodeAwake) &&
		slices.Equal(p.Opening.Arcs, q.Opening.Arcs) && slices.EqualFunc(p.Opening.Ladders, q.Opening.Ladders, slices.Equal)
}

// cohortSize returns how many jobs at the front can run together. A job that
// lists its picks draws as it spreads, so it has nothing to share.
func (b *Backend) cohortSize(jobs []kernels.Job, lanes int) int {
	n := 1
	for n < min(len(jobs), maxCohort) && alike(jobs[0], jobs[n]) && !b.lists(jobs[n].Plan, lanes) {
		n++
	}
	// With one word of trials, spreading from many sources outweighs drawing, and it is
	// quicker from fewer draws. So take just the members that fill a packed word, if enough remain.
	enough := max(8, lanes/kernels.GroupSize)
	if jobs[0].Trials <= lanes && 2*n >= 3*enough {
		return enough
	}
	return n
}
