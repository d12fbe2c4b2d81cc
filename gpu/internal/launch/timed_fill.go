package launch

import (
	"cmp"
	"math/bits"

	"github.com/hearsay-sim/hearsay/internal/timed"
	"github.com/hearsay-sim/hearsay/kernels"
)

// record returns all of a job's but for its trials and tallies, and places the tables that it names.
func (s *timedShape) record(store *Store, perNode bool) timedRecord {
	r, p := s.layout, s.Plan
	r.nodes, r.seats, r.arcs = uint32(s.nodeCount), uint32(s.seats), uint32(s.arcs)
	r.deadline, r.quorum, r.sources = p.Deadline, uint32(p.Quorum), uint32(p.Sources)
	r.ttl, r.floodHops = cmp.Or(saturate(p.TTL), timed.Never), saturate(p.FloodHops)
	r.live, r.awake, r.arrives = store.placeTable(p.Live), store.placeTable(p.Awake), store.placeTable(p.Arrives)
	r.jitter, r.wait = s.placeTimes(store, &p.Jitter), s.placeTimes(store, &p.Wait)
	r.rows, r.links = store.place(p.Network.Graph.Offsets), store.place(s.links)
	r.lookahead = s.lookahead
	if s.lookaheads != nil {
		r.lookaheads = store.place(s.lookaheads)
	}
	var sends timed.Table[kernels.Chance]
	r.rule, sends = rule(&p.Push)
	r.sends = store.placeTable(sends)

	// Most first copies come within the four doublings of time that the board counts.
	r.firstBin = uint32(timed.TimeBin(s.typicalHop() / 2))
	const turnCost, arcsForOne = 4, 4
	r.turnCost = uint32(turnCost + s.arcs/s.nodeCount/arcsForOne)
	if s.kernel.simple {
		s.fillSimple(&r, store, perNode)
	} else {
		s.fillGeneral(&r, store)
	}
	return r
}

func saturate(x int) uint32 { return uint32(min(uint64(x), maxWords)) }

func (s *timedShape) fillSimple(r *timedRecord, store *Store, perNode bool) {
	// The quickest way to a node has a few times the hops of the shortest.
	const hopsPerLevel, spareHops, mostHopBits = 4, 24, 16
	r.hopBits = uint32(min(bits.Len(uint(hopsPerLevel*s.depth+spareHops)), mostHopBits))
	r.keyScale, r.nodeBits = 1<<r.hopBits, uint32(s.nodeBits)
	r.quadRows = store.place(s.quadRows())

	latest := min(s.Deadline, timed.Never>>r.hopBits-1)
	packs := s.nodeBits+bits.Len32(s.longestDelay) <= 32 && s.longestDelay <= latest
	if packs && certain(s.Live) && !s.arcsHaveCoins() && !s.Jitter.Present() && !perNode {
		r.certainBefore, r.quads = latest-s.longestDelay+1, store.place(s.quads())
	}
}

func (s *timedShape) fillGeneral(r *timedRecord, store *Store) {
	p, push := s.Plan, &s.Push
	if p.Transfer > 0 {
		r.transferLow, r.transferHigh = uint32(p.Transfer), uint32(p.Transfer>>32)
		r.mostBodies = uint32(min(uint64(timed.MaxTime)<<16/p.Transfer, maxWords))
	}
	r.pushClock, r.rounds, r.repeats = uint32(push.Clock), uint32(push.Rounds), uint32(push.Repeats)
	r.period, r.rescue = s.placeTimes(store, &push.Period), s.placeTimes(store, &push.Rescue)
	r.skip, r.skipSources, r.skipAfterChoosing = uint32(push.Skip), oneIf(push.SkipSources), oneIf(push.SkipAfterChoosing)
	r.decline, r.untilAll, r.stop = oneIf(push.Decline), oneIf(push.UntilAll), chanceOf(push.Stop)
	r.cancel, r.budget, r.useless = uint32(push.Cancel), uint32(push.Budget), uint32(push.Useless)
	r.windows, r.heartbeat = uint32(p.Announce.Windows), p.Announce.Heartbeat
	r.toTheRest, r.fetchWait, r.patience = oneIf(p.Announce.ToTheRest), p.Announce.FetchWait, p.Announce.Patience
	r.asks, r.pullClock, r.pullRounds = uint32(p.Pull.Asks), uint32(p.Pull.Clock), uint32(p.Pull.Rounds)
	r.pullPeriod = s.placeTimes(store, &p.Pull.Period)
	r.endsAtOnce = oneIf(p.Announce.Windows > 0 && push.Rounds == 1 && !p.HeedsDuplicates() && r.room.bursts == 0)

	r.mesh, r.peers = store.place(s.mesh), store.place(s.peers)
	if s.requests() || r.heard != 0 {
		r.backs = store.place(s.backs())
	}
	if p.Pull.Asks > 0 || p.Announce.ToTheRest {
		r.inRows, r.inLinks = store.place(p.Network.In.Offsets), store.place(s.inLinks())
	}
}
