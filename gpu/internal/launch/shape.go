package launch

import (
	"slices"

	"github.com/hearsay-sim/hearsay/kernels"
)

// A Kernel is an entry point of the PTX.
type Kernel struct {
	// Arcs is what decides whether an arc carries a message: open, coins or picks.
	// A kernel of picks can flip coins too.
	Arcs string
	// Resident kernels keep their state in shared memory; the others are stepped.
	Resident bool
}

// Kernels lists every entry point.
var Kernels = []Kernel{{"open", true}, {"coins", true}, {"picks", true}, {"open", false}, {"coins", false}, {"picks", false}}

// Name returns the name of the entry in the PTX.
func (k Kernel) Name() string {
	if k.Resident {
		return "resident_" + k.Arcs
	}
	return "stepped_" + k.Arcs
}

// maxThreads is the kernel's launch bound.
func (k Kernel) maxThreads() int {
	switch {
	case !k.Resident:
		return 128
	case k.Arcs == "open":
		return 1024
	case k.Arcs == "picks":
		return 768
	}
	return 512
}

// Limits describes a device.
type Limits struct {
	// Processors is the number of streaming multiprocessors.
	Processors int
	// SharedPerBlock and SharedPerProcessor are in bytes.
	SharedPerBlock, SharedPerProcessor int
	// ShortLaunches has a block of a timed kernel pause after every window.
	ShortLaunches bool
	// TimedBlocks, unless 0, is the most blocks in a timed launch.
	TimedBlocks int
}

const (
	// maxNarrow is how many slots, or cells of picks, 16 bits can name.
	maxNarrow = 1 << 16
	// maxResidentCells bounds the time that one block can take.
	maxResidentCells = 1 << 22
	// sharedReserved is what the driver keeps of shared memory for each block.
	sharedReserved = 1024
)

// A shape is what one plan asks of a device.
type shape struct {
	*layout
	kernel Kernel
	// state has only the fields that place a group's state.
	state      record
	stateWords int
	// cycles estimates one group's cost on one processor, generously.
	cycles float64
}

func shapeOf(job kernels.Job, limits Limits) shape {
	plan := job.Plan
	s := shape{layout: layoutOf(plan.Network), kernel: Kernel{Arcs: "open"}}
	cyclesPerCell := 1 + float64(min(s.depth, 64))/8
	if plan.Gossip.Arcs != nil {
		s.kernel.Arcs, cyclesPerCell = "coins", 8*cyclesPerCell
	}
	if plan.Gossip.Fanouts != nil {
		s.kernel.Arcs, cyclesPerCell = "picks", 8+cyclesPerCell
	}
	const cyclesPerHop, cyclesPerSource = 2000, 500
	s.cycles = cyclesPerCell*float64(s.cells+len(s.nodes)) + float64(s.depth*(cyclesPerHop+s.slices))
	s.cycles += cyclesPerSource * float64(plan.Sources-1)
	s.placeState(job)
	s.kernel.Resident = s.sharedBytes() <= limits.SharedPerBlock && len(s.nodes) <= maxNarrow &&
		s.cells <= maxResidentCells && (s.kernel.Arcs != "picks" || s.pickWords <= maxNarrow)
	return s
}

func (s *shape) placeState(job kernels.Job) {
	plan := job.Plan
	s.stateWords = marksAt + 2*(s.slices+1) + len(s.sliceTables)
	if job.ByCoverage || plan.Quorum < kernels.WholeQuorum {
		s.stateWords += 2 * kernels.GroupSize // the rows of outcomes.cuh
	}
	take := func(words int) uint32 {
		// Whole lines of 32 words keep a warp's accesses to global memory coalesced.
		at := ceilDiv(s.stateWords, warp) * warp
		s.stateWords = at + words
		return uint32(at)
	}
	slots := len(s.nodes)
	s.state.sent, s.state.waiting = take(2*slots), take(slots)
	s.state.copiedTables = s.state.sent - uint32(len(s.sliceTables))
	if plan.Awake < kernels.Always || relays(plan) {
		s.state.forwards = take(slots)
	}
	if hasLadders(&plan.Opening) || hasLadders(&plan.Gossip) {
		s.state.fails, s.state.hubFails = take(countPlanes*warp*s.lightSlices), take(warp*(s.slices-s.lightSlices))
	}
	if s.kernel.Arcs == "picks" {
		s.state.picks = take(max(s.pickWords, 1))
	}
	take(0)
}

func (s *shape) sharedBytes() int { return (recordWords + s.stateWords) * wordBytes }

// warps returns the size of a resident block: enough warps that the blocks which
// fit a processor's shared memory use all its registers.
func (s *shape) warps(limits Limits) int {
	most := s.kernel.maxThreads() / warp
	blocks := max(1, limits.SharedPerProcessor/(s.sharedBytes()+sharedReserved))
	// A multiple of 4 loads a processor's schedulers alike, and a divisor leaves no register idle.
	warps := 4
	for warps*blocks < most || most%warps != 0 {
		warps += 4
	}
	return min(warps, s.slices)
}

// cacheColumns returns how many blocks of a stepped kernel must share a group, so
// that few enough groups run at once for what they read at random to stay in the L2 cache.
func (s *shape) cacheColumns() int {
	const (
		// A hop on a deeper graph reads little of the state, and more blocks would only idle.
		maxDepth = 32
		// A processor runs about 6 blocks, and this is their share of 16 MB on an A100.
		cacheWordsPerBlock = 6 << 10
	)
	if s.depth > maxDepth {
		return 1
	}
	words := 2 * len(s.nodes)
	if s.kernel.Arcs == "picks" {
		words += s.pickWords
	}
	return ceilDiv(words, cacheWordsPerBlock)
}

// inputWords estimates the tables that the plan shares with others on its network.
func (s *shape) inputWords() int {
	words := s.cells + 5*len(s.nodes) + len(s.sliceTables) + len(s.adjacent)
	if s.kernel.Arcs == "picks" {
		words += s.cells
	}
	return words
}

func hasLadders(stage *kernels.Stage) bool {
	return slices.ContainsFunc(stage.Ladders, func(l kernels.Ladder) bool { return len(l) > 0 })
}

func relays(plan *kernels.Plan) bool {
	return slices.ContainsFunc(plan.Gossip.Relay, func(c kernels.Chance) bool { return c < kernels.Always })
}
