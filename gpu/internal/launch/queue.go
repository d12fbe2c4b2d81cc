package launch

import (
	"errors"
	"fmt"

	"github.com/hearsay-sim/hearsay/kernels"
)

// ErrTooLarge means that one group of trials on a graph is more than a device can hold.
var ErrTooLarge = errors.New("the graph is too large for the GPU")

var (
	errNoArcs         = fmt.Errorf("%w: it needs the arcs of a complete graph, which this one omits; use the CPU", ErrTooLarge)
	errTablesTooLarge = fmt.Errorf("%w: its tables pass 16 GiB", ErrTooLarge)
)

// launchCycles is about 20 ms of work. A display's watchdog allows 100 times that.
func (l Limits) launchCycles() float64 { return 3e7 * float64(l.Processors) }

// wavesPerBatch lets a large graph's upload serve several waves of groups.
const wavesPerBatch = 64

// maxBatchWords bounds what a batch adds to the input, with its tallies, which the
// host may have to hold too.
const maxBatchWords = 32 << 20

// A Queue holds the jobs of one call until their results are complete.
type Queue struct {
	// One of these has a result for each job.
	Tallies   []*kernels.Tally
	Summaries []kernels.Summary

	limits Limits
	lines  []line
}

// A line is work left that batches can take from the head. The blocks of one
// launch have one size, so small graphs do not ride with large.
type line struct {
	kernel  Kernel
	warps   int
	entries []entry
}

type entry struct {
	piece
	shape *shape
}

// NewQueue checks the jobs and prepares their graphs, for the sake of their Tallies.
func NewQueue(jobs []kernels.Job, limits Limits) (*Queue, error) {
	q := &Queue{Tallies: make([]*kernels.Tally, len(jobs)), limits: limits}
	if err := q.enqueue(jobs); err != nil {
		return nil, err
	}
	for i, job := range jobs {
		q.Tallies[i] = job.NewTally()
	}
	return q, nil
}

// NewSummaryQueue is NewQueue for the sake of Summaries, which the device adds up.
func NewSummaryQueue(jobs []kernels.Job, limits Limits) (*Queue, error) {
	q := &Queue{Summaries: make([]kernels.Summary, len(jobs)), limits: limits}
	return q, q.enqueue(jobs)
}

func (q *Queue) enqueue(jobs []kernels.Job) error {
	var last *shape
	var l *line
	for i, job := range jobs {
		if err := job.Validate(); err != nil {
			return err
		}
		if job.Plan.Network.Graph.OmitsArcs() {
			return errNoArcs
		}
		// Neighbouring points mostly have one shape.
		if s := shapeOf(job, q.limits); last == nil || s != *last {
			last = new(s)
			l = q.lineFor(last, len(jobs)-i)
		}
		l.entries = append(l.entries, entry{piece{job, i}, last})
	}
	return nil
}

// lineFor returns the shape's line. The first has room for all the jobs left.
func (q *Queue) lineFor(s *shape, jobsLeft int) *line {
	warps := s.warps(q.limits)
	for i := range q.lines {
		if l := &q.lines[i]; l.kernel == s.kernel && l.warps == warps {
			return l
		}
	}
	l := line{kernel: s.kernel, warps: warps}
	if len(q.lines) == 0 {
		l.entries = make([]entry, 0, jobsLeft)
	}
	q.lines = append(q.lines, l)
	return &q.lines[len(q.lines)-1]
}

// Empty reports whether every job has been finished.
func (q *Queue) Empty() bool { return len(q.lines) == 0 }

// NextIn returns the batch behind NextTask.
func (q *Queue) NextIn(store *Store, memory int64) (*Batch, error) {
	return cutIn(store, q.lines[0].entries[0].shape.nodes, memory, func() (*Batch, error) { return q.cut(store, memory) })
}

// NextTask implements Tasks.
func (q *Queue) NextTask(store *Store, memory int64) (*Task, error) {
	b, err := q.NextIn(store, memory)
	if err != nil {
		return nil, err
	}
	return &Task{
		Module: Hops, Input: b.Input, InputWords: b.InputWords, TallyWords: b.TallyWords, StateWords: b.StateWords(),
		Smallest: b.Smallest(), Run: b.Run, Finish: func(results []uint32) { q.Finish(b, results) },
	}, nil
}

func (q *Queue) cut(store *Store, memory int64) (*Batch, error) {
	l := &q.lines[0]
	b := &Batch{Kernel: l.kernel, TallyWords: firstOffset, limits: q.limits, store: store, warps: l.warps}
	cycles := q.limits.launchCycles()
	words := min(memory/wordBytes, int64(store.words)+maxBatchWords)
	if !b.Kernel.Resident {
		cycles *= wavesPerBatch
		words = min(words, memory/wordBytes/2) // the rest is for states
	}
	likely := min(len(l.entries), 1+int(words/int64(maxHops(l.entries[0].Plan))))
	b.pieces, b.records = make([]piece, 0, likely), make([]record, 0, likely)
	if q.Summaries != nil {
		b.sums = &sums{records: make([]sumRecord, 0, likely)}
	}

	for _, e := range l.entries {
		fit := int((cycles - b.cycles) / e.shape.cycles)
		if len(b.pieces) > 0 && (fit < 1 || int64(b.wordsWith(e)) > words) {
			break
		}
		whole := e.Trials
		e.Trials = min(whole, max(fit, 1)*kernels.GroupSize)
		b.add(e.piece, e.shape)
		if e.Trials < whole {
			break
		}
	}
	return b, b.seal(memory)
}

// wordsWith estimates the batch's input and tallies if it took one more job.
func (b *Batch) wordsWith(e entry) int {
	nodes := len(e.shape.nodes)
	words := b.store.words + (recordWords+kernels.CoverageBins)*(len(b.records)+1) + b.sums.resultWords()
	words += new(record).placeTallies(e.Plan, b.TallyWords) + ownWords(e.Plan) + 2*min(e.Trials, nodes)
	if b.sums != nil {
		words += hopWords*maxHops(e.Plan) + 2*len(e.Plan.NodeSends()) + nodes
	}
	if b.graph.of != e.shape.layout {
		words += e.shape.inputWords()
	}
	return words
}

// ownWords estimates the tables by node or by arc that the plan shares with no other.
func ownWords(plan *kernels.Plan) int {
	words := 2 * (len(plan.Opening.Arcs) + len(plan.Gossip.Arcs) + len(plan.NodeLive) + len(plan.NodeAwake))
	if senders := plan.Gossip.Senders; senders != plan.Network.ByDegree {
		const wordsPerFanout = 24
		words += len(senders.Of) + 2*len(plan.Gossip.Relay) + wordsPerFanout*len(plan.Gossip.Fanouts)
	}
	return words
}

// Finish takes what Run returned for the batch that was last cut.
func (q *Queue) Finish(b *Batch, results []uint32) {
	if b.sums != nil {
		b.summaries(results, q.addSummary)
	} else {
		for i, p := range b.pieces {
			b.records[i].addTallies(p.Plan, results, q.Tallies[p.index])
		}
	}

	// Only the last piece can be less than all of its job.
	l, last := &q.lines[0], len(b.pieces)-1
	l.entries = l.entries[last:]
	head := &l.entries[0]
	head.First += int64(b.pieces[last].Trials)
	head.Trials -= b.pieces[last].Trials
	if head.Trials == 0 {
		l.entries = l.entries[1:]
	}
	if len(l.entries) == 0 {
		q.lines = q.lines[1:]
	}
}

func (q *Queue) addSummary(index int, s *kernels.Summary) {
	if sum := &q.Summaries[index]; sum.Trials == 0 {
		*sum = *s
	} else {
		sum.Add(*s)
	}
}
