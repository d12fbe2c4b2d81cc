package launch

import (
	"cmp"
	"math/bits"

	"github.com/hearsay-sim/hearsay/internal/timed"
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
	r.coins = scratch.take(!general && s.arcsHaveCoins(), 2*s.arcs)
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
