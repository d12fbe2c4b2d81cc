package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/hearsay-sim/hearsay/gpu/internal/launch"
	"github.com/hearsay-sim/hearsay/gpu/internal/sass"
	"github.com/hearsay-sim/hearsay/internal/crosscheck"
	"github.com/hearsay-sim/hearsay/internal/timed"
)

// replayTimed is replay for timed jobs.
func (p programs) replayTimed(jobs []timed.Job, limits launch.Limits, observe observer) error {
	queue, err := launch.NewTimedQueue(jobs, limits)
	if err != nil {
		return err
	}
	if err := p.drain(queue, observe); err != nil {
		return err
	}
	want, err := timed.Twin{}.RunTimed(context.Background(), jobs)
	if err != nil {
		return err
	}
	for i, got := range queue.Tallies {
		if diff := got.Diff(want[i]); diff != "" {
			return fmt.Errorf("the machine code, as interpreted, differs from the twin in job %d: %s", i, diff)
		}
	}
	return nil
}

// timedWays returns limits under which jobs run in shared memory, in global memory, and in short launches.
func timedWays() []launch.Limits {
	ways := bothLayouts()
	short := a100
	short.ShortLaunches = true
	return append(ways, short)
}

// replayTimedCases is replayCases for the timed module.
func (p programs) replayTimedCases() error {
	ran, cases := map[string]bool{}, 0
	note := func(call launch.Call, _ []sass.Trace) { ran[call.Entry] = true }
	for i, limits := range timedWays() {
		limits.TimedBlocks = 2 // so that a block has several trials of a longer job
		scenes := slices.Concat(crosscheck.TimedStartUp(), crosscheck.Mixtures(45, 40, 2, uint64(i)), crosscheck.Every(crosscheck.EachChange(1), 3, i))
		if !limits.ShortLaunches {
			scenes = append(scenes, crosscheck.Extremes(1)...)
		}
		for _, scene := range scenes {
			if err := p.replayTimed([]timed.Job{scene.Job()}, limits, note); err != nil {
				return fmt.Errorf("%v: %w", scene, err)
			}
		}
		cases += len(scenes)
	}
	if len(ran) != len(launch.Timed.Entries) {
		return fmt.Errorf("the cases ran only %d of %d timed kernels", len(ran), len(launch.Timed.Entries))
	}
	fmt.Printf("The %s machine code of all %d timed kernels, interpreted, equals the timed twin in %d cases, with no race and no read of an unwritten word.\n",
		a100Target, len(ran), cases)
	return nil
}
