package cpu

import (
	"context"

	"github.com/hearsay-sim/hearsay/kernels"
)

// tile is how many nodes or arcs are drawn at a time; their planes stay in the
// first-level cache until they are used.
const tile = 64

// A worker runs one cohort at a time on one thread, a word of trials at a time.
type worker struct {
	*kernelSet
	// width is the number of elements in a word.
	width int
	*layout
	features
	// plan is the first member's, and stands for all in what they have in common.
	plan        *kernels.Plan
	ignoresHops bool
	members     []member
	arena       []uint64

	stream       stream
	drawn        sharedDraws
	openingRungs [][]uint16

	packer
	drawSpace
	picker
	lister
	pusher
	coinChooser
	lazyTosser
	spreader
}

// sharedDraws is the part of a word's trials that no member changes.
type sharedDraws struct {
	// used has the lanes that hold a trial.
	used laneSet
	// sources lists where the trials start.
	sources laneList
	// faults is one array that holds the rest, in plans that need them.
	faults      []uint64
	live, awake []uint64
	opening     failCounts
}

// A member is one job of a cohort, with its draws for the current batch.
type member struct {
	plan  *kernels.Plan
	tally *kernels.Tally
	// unreached is what countUnreached has yet to add to every node's misses.
	unreached uint32
	// rungs holds each class's ladder in the form that countRungs reads.
	rungs [][]uint16
	// draws is one array that holds the rest. The next member's follows it.
	draws []uint64
	fails failCounts
	// forwards has a word a node, the lanes in which it relays; arcs a word an arc.
	forwards, arcs []uint64
}

// drawSpace is scratch space for one tile.
type drawSpace struct {
	planes, tables []uint64
	ties           laneList
	// tops has the chances in the 32 bits that toss reads.
	tops    [tile]uint32
	chances [tile]kernels.Chance
	// everyLane is a tile of words with all bits set.
	everyLane []uint64
}

// tileRows is the identity, for kernels that want a list of slots.
var tileRows = func() (rows [tile]uint32) {
	for i := range rows {
		rows[i] = uint32(i)
	}
	return rows
}()

func newWorker(set *kernelSet) *worker {
	w := &worker{kernelSet: set, width: set.lanes / 64}
	words := func(n int) []uint64 { return resizeAligned(nil, n*w.width) }
	w.stream = stream{words: words(streamWords), width: w.width}
	w.planes = words(max(tile*coinPlanes, queueTile*4))
	w.ties = laneList{make([]uint32, tile), words(tile)}
	w.everyLane = words(tile)
	w.fill(w.everyLane, tileRows[:], 1, 1, -1)
	w.tables = words(ladderTile * ladderDigits * digitEntries)
	for digit := range ladderTile * ladderDigits {
		copy(w.word(w.tables, uint32(digit+1)*digitEntries-1), w.everyLane)
	}
	w.firstPicks = words(maxCohort * tile)
	w.uniformList = make([]uint32, w.lanes)
	w.chunkLists = make([]uint32, maxChunkPicks*w.lanes)
	w.scratch = words(32)
	w.summary = words(2)
	w.masks = words(maxGroups)
	w.block = words(maxCohort * packBlock)
	return w
}

func (w *worker) word(words []uint64, i uint32) []uint64 { return words[int(i)*w.width:][:w.width] }

func (w *worker) prepare(needs features, jobs []kernels.Job, tallies []*kernels.Tally) {
	w.plan, w.ignoresHops = jobs[0].Plan, jobs[0].IgnoreHops
	w.layout = layoutOf(w.plan.Network)
	w.features = needs
	w.members = resize(w.members[:cap(w.members)], len(jobs))
	size := w.width * arenaWords(w.layout, w.features, len(jobs))
	grows := size > cap(w.arena)
	w.arena = resizeAligned(w.arena, size)
	if grows {
		preferHugePages(w.arena)
	}
	w.allocate(&arenaAllocator{arena: w.arena, width: w.width})
	for i, job := range jobs {
		m := &w.members[i]
		m.plan, m.tally = job.Plan, tallies[i]
		if w.ladders {
			m.rungs = w.encodeLadders(m.rungs, job.Plan.Gossip.Ladders)
			m.fails.depth = resize(m.fails.depth, w.nodes)
		}
	}
	if w.opening {
		w.drawn.opening.depth = resize(w.drawn.opening.depth, w.nodes)
		w.packed.opening.depth = w.drawn.opening.depth
	}
	if w.tossesArcs() {
		w.queue.ids = resize(w.queue.ids, len(w.queue.lanes)/w.width)
		w.tied.ids = resize(w.tied.ids, len(w.tied.lanes)/w.width)
	}
	w.listed = resize(w.listed, w.keptNodes)
	w.resizeLists(w.nodes)
}

// run adds the jobs' trials to their tallies. The jobs must be alike.
func (w *worker) run(ctx context.Context, needs features, jobs []kernels.Job, tallies []*kernels.Tally) error {
	w.prepare(needs, jobs, tallies)
	job := jobs[0]
	for done := 0; done < job.Trials; done += w.lanes {
		trials := min(w.lanes, job.Trials-done)
		w.startBatch(job.Replica, job.First+int64(done), trials)
		w.draw()
		w.countDown()
		for word := range w.words((trials + kernels.GroupSize - 1) / kernels.GroupSize) {
			if err := w.spread(ctx, word); err != nil {
				return err
			}
		}
	}
	for m := range w.members {
		w.members[m].countUnreached()
	}
	return nil
}

func (w *worker) startBatch(replica *kernels.Replica, first int64, trials int) {
	w.stream.start(replica.Key, uint32(first/kernels.GroupSize))
	w.drawn.used = laneSet{}
	setLanes(w.drawn.used[:], 0, trials)
	w.findSources(replica, first, trials)
	w.chooseCoinPath()
}

// draw makes the random choices of the batch, for all members, but for those that wait until they matter.
func (w *worker) draw() {
	if w.crash {
		w.drawFault(w.drawn.live, kernels.ForLive, w.plan.Live, w.plan.NodeLive)
	}
	if w.silent {
		w.drawFault(w.drawn.awake, kernels.ForAwake, w.plan.Awake, w.plan.NodeAwake)
	}
	if w.opening {
		w.drawOpening()
	}
	if w.ladders {
		w.drawLadders()
	}
	switch {
	case w.relay:
		w.drawRelays()
	case w.lists:
		clear(w.listed)
	case w.fanouts:
		w.drawFanouts()
	}
	if !w.arcCoins || w.lazy {
		return
	}
	if w.fanouts {
		w.thinFanouts()
	} else {
		w.drawArcs()
	}
}
