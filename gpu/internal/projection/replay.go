package main

import (
	"context"
	"fmt"

	"github.com/hearsay-sim/hearsay/gpu/internal/launch"
	"github.com/hearsay-sim/hearsay/gpu/internal/sass"
	"github.com/hearsay-sim/hearsay/internal/crosscheck"
	"github.com/hearsay-sim/hearsay/kernels"
)

// programs holds the A100's machine code for each entry point.
type programs map[string]*sass.Program

// An observer is shown each launch, with what its blocks executed.
type observer func(call launch.Call, traces []sass.Trace)

func ignore(launch.Call, []sass.Trace) {}

// replay runs jobs as the back end would launch them, but in the interpreter, and
// fails unless the tallies are the twin's.
func (p programs) replay(jobs []kernels.Job, limits launch.Limits, observe observer) error {
	return p.replayAgainst(kernels.Twin{}, jobs, limits, observe)
}

func (p programs) replayAgainst(reference kernels.Backend, jobs []kernels.Job, limits launch.Limits, observe observer) error {
	queue, err := launch.NewQueue(jobs, limits)
	if err != nil {
		return err
	}
	if err := p.drain(queue, observe); err != nil {
		return err
	}
	want, err := reference.Run(context.Background(), jobs)
	if err != nil {
		return err
	}
	for i, got := range queue.Tallies {
		if diff := got.Diff(want[i]); diff != "" {
			return fmt.Errorf("the machine code, as interpreted, differs from back end %s in job %d: %s", reference.Name(), i, diff)
		}
	}
	return nil
}

func (p programs) drain(queue launch.Tasks, observe observer) error {
	for !queue.Empty() {
		task, err := queue.NextTask(new(launch.Store), 1<<30)
		if err != nil {
			return err
		}
		results, err := p.runTask(task, observe)
		if err != nil {
			return err
		}
		task.Finish(results)
	}
	return nil
}

func (p programs) runTask(task *launch.Task, observe observer) ([]uint32, error) {
	const line = 32
	statesAt := task.InputWords + (task.TallyWords+line-1)/line*line
	memory := sass.NewMemory(statesAt + task.StateWords)
	for _, segment := range task.Input {
		memory.Write(segment.Offset, segment.Words)
	}
	memory.Write(task.InputWords, make([]uint32, task.TallyWords))
	tallies := memory.Words[task.InputWords:][:task.TallyWords]
	at := launch.Buffers{Tallies: 4 * uint64(task.InputWords), States: 4 * uint64(statesAt)}
	return task.Run(context.Background(), at, launch.Stream{
		Launch: func(call launch.Call) error {
			traces, err := p[call.Entry].Run(sass.Launch{
				Columns: call.Columns, Rows: call.Rows, Threads: call.Threads, SharedBytes: call.SharedBytes, Args: call.Args, Memory: memory,
			})
			if err != nil {
				return fmt.Errorf("%s: %w", call.Entry, err)
			}
			observe(call, traces)
			return nil
		},
		Read: func(offset, words int) ([]uint32, error) { return tallies[offset:][:words], nil },
	})
}

// checkedJobs returns a share of every setting on shapes with and without hubs, real networks among them.
func checkedJobs(step, from int) (jobs []kernels.Job, err error) {
	const trials = kernels.GroupSize - 1
	for i, shape := range []crosscheck.Shape{crosscheck.Hub(70), crosscheck.Tangle(60, 1)} {
		some, err := crosscheck.Jobs(shape, crosscheck.Every(crosscheck.Settings(), step, from+i), 1, trials)
		if err != nil {
			return nil, err
		}
		jobs = append(jobs, some...)
	}
	for i, shape := range []crosscheck.Shape{crosscheck.OneWay(crosscheck.Hub(110), 1), crosscheck.OneWay(crosscheck.Tangle(40, 1), 1)} {
		settings := crosscheck.Every(crosscheck.RealSettings(), 2*step-1, from+i)
		cases, err := crosscheck.RealCases(crosscheck.WithAttributes(shape, 1), settings, 1, trials)
		if err != nil {
			return nil, err
		}
		jobs = append(jobs, crosscheck.JobsOf(cases)...)
	}
	return jobs, nil
}

// replayCases checks what NVIDIA's compilers made of every kernel, which the
// stand-in driver cannot.
func (p programs) replayCases() error {
	ran, cases := map[string]bool{}, 0
	for i, limits := range bothLayouts() {
		jobs, err := checkedJobs(2, i)
		if err != nil {
			return err
		}
		// In a single trial the source and each crashed node draw nothing, and leave words unwritten.
		for k, single := range jobs {
			if k%3 == 0 {
				single.Trials = 1
				jobs = append(jobs, single)
			}
		}
		if err := p.replay(jobs, limits, func(call launch.Call, _ []sass.Trace) { ran[call.Entry] = true }); err != nil {
			return err
		}
		cases += len(jobs)
	}
	if len(ran) != len(launch.Kernels) {
		return fmt.Errorf("the cases ran only %d of %d kernels", len(ran), len(launch.Kernels))
	}
	fmt.Printf("The %s machine code of all %d kernels, interpreted, equals the twin in %d cases, with no race and no read of an unwritten word.\n", a100Target, len(ran), cases)
	return nil
}
