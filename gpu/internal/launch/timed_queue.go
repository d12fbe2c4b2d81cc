package launch

import (
	"context"
	"slices"

	"github.com/hearsay-sim/hearsay/internal/timed"
)

// A TimedQueue holds the timed jobs of one call until their tallies are complete.
type TimedQueue struct {
	// Tallies has one for each job.
	Tallies []*timed.Tally

	limits Limits
	left   []timedPiece
}

// A timedPiece is some trials of the queue's job with the given index.
type timedPiece struct {
	timed.Job
	index int
}

// NewTimedQueue checks the jobs.
func NewTimedQueue(jobs []timed.Job, limits Limits) (*TimedQueue, error) {
	q := &TimedQueue{limits: limits}
	for i, job := range jobs {
		if err := job.Validate(); err != nil {
			return nil, err
		}
		if job.Plan.Network.Given == nil {
			return nil, errNoArcs
		}
		q.Tallies = append(q.Tallies, job.NewTally())
		// A piece's sums of times must fit 64 bits.
		const mostNodeTrials = 1 << 30
		most := max(mostNodeTrials/job.Plan.Network.Nodes(), 1)
		for end := job.First + int64(job.Trials); job.First < end; job.First += int64(most) {
			job.Trials = int(min(int64(most), end-job.First))
			q.left = append(q.left, timedPiece{job, i})
		}
	}
	return q, nil
}

// Empty implements Tasks.
func (q *TimedQueue) Empty() bool { return len(q.left) == 0 }

// NextTask implements Tasks.
func (q *TimedQueue) NextTask(store *Store, memory int64) (*Task, error) {
	return cutIn(store, q.left[0].Plan.Network.Graph.Offsets, memory, func() (*Task, error) { return q.cut(store, memory) })
}

// A timedBatch is pieces that one kernel runs together, in blocks of one size.
type timedBatch struct {
	// shape is that of the first piece.
	shape   *timedShape
	limits  Limits
	pieces  []timedPiece
	records []timedRecord
	// others are the pieces that stay in the queue.
	others []timedPiece

	tallies                           allotter
	blocks, sharedBytes, scratchWords int
	table                             int
}

func (q *TimedQueue) cut(store *Store, memory int64) (*Task, error) {
	b := &timedBatch{shape: timedShapeOf(q.left[0].Plan, q.limits), limits: q.limits}
	mostBlocks := b.shape.launchBlocks(q.limits)
	b.tallies.words = wholeLines(pausesAt + mostBlocks)
	// The tables and tallies get half of the memory, and the blocks' scratch the rest.
	half := memory / wordBytes / 2
	words := min(half, int64(store.words)+maxBatchWords)
	for i, p := range q.left {
		s := b.shape // which another call may since have outdated
		if i > 0 {
			s = timedShapeOf(p.Plan, q.limits)
		}
		if s.kernel != b.shape.kernel || s.threads != b.shape.threads {
			b.others = append(b.others, p)
			continue
		}
		scratch := int64(len(b.pieces)+1) * int64(max(b.scratchWords, s.scratchWords))
		full := len(b.pieces) >= mostBlocks/2 || scratch > half || int64(store.words+b.tallies.words+s.likelyWords()) > words
		if len(b.pieces) > 0 && full {
			b.others = append(b.others, q.left[i:]...)
			break
		}
		b.add(p, s, store)
	}

	task := &Task{Module: Timed, TallyWords: b.tallies.words, Run: b.run}
	task.InputWords = store.words + wholeLines(timedRecordWords*len(b.records))
	spare := memory/wordBytes - int64(task.InputWords+task.TallyWords)
	b.dealTrials(int(min(int64(mostBlocks), spare/int64(b.scratchWords))))
	b.table = store.words
	task.Input = append(slices.Clip(store.segments), Segment{b.table, asWords(b.records)})
	task.StateWords, task.Smallest = b.blocks*b.scratchWords, b.blocks == 1
	task.Finish = func(results []uint32) { q.finish(b, results) }
	if int64(max(task.InputWords, task.TallyWords, b.scratchWords)) > maxWords {
		return nil, errTablesTooLarge
	}
	return task, nil
}

// likelyWords estimates what one more job adds to the input and the tallies.
func (s *timedShape) likelyWords() int {
	return 6*s.arcs + (nodeSumsWords+4)*s.nodeCount + 4*(timeBins(s.Plan)+int(s.layout.room.levels))
}

func timeBins(p *timed.Plan) int { return timed.TimeBin(p.Deadline) + 1 }

func (b *timedBatch) add(p timedPiece, s *timedShape, store *Store) {
	r := s.record(store, p.PerNode)
	r.firstTrial, r.trials = uint32(p.First), uint32(p.Trials)
	r.key0, r.key1 = p.Replica.Key[0], p.Replica.Key[1]
	var runs []uint32
	p.Replica.Runs(p.First, p.Trials, func(source uint32, first, _ int) { runs = append(runs, uint32(first), source) })
	r.runs, r.runCount = store.place(append(append(runs, p.Replica.Further()...), noNode)), uint32(len(runs)/2)
	r.further = r.runs + 2*r.runCount

	levels, bins := 2*int(r.room.levels), 2*timeBins(p.Plan)
	r.sums = b.tallies.take(true, timedSumsWords)
	r.reached, r.lastHop = b.tallies.take(true, levels), b.tallies.take(true, levels)
	r.arrivalBins, r.lastBins = b.tallies.take(true, bins), b.tallies.take(true, bins)
	r.byNode = b.tallies.take(p.PerNode, nodeSumsWords*s.nodeCount)

	b.pieces, b.records = append(b.pieces, p), append(b.records, r)
	b.sharedBytes, b.scratchWords = max(b.sharedBytes, s.sharedBytes()), max(b.scratchWords, s.scratchWords)
}

// dealTrials shares the trials evenly among so many blocks at most, but gives each piece at least one.
func (b *timedBatch) dealTrials(blocks int) {
	var trials int64
	for _, p := range b.pieces {
		trials += int64(p.Trials)
	}
	// All pieces but one may have a block too many, from rounding.
	even := int64(max(blocks-len(b.pieces)+1, 1))
	each := (trials + even - 1) / even
	for i := range b.records {
		r := &b.records[i]
		r.firstBlock, r.trialsEach = uint32(b.blocks), uint32(min(each, int64(r.trials)))
		b.blocks += ceilDiv(int(r.trials), int(r.trialsEach))
	}
}

// allowance is what a block may spend in a launch, in the units of Block::spent in block.cuh.
func (b *timedBatch) allowance() uint64 {
	if b.limits.ShortLaunches {
		return 0
	}
	const cyclesPerUnit = 1024
	turns := ceilDiv(b.blocks, b.limits.Processors*b.shape.blocksAtOnce(b.limits))
	cycles := b.limits.launchCycles() / float64(b.limits.Processors*turns)
	return uint64(cycles * float64(b.shape.threads) / cyclesPerUnit)
}

// run launches the kernel until no block has paused.
func (b *timedBatch) run(ctx context.Context, at Buffers, stream Stream) ([]uint32, error) {
	for number := uint32(1); ctx.Err() == nil; number++ {
		args := []uint64{at.Input, uint64(b.table), uint64(len(b.records)), at.Tallies, at.States, uint64(b.scratchWords), uint64(number), b.allowance()}
		if err := stream.Launch(Call{b.shape.kernel.name(), b.blocks, 1, b.shape.threads, b.sharedBytes, args}); err != nil {
			return nil, err
		}
		lastPause, err := stream.Read(0, 1)
		if err != nil {
			return nil, err
		}
		if lastPause[0] != number {
			return stream.Read(0, b.tallies.words)
		}
	}
	return nil, ctx.Err()
}

// finish adds up a batch's tallies. A piece that ran short of something goes back into the queue.
func (q *TimedQueue) finish(b *timedBatch, results []uint32) {
	q.left = b.others
	for i, p := range b.pieces {
		r := &b.records[i]
		sums := &viewAs[timedSums](results[r.sums:], 1)[0]
		if tablesOf(p.Plan).learn(sums) {
			q.left = append(q.left, p)
		} else {
			r.addTallies(p.Plan, sums, results, q.Tallies[p.index])
		}
	}
}

func (r *timedRecord) addTallies(p *timed.Plan, sums *timedSums, words []uint32, t *timed.Tally) {
	addBins(&t.Reached, viewAs[uint64](words[r.reached:], int(r.room.levels)))
	addBins(&t.LastHop, viewAs[uint64](words[r.lastHop:], int(r.room.levels)))
	addBins(&t.Lasts, viewAs[uint64](words[r.lastBins:], timeBins(p)))
	addBins(&t.ByCoverage, sums.byCoverage[:])
	firstCopies := addBins(&t.Arrivals, viewAs[uint64](words[r.arrivalBins:], timeBins(p)))
	t.Failures += sums.failures
	t.CompleteHops += sums.completeHops
	t.Live += sums.live
	t.Bodies += sums.bodies
	t.Duplicates += sums.received - firstCopies
	t.Control += sums.control
	t.Requested += sums.requested
	t.Forwarders += sums.forwarders
	t.ArrivalSum.Add(sums.arrivalSum)
	t.LastSum.Add(sums.lastSum)
	for v, more := range viewAs[nodeSums](words[r.byNode:], len(t.Nodes)) {
		n := &t.Nodes[v]
		n.Live += more.live
		n.Missed += more.missed
		n.Arrived += more.arrived
		n.ArrivalSum.Add(more.arrivalSum)
		n.Sent += more.sent
		n.Received += more.received
	}
}

// addBins returns the total that it added. It starts at the end, so that the histogram grows once.
func addBins(to *timed.Histogram, counts []uint64) (total uint64) {
	for bin, count := range slices.Backward(counts) {
		if count > 0 {
			to.Add(bin, count)
			total += count
		}
	}
	return total
}
