package schedule

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"time"

	"github.com/hearsay-sim/hearsay/internal/estimate"
	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/kernels"
)

const progressInterval = 100 * time.Millisecond

// A scheduler issues tasks, commits them and emits results. Only the caller's goroutine touches
// it. All that is slow (drawing graphs, compiling, simulating, the model) is done by the workers.
type scheduler struct {
	ctx      context.Context
	opts     Options
	store    Store
	appetite kernels.Appetite
	memory   budget

	waiting  []experiment.Point // not yet in a block
	topology *topology          // of the latest block
	blocks   []*block           // with results still to emit, in order
	inBlocks int                // points
	issued   []*task            // and not yet committed, in order

	workers int
	queue   chan func()
	calls   chan struct{} // a slot for each concurrent call of the back end

	progress            experiment.Progress
	costDone, costTotal float64
}

func newScheduler(ctx context.Context, sweep *Sweep, opts Options, store Store) *scheduler {
	s := &scheduler{
		ctx: ctx, opts: opts, store: store, waiting: sweep.Points, queue: make(chan func(), maxTaskJobs),
		memory: budget{limit: sweep.Memory.inFlight}, progress: experiment.Progress{Points: len(sweep.Points)},
	}
	for i := range sweep.Points {
		s.costTotal += opts.Cost(&sweep.Points[i]) * (1 - store.Done(&sweep.Points[i]))
	}
	s.readAppetite()
	s.workers = max(opts.Cores(), s.appetite.Calls)
	s.calls = make(chan struct{}, s.appetite.Calls)
	return s
}

func (s *scheduler) readAppetite() {
	a := s.opts.Backend.Appetite()
	a.Calls = max(a.Calls, 1)
	a.Lanes = max(a.Lanes/kernels.GroupSize, 1) * kernels.GroupSize
	if !a.OffHost && s.opts.WantedPrecision() == 0 {
		// Smaller calls let the threads of a short run end together.
		a.Work = min(a.Work, max(s.costTotal/float64(32*a.Calls), a.Work/16))
	}
	s.appetite = a
}

func (s *scheduler) startWorkers() {
	for range s.workers {
		go func() {
			for work := range s.queue {
				work()
				runtime.Gosched() // lets the scheduler refill the queue when no core is spare
			}
		}()
	}
}

// stopWorkers returns once the back end is idle for good, so that it can be closed.
// It does not wait for a worker that is still drawing a large graph.
func (s *scheduler) stopWorkers() {
	close(s.queue)
	for range cap(s.calls) {
		s.calls <- struct{}{}
	}
}

func (s *scheduler) loop(emit func(*experiment.Result) error) error {
	ticker := time.NewTicker(progressInterval)
	defer ticker.Stop()
	for {
		if err := s.ctx.Err(); err != nil {
			return err
		}
		if err := s.issue(); err != nil {
			return err
		}
		if err := s.store.SaveIfDue(s.underWay); err != nil {
			return err
		}
		if len(s.issued) == 0 {
			break
		}
		select {
		case <-s.ctx.Done():
		case <-ticker.C:
			s.reportProgress()
			s.readAppetite() // it changes if a back end loses its devices
		case <-s.issued[0].done:
			if err := s.commit(); err != nil {
				return err
			}
			if err := s.emitReady(emit); err != nil {
				return err
			}
		}
	}
	if len(s.blocks)+len(s.waiting) > 0 {
		return errors.New("the scheduler stalled with points left, which is a bug in hearsay; please report the command")
	}
	s.reportProgress()
	return nil
}

// issue queues tasks until enough are in flight, or none can be made.
func (s *scheduler) issue() error {
	for len(s.issued) < 4*s.workers {
		t, err := s.nextTask()
		if t == nil || err != nil {
			return err
		}
		s.issued = append(s.issued, t)
		s.queue <- func() {
			t.err = t.execute(s.ctx, s.opts.Options, s.calls)
			close(t.done)
		}
	}
	return nil
}

// nextTask takes work from the earliest blocks that have some. It returns nil if there is none.
func (s *scheduler) nextTask() (*task, error) {
	t := &task{done: make(chan struct{})}
	for i := 0; !t.full(s.appetite); i++ {
		if i == len(s.blocks) {
			admitted, err := s.admit()
			if err != nil {
				return nil, err
			}
			if !admitted {
				break
			}
		}
		b := s.blocks[i]
		if !t.suits(b) || !s.addBatches(b, t) {
			break
		}
		if len(t.batches) == 0 && b.addConclusions(t) {
			return t, nil
		}
	}
	if len(t.batches) == 0 {
		return nil, nil
	}
	return t, nil
}

// commit adds what the oldest task came to, which must be done, to its points.
func (s *scheduler) commit() error {
	t := s.issued[0]
	if t.err != nil {
		return t.err
	}
	s.issued = slices.Delete(s.issued, 0, 1)
	for _, batch := range t.batches {
		batch.addToRecords()
		s.memory.release(&batch.memory)
		s.progress.Trials += uint64(batch.trials * len(batch.group.points))
		s.costDone += batch.group.cost * batch.group.block.sampling.ShareOf(uint64(batch.trials))
	}
	for i, p := range t.concluded {
		if err := s.conclude(t.block, p, t.results[i]); err != nil {
			return err
		}
	}
	if len(t.concluded) > 0 {
		t.block.inFlight--
		s.startRoundIfDue(t.block)
	}
	return nil
}

// conclude finishes a point, or if it has no result leaves it for another round.
func (s *scheduler) conclude(b *block, p *point, result *experiment.Result) error {
	if result == nil {
		p.target = b.sampling.NextLook(p.target + 1)
		return nil
	}
	p.result = result
	s.progress.Finished++
	if p.record.Finished {
		return nil // it came from the store
	}
	s.costDone += s.opts.Cost(&p.Point) * (1 - b.sampling.ShareOf(result.Trials))
	p.record.Finished, p.record.Model = true, result.Model
	return s.store.Finish(&p.Point, &p.record)
}

// commitReady commits the tasks that are already done, up to the first failure.
func (s *scheduler) commitReady() {
	for len(s.issued) > 0 {
		select {
		case <-s.issued[0].done:
			if s.commit() != nil {
				return
			}
		default:
			return
		}
	}
}

// emitReady emits the results that are next in order.
func (s *scheduler) emitReady(emit func(*experiment.Result) error) error {
	for len(s.blocks) > 0 {
		b := s.blocks[0]
		for ; b.emitted < len(b.points); b.emitted++ {
			result := b.points[b.emitted].result
			if result == nil {
				return nil
			}
			if err := emit(result); err != nil {
				return err
			}
		}
		s.memory.release(&b.memory)
		s.blocks = slices.Delete(s.blocks, 0, 1)
		s.inBlocks -= len(b.points)
	}
	return nil
}

func (s *scheduler) underWay(yield func(*experiment.Point, *estimate.Record) bool) {
	for _, b := range s.blocks {
		for _, p := range b.open {
			if !p.record.Finished && p.record.Trials() > 0 && !yield(&p.Point, &p.record) {
				return
			}
		}
	}
}

func (s *scheduler) reportProgress() {
	if s.opts.Progress == nil {
		return
	}
	s.progress.Share = 1
	if s.progress.Finished < s.progress.Points && s.costTotal > 0 {
		s.progress.Share = min(s.costDone/s.costTotal, 1)
	}
	s.opts.Progress(s.progress)
}
