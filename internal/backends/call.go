package backends

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/hearsay-sim/hearsay/kernels"
)

// A callKind is what a pool must know to share out and check one kind of call: an
// engine's jobs, and one form of their results. hops.go has two, and timed.go one.
type callKind[Job, Result any] struct {
	// run gives the jobs to a device or to the host, and returns a result for each.
	run func(ctx context.Context, on kernels.Backend, jobs []Job) ([]Result, error)
	// engine names the kernels that it uses.
	engine engine
	// audit returns how a result contradicts itself, or "". It sees every result.
	audit func(*Job, *Result) string
	// sample returns a part of the job that the host can soon run again, and
	// whether that is the whole job.
	sample func(Job) (part Job, whole bool)
	// size is in proportion to the host's time for a sample of the job. For hops, it
	// is the graph's nodes and arcs.
	size func(Job) float64
	// diff describes the first difference between results, or returns "".
	diff func(got, want Result) string
	// describe names a job in a message.
	describe func(Job) string
}

// share runs a call on the pool's least busy device, checks it, and fails over.
// The jobs must be valid, as an error is otherwise taken for the device's.
func (k *callKind[Job, Result]) share(ctx context.Context, p *pool, jobs []Job) ([]Result, error) {
	if len(jobs) == 0 {
		return nil, nil
	}
	tooSmall := map[*member]bool{}
	var tooLarge error
	for {
		m, err := p.choose(tooSmall)
		if err != nil {
			return nil, err
		}
		if m == nil {
			return k.runOnHost(ctx, p, jobs, tooLarge)
		}
		results, err := k.runChecked(ctx, p, m, jobs)
		if wrong := p.endCall(ctx, m, err); wrong != nil {
			return nil, wrong
		}
		switch {
		case err == nil:
			return results, nil
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case m.tooLarge(err):
			tooSmall[m], tooLarge = true, err
		}
	}
}

func (k *callKind[Job, Result]) runOnHost(ctx context.Context, p *pool, jobs []Job, tooLarge error) ([]Result, error) {
	if err := p.takeHostTurn(ctx, tooLarge); err != nil {
		return nil, err
	}
	defer p.endHostTurn()
	return k.run(ctx, p.host, jobs)
}

// leaveToHost runs a call that no GPU has kernels for, whether or not the pool may fall back.
func (k *callKind[Job, Result]) leaveToHost(ctx context.Context, p *pool, jobs []Job) ([]Result, error) {
	if err := p.waitForHost(ctx); err != nil {
		return nil, err
	}
	defer p.endHostTurn()
	return k.run(ctx, p.host, jobs)
}

// runChecked runs a call on one device. Every result must add up, and a sample is
// run again on the host if the device's allowance for spot checks covers it.
func (k *callKind[Job, Result]) runChecked(ctx context.Context, p *pool, m *member, jobs []Job) ([]Result, error) {
	if err := m.checkOnce(k.engine); err != nil {
		return nil, err
	}
	chosen := rand.IntN(len(jobs))
	check, checking := m.allowance.beginCall(k.size(jobs[chosen]))
	defer m.allowance.endCall()
	// A small job is its own sample. A part of a larger one joins the call.
	all, sampleAt := jobs, chosen
	if part, whole := k.sample(jobs[chosen]); checking && !whole {
		all, sampleAt = append(slices.Clip(jobs), part), len(jobs)
	}

	results, err := k.run(ctx, m.backend, all)
	if err != nil {
		return nil, err
	}
	for i := range jobs {
		if fault := k.audit(&jobs[i], &results[i]); fault != "" {
			return nil, &mismatch{device: m.name, where: k.describe(jobs[i]), fault: fault, job: i}
		}
	}
	if !checking {
		return results, nil
	}

	started := m.allowance.now()
	want, err := k.run(ctx, p.host, all[sampleAt:][:1])
	m.allowance.pay(check, started)
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case err != nil: // which is no fault of the device, or of its results
		p.warnUnchecked(err)
	default:
		if diff := k.diff(results[sampleAt], want[0]); diff != "" {
			return nil, &mismatch{device: m.name, where: k.describe(all[sampleAt]), fault: "against the CPU, " + diff, job: chosen}
		}
	}
	return results[:len(jobs)], nil
}

// compare runs all of some jobs on a device and on the host.
func (k *callKind[Job, Result]) compare(ctx context.Context, on, host kernels.Backend, jobs []Job) (job int, diff string, err error) {
	want, err := k.run(ctx, host, jobs)
	if err != nil {
		return 0, "", err
	}
	got, err := k.run(ctx, on, jobs)
	if err != nil {
		return 0, "", err
	}
	for i := range jobs {
		if diff := k.diff(got[i], want[i]); diff != "" {
			return i, diff, nil
		}
	}
	return 0, "", nil
}

// noJob is that of a mismatch in a case of our own.
const noJob = -1

// A mismatch is a wrong result from a GPU.
type mismatch struct {
	device, where, fault string
	job                  int
}

func (m *mismatch) Error() string {
	return fmt.Sprintf("%s gave a wrong result, which was discarded, for %s: %s. "+
		"Use Options.BackendName cpu, and report this with the output of `hearsay verify`", m.device, m.where, m.fault)
}

// JobIndex lets the caller, who knows the job's grid point, name it.
func (m *mismatch) JobIndex() int { return m.job }

func isMismatch(err error) bool {
	_, found := errors.AsType[*mismatch](err)
	return found
}
