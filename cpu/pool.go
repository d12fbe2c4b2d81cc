package cpu

import (
	"context"
	"math"
	"slices"
	"sync"

	"golang.org/x/sync/semaphore"
)

// smallBytes is the size of a worker that is worth keeping for any later job.
const smallBytes = 16 << 20

// A pool lends workers, and makes callers wait until there is memory for theirs.
type pool struct {
	budget int64
	inUse  *semaphore.Weighted
	mu     sync.Mutex
	idle   []*worker
}

func newPool(budget int64) *pool {
	if budget <= 0 {
		budget = math.MaxInt64
	}
	return &pool{budget: budget, inUse: semaphore.NewWeighted(budget)}
}

func (p *pool) take(ctx context.Context, c choice) (*worker, error) {
	if err := p.inUse.Acquire(ctx, c.bytes); err != nil {
		return nil, err
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	// A worker much larger than this job would hold memory that no one has reserved.
	p.idle = slices.DeleteFunc(p.idle, func(w *worker) bool {
		return w.kernelSet != c.kernels || 8*int64(cap(w.arena)) > max(smallBytes, c.bytes+c.bytes/8)
	})
	if len(p.idle) == 0 {
		return newWorker(c.kernels), nil
	}
	w := p.idle[len(p.idle)-1]
	p.idle = slices.Delete(p.idle, len(p.idle)-1, len(p.idle))
	return w, nil
}

func (p *pool) give(w *worker, c choice) {
	w.forget()
	p.mu.Lock()
	p.idle = append(p.idle, w)
	p.mu.Unlock()
	p.inUse.Release(c.bytes)
}

// forget drops what would keep an idle worker's last graph or arena alive.
func (w *worker) forget() {
	w.layout, w.plan, w.unfinished = nil, nil, nil
	w.arcChances, w.coins = nil, nil
	clear(w.groupMembers[:])
	clear(w.classFanouts[:cap(w.classFanouts)])
	for i := range w.members {
		m := &w.members[i]
		*m = member{rungs: m.rungs, fails: failCounts{depth: m.fails.depth}}
	}
}
