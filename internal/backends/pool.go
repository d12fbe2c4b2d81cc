package backends

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/hearsay-sim/hearsay/kernels"
)

// A device is a GPU, as far as a pool cares.
type device struct {
	backend Backend
	name    string
	// tooLarge reports an error that means only that this call is beyond the device.
	tooLarge func(error) bool
	// startUp has the check that must pass before an engine's kernels are trusted.
	startUp map[engine]func() error
}

func (d device) checkOnce(e engine) error {
	if check := d.startUp[e]; check != nil {
		return check()
	}
	return nil
}

type member struct {
	device
	allowance *allowance
	// The pool's lock covers the rest.
	calls  int
	failed bool
}

// A pool gives each call to its least busy device. When one fails, the others take
// its work; the results cannot differ. When one gives a wrong result, all stop.
// Each kind of call is a method that hands a callKind its jobs.
type pool struct {
	members []*member
	host    kernels.Backend
	// fallBack lets the host run what no device can.
	fallBack  bool
	hostTurns chan struct{}
	notify    func(string)
	// Each of these warnings is given once.
	oversized, unchecked, withoutArcs, weakOnHost, timedWithoutArcs, timedSlower sync.Once

	lock sync.Mutex
	// wrong is the first mismatch, and failure the last failure.
	wrong, failure error
}

func newPool(devices []device, host kernels.Backend, fallBack bool, notify func(string)) *pool {
	p := &pool{host: host, fallBack: fallBack, notify: notify, hostTurns: make(chan struct{}, host.Appetite().Calls)}
	for _, d := range devices {
		p.members = append(p.members, &member{device: d, allowance: newAllowance()})
	}
	return p
}

func (p *pool) Name() string { return p.members[0].backend.Name() }

// Appetite asks for a call on every core, as callers prepare graphs and plans between calls.
func (p *pool) Appetite() kernels.Appetite {
	p.lock.Lock()
	defer p.lock.Unlock()
	host := p.host.Appetite()
	all := kernels.Appetite{OffHost: true}
	for _, m := range p.members {
		if m.failed {
			continue
		}
		one := m.backend.Appetite()
		all.Calls += one.Calls
		all.Work = max(all.Work, one.Work)
		all.Lanes = one.Lanes
	}
	if all.Calls == 0 {
		return host
	}
	all.Calls = max(all.Calls, host.Calls)
	return all
}

// choose begins a call, or returns nil if no device is left to try.
func (p *pool) choose(except map[*member]bool) (*member, error) {
	p.lock.Lock()
	defer p.lock.Unlock()
	if p.wrong != nil {
		return nil, p.wrong
	}
	var best *member
	for _, m := range p.members {
		if !m.failed && !except[m] && (best == nil || m.calls < best.calls) {
			best = m
		}
	}
	if best != nil {
		best.calls++
	}
	return best, nil
}

// endCall records how a call ended, and returns any mismatch so far: once one is
// known, calls that were under way are not to be trusted either.
func (p *pool) endCall(ctx context.Context, m *member, err error) error {
	p.lock.Lock()
	defer p.lock.Unlock()
	m.calls--
	switch {
	case isMismatch(err):
		if p.wrong == nil {
			p.wrong = errors.New(err.Error()) // other calls have other jobs, so drop the index
		}
		return err
	case err == nil || ctx.Err() != nil || m.failed || m.tooLarge(err):
	default:
		m.failed, p.failure = true, err
		if rest := p.remaining(); rest != "" {
			p.notify(fmt.Sprintf("warning: %v; finishing on %s, with the same results", err, rest))
		}
	}
	return p.wrong
}

func (p *pool) remaining() string {
	for _, m := range p.members {
		if !m.failed {
			return "the other GPUs"
		}
	}
	if p.fallBack {
		return "the CPU"
	}
	return ""
}

// takeHostTurn waits until the host may run a call that no device can. TooLarge is
// nil if they have all failed.
func (p *pool) takeHostTurn(ctx context.Context, tooLarge error) error {
	if !p.fallBack {
		p.lock.Lock()
		defer p.lock.Unlock()
		cause := tooLarge
		if cause == nil {
			cause = p.failure
		}
		return fmt.Errorf("%w; with Options.BackendName auto, the CPU finishes what no GPU can", cause)
	}
	if tooLarge != nil {
		p.oversized.Do(func() { p.notify(fmt.Sprintf("warning: %v; running it on the CPU, with the same results", tooLarge)) })
	}
	return p.waitForHost(ctx)
}

func (p *pool) waitForHost(ctx context.Context) error {
	select {
	case p.hostTurns <- struct{}{}:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (p *pool) endHostTurn() { <-p.hostTurns }

func (p *pool) warnUnchecked(err error) {
	p.unchecked.Do(func() {
		p.notify(fmt.Sprintf("warning: some of the GPU's results are only checked to add up, as the CPU cannot run them again: %v", err))
	})
}

// Close ignores errors from a device that has failed, which can only repeat that failure.
func (p *pool) Close() (all error) {
	for _, m := range p.members {
		err := m.backend.Close()
		p.lock.Lock()
		if !m.failed {
			all = errors.Join(all, err)
		}
		p.lock.Unlock()
	}
	return all
}
