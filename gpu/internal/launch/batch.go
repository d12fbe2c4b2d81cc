// Package launch turns jobs into what the CUDA kernels read, and their output
// into tallies. It is plain Go and knows nothing of the driver.
//
// A [Queue] cuts jobs into batches. A [Batch] is one upload, launches of one kernel
// and perhaps of the one that adds up, and one download. A [Store] keeps tables
// where they were from one batch to the next, so that they are uploaded once. A [TimedQueue]
// does the same for timed jobs, in the files named timed_*.go. A device sees both as [Tasks].
package launch

import (
	"math"

	"github.com/hearsay-sim/hearsay/kernels"
)

// A Batch is pieces of jobs that one kernel runs together.
type Batch struct {
	Kernel Kernel
	// Input is in order of offset. The gaps between segments are never read.
	Input []Segment
	// InputWords and TallyWords are the sizes of those buffers. The tallies must start as zeros.
	InputWords, TallyWords int
	Groups                 int

	limits     Limits
	store      *Store
	pieces     []piece
	records    []record
	table      uint32
	warps      int
	columns    int
	slices     int
	stateWords int
	cycles     float64
	// wave is how many groups of a stepped batch have state at once.
	wave int
	// seeded says that some trials have several sources.
	seeded bool
	// coverages is where the counts by coverage start. They follow all other counts, to be fetched with the sums.
	coverages int

	// graph and sources are those of the last piece, which the next is likely to share.
	graph   graphTables
	sources sourceTables
	// sums is nil unless the device is to add the tallies up.
	sums *sums
}

// A piece is some whole groups of the queue's job with the given index.
type piece struct {
	kernels.Job
	index int
}

// firstOffset leaves offset 0 to mean none in the input, and the first words of
// the tallies to what the kernels tell the host.
const firstOffset = warp

// maxWords is what the kernels' 32-bit offsets can reach.
const maxWords = math.MaxUint32

// An offset is where a table lies in the input, or 0 until it is wanted.
type offset uint32

func (o *offset) place(store *Store, table func() []uint32) uint32 {
	if *o == 0 {
		*o = offset(store.place(table()))
	}
	return uint32(*o)
}

// graphTables saves looking a graph's tables up in the store for each of its points.
type graphTables struct {
	of                                       *layout
	sliceTables, adjacent, nodes, neighbours uint32
	degrees, firstArcs, mirrors, slotOf      offset
	rows, targetDegrees                      offset
}

// sourceTables does the same for the sources of some trials.
type sourceTables struct {
	of               trialRange
	runs, runCount   uint32
	sourced, further offset
}

type trialRange struct {
	replica *kernels.Replica
	first   int64
	trials  int
}

func (b *Batch) add(p piece, s *shape) {
	b.records = append(b.records, s.state)
	plan, r := p.Plan, &b.records[len(b.records)-1]
	r.launchGroup, r.firstGroup, r.trials = uint32(b.Groups), uint32(p.First/kernels.GroupSize), uint32(p.Trials)
	r.key0, r.key1 = p.Replica.Key[0], p.Replica.Key[1]
	r.floodHops, r.ttl = uint32(plan.FloodHops), uint32(plan.TTL)
	r.live, r.awake = chanceOf(plan.Live), chanceOf(plan.Awake)
	r.nodeLive, r.nodeAwake = b.store.placeChances(plan.NodeLive), b.store.placeChances(plan.NodeAwake)
	r.quorum = uint32(plan.Quorum)
	b.placeGraph(r, plan, s)
	b.placeStages(r, plan, s)
	b.placeSources(r, p, s.layout)
	b.TallyWords = r.placeTallies(plan, b.TallyWords)
	if b.sums != nil {
		b.placeSum(p, s.layout)
	}

	groups := ceilDiv(p.Trials, kernels.GroupSize)
	b.pieces = append(b.pieces, p)
	b.Groups += groups
	b.cycles += s.cycles * float64(groups)
	b.columns = max(b.columns, s.cacheColumns())
	b.slices, b.stateWords = max(b.slices, s.slices), max(b.stateWords, s.stateWords)
}

func (b *Batch) placeGraph(r *record, plan *kernels.Plan, s *shape) {
	store, g := b.store, &b.graph
	if g.of != s.layout {
		*g = graphTables{
			of:          s.layout,
			nodes:       store.place(s.nodes),
			sliceTables: store.place(s.sliceTables),
			adjacent:    store.place(s.adjacent),
			neighbours:  store.place(s.neighbours(b.Kernel.Resident)),
		}
	}
	r.slices, r.lightSlices, r.slots = uint32(s.slices), uint32(s.lightSlices), uint32(len(s.nodes))
	r.sliceTables, r.adjacent, r.nodes, r.neighbours = g.sliceTables, g.adjacent, g.nodes, g.neighbours
	r.nodeCount = uint32(len(s.slotOf))
	if plan.Gossip.Arcs != nil {
		r.firstArcs = g.firstArcs.place(store, s.firstArcs)
	}
	if plan.Gossip.Fanouts != nil {
		r.mirrors = g.mirrors.place(store, func() []uint32 { return s.mirrors(b.Kernel.Resident, plan.Network) })
	}
}

func (b *Batch) placeSources(r *record, p piece, l *layout) {
	if trials := (trialRange{p.Replica, p.First, p.Trials}); b.sources.of != trials {
		words := make([]uint32, 0, 2*min(p.Trials, len(l.slotOf)))
		p.Replica.Runs(p.First, p.Trials, func(source uint32, first, _ int) {
			words = append(words, uint32(first), l.slotOf[source])
		})
		b.sources = sourceTables{of: trials, runs: b.store.place(words), runCount: uint32(len(words) / 2)}
	}
	r.runs, r.runCount = b.sources.runs, b.sources.runCount
	r.sources = uint32(p.Plan.Sources)
	if r.sources == 1 {
		return
	}
	b.seeded = true
	r.redrawBelow = -r.nodeCount % r.nodeCount
	r.slotOf = b.graph.slotOf.place(b.store, func() []uint32 { return l.slotOf })
	r.further = b.sources.further.place(b.store, func() (slots []uint32) {
		for _, v := range p.Replica.Further() {
			slots = append(slots, l.slotOf[v])
		}
		return append(slots, noNode)
	})
}

// seal adds the tables of jobs, and fits a stepped batch's wave to the memory.
func (b *Batch) seal(memory int64) error {
	b.placeCoverages()
	b.Input = append(make([]Segment, 0, len(b.store.segments)+2), b.store.segments...)
	b.InputWords = b.store.words
	b.table = b.appendInput(asWords(b.records))
	if b.sums != nil {
		b.sealSums()
	}
	if int64(max(b.InputWords, b.TallyWords, b.stateWords)) > maxWords {
		return errTablesTooLarge
	}
	if !b.Kernel.Resident {
		spare := memory/wordBytes - int64(b.InputWords+b.TallyWords)
		inTime := b.limits.launchCycles() / (b.cycles / float64(b.Groups))
		b.wave = max(1, min(b.Groups, maxGridRows, int(spare/int64(b.stateWords)), int(inTime)))
	}
	return nil
}

// appendInput adds words that only this batch reads, after those of the store.
func (b *Batch) appendInput(words []uint32) uint32 {
	at := b.InputWords
	b.Input = append(b.Input, Segment{at, words})
	b.InputWords += wholeLines(len(words))
	return uint32(at)
}

// StateWords is the size of the buffer of states, which only a stepped kernel needs.
func (b *Batch) StateWords() int { return b.wave * b.stateWords }

// Bytes is all the device memory that the batch needs.
func (b *Batch) Bytes() int64 { return int64(b.InputWords+b.TallyWords+b.StateWords()) * wordBytes }

// Smallest reports whether no batch of the same work could need less memory.
func (b *Batch) Smallest() bool { return len(b.pieces) == 1 && b.wave <= 1 }
