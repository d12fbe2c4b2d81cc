package launch

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/hearsay-sim/hearsay/internal/timed"
	"github.com/hearsay-sim/hearsay/kernels"
	"github.com/hearsay-sim/hearsay/kernels/cuda"
)

// A timedKernel is an entry point of the timed module.
type timedKernel struct {
	// A simple kernel is for nodes that push once, and heed only their first copy. A resident one keeps its state in shared memory.
	simple, resident bool
}

var timedKernels = []timedKernel{{true, true}, {true, false}, {false, true}, {false, false}}

func (k timedKernel) name() string {
	trials, memory := "general", "global"
	if k.simple {
		trials = "simple"
	}
	if k.resident {
		memory = "shared"
	}
	return "timed_" + trials + "_" + memory
}

// maxThreads is the kernel's launch bound, and so how many threads a processor has registers for.
func (k timedKernel) maxThreads() int {
	switch {
	case !k.resident:
		return 512
	case k.simple:
		return 896
	}
	return 640
}

func newTimedModule() *Module {
	m := &Module{PTX: cuda.TimedPTX}
	for _, k := range timedKernels {
		m.add(k.name(), k.resident)
	}
	return m
}

// needs is what only running a plan's trials can tell for sure.
type needs struct {
	room
	// general says that the simple kernel cannot run them.
	general bool
}

// firstNeeds is enough for most plans.
func (t *planTables) firstNeeds() needs {
	const spare, messagesEach, mostCopies, hopsPerLevel = 64, 16, 32, 4
	push := &t.Push
	n := needs{general: !t.isSimple()}
	n.outbox = uint32(min(2*t.arcs, messagesEach*t.nodeCount) + spare)
	n.levels = uint32(hopsPerLevel*t.depth + 2*spare)
	n.copies = uint32(min(max(push.Cancel, int(oneIf(push.Rescue.Present()))), mostCopies))
	if t.requests() {
		n.flights = uint32(2*t.nodeCount + spare)
	}
	if t.requests() && t.Transfer > 0 {
		n.bursts = uint32(min(push.Rounds+1, 4))
	}
	return n
}

func (t *planTables) isSimple() bool {
	push := &t.Push
	once := push.Clock == timed.WhenReady && push.Rounds == 1 && push.Repeats == 1 && t.Transfer == 0
	return once && push.Mesh == nil && push.Fanout == nil && push.Skip == timed.SkipNone && !t.HeedsDuplicates() && !t.requests()
}

// requests reports whether a node ever asks for the body.
func (t *planTables) requests() bool {
	return t.Pull.Asks > 0 || t.Announce.Windows > 0 || t.Announce.ToTheRest
}

func (t *planTables) needs() needs {
	t.lock.Lock()
	defer t.lock.Unlock()
	return t.learnt
}

// learn takes what a job's trials ran short of, and reports whether there was anything.
func (t *planTables) learn(sums *timedSums) bool {
	t.lock.Lock()
	defer t.lock.Unlock()
	// A trial that runs short goes astray, so what it asks for is only a hint.
	grow := func(have *uint32, wanted uint32) { *have = max(*have, uint32(min(2*uint64(wanted), maxWords))) }
	n, wanted := &t.learnt, sums.wanted
	grow(&n.outbox, wanted.outbox)
	grow(&n.flights, wanted.flights)
	grow(&n.copies, wanted.copies)
	grow(&n.bursts, wanted.bursts)
	grow(&n.levels, wanted.levels)
	n.copies = min(n.copies, uint32(max(t.Push.Cancel, int(oneIf(t.Push.Rescue.Present())))))
	n.general = n.general || sums.keysTooShort != 0
	return wanted != room{} || sums.keysTooShort != 0
}

// A timedShape is what one timed job asks of a device.
type timedShape struct {
	*planTables
	kernel  timedKernel
	threads int
	// layout has only the fields that place a block's state and scratch.
	layout                   timedRecord
	stateWords, scratchWords int
}

func timedShapeOf(plan *timed.Plan, limits Limits) *timedShape {
	t := tablesOf(plan)
	needs := t.needs()
	s := &timedShape{planTables: t, kernel: timedKernel{simple: !needs.general, resident: true}}
	s.layout.room = needs.room
	s.placeState()
	if s.sharedBytes() > limits.SharedPerBlock {
		s.kernel.resident = false
		s.placeState()
	}
	s.placeScratch()
	return s
}

// An allotter hands out consecutive parts of a buffer, each on a line of its own.
type allotter struct{ words int }

func (a *allotter) take(needed bool, words int) uint32 {
	if !needed {
		return 0
	}
	at := a.words
	a.words += wholeLines(words)
	return uint32(at)
}

func (s *timedShape) placeState() {
	// More threads would mostly wait, as few of the nodes are due in any one window.
	const mostThreads = 512
	nodesEach, general := 16, !s.kernel.simple
	if general {
		nodesEach = 8
	}
	s.threads = min(warp<<bits.Len(uint((s.nodeCount-1)/(nodesEach*warp))), mostThreads)

	r, state := &s.layout, allotter{words: s.seats}
	r.sourceBits, r.downBits, r.silentBits = state.take(true, s.seats/warp), state.take(true, s.seats/warp), state.take(true, s.seats/warp)
	r.arrivals, r.origins = state.take(general, s.seats), state.take(general, 2*s.seats)
	r.orders = state.take(general && (s.Push.Skip != timed.SkipNone || s.Push.Decline || s.requests()), s.seats)
	r.lasting = uint32(state.words)
	r.slotWords = uint32(2 * ceilDiv(s.longestRow, slotsInWord))
	r.due, r.slots = state.take(true, s.seats), state.take(general, 2*int(r.slotWords)*s.threads)
	s.stateWords = state.words
}

func (s *timedShape) placeScratch() {
	const agendaWords, messageWords, burstWords = 4, 4, 4
	r, general := &s.layout, !s.kernel.simple
	scratch := allotter{words: placeWords + s.stateWords}
	r.waits = scratch.take(!general, s.seats)
	r.agendas = scratch.take(general, agendaWords*s.seats)
	r.beating = scratch.take(s.Announce.Windows > 0, s.nodeCount)
	r.outbox = scratch.take(general, messageWords*int(r.room.outbox))
	r.flights = scratch.take(general, 2*messageWords*int(r.room.flights))
	r.heard = scratch.take(s.Push.Skip == timed.SkipKnown || s.Push.Decline, s.arcs)
	r.copies = scratch.take(r.room.copies > 0, s.nodeCount*int(r.room.copies))
	r.bursts = scratch.take(r.room.bursts > 0, burstWords*s.nodeCount*int(r.room.bursts))
	r.burstCounts = scratch.take(r.room.bursts > 0, s.nodeCount)
	r.uselessRounds = scratch.take(s.Push.Useless > 0, s.nodeCount)
	s.scratchWords = scratch.words
}

func (s *timedShape) sharedBytes() int {
	words := timedRecordWords + boardWords
	if s.kernel.resident {
		words += s.stateWords
	}
	return words * wordBytes
}

// blocksAtOnce returns how many a processor can run together.
func (s *timedShape) blocksAtOnce(limits Limits) int {
	const mostBlocks = 16 // on any card
	return max(min(mostBlocks, s.kernel.maxThreads()/s.threads, limits.SharedPerProcessor/(s.sharedBytes()+sharedReserved)), 1)
}

// launchBlocks returns the most that a launch has. Filling the device more than once evens out their costs.
func (s *timedShape) launchBlocks(limits Limits) int {
	const waves = 4
	return cmp.Or(limits.TimedBlocks, waves*limits.Processors*s.blocksAtOnce(limits))
}

// TimedBlocks returns how many blocks share a long job under a plan.
func TimedBlocks(plan *timed.Plan, limits Limits) int {
	return timedShapeOf(plan, limits).launchBlocks(limits)
}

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

	// Most first copies come within a few hops' time.
	hop := uint64(s.meanDelay) + uint64(p.Jitter.At(0, 1<<31)) + uint64(p.Wait.At(0, 1<<31))
	if p.Push.Clock != timed.WhenReady {
		hop += uint64(p.Push.Period.At(0, 1<<31))
	}
	r.firstBin = uint32(timed.TimeBin(timed.Micros(min(hop/2, uint64(timed.MaxTime)))))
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

	certain := func(table timed.Table[kernels.Chance]) bool {
		return slices.Equal(table, []kernels.Chance{kernels.Always})
	}
	latest := min(s.Deadline, timed.Never>>r.hopBits-1)
	packs := s.nodeBits+bits.Len32(s.longestDelay) <= 32 && s.longestDelay <= latest
	if packs && certain(s.Live) && certain(s.Arrives) && !s.Jitter.Present() && r.rule != byArcs && !perNode {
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
