package main

import (
	"context"
	"fmt"

	"github.com/hearsay-sim/hearsay/gpu/internal/launch"
	"github.com/hearsay-sim/hearsay/kernels"
)

// replaySums is replay with the device adding up.
func (p programs) replaySums(jobs []kernels.Job, observe observer) error {
	queue, err := launch.NewSummaryQueue(jobs, a100)
	if err != nil {
		return err
	}
	if err := p.drain(queue, observe); err != nil {
		return err
	}
	want, err := kernels.Summarise(context.Background(), kernels.Twin{}, jobs)
	if err != nil {
		return err
	}
	for i, got := range queue.Summaries {
		if diff := got.Diff(want[i]); diff != "" {
			return fmt.Errorf("the sums of the machine code, as interpreted, differ from the twin's in job %d: %s", i, diff)
		}
	}
	return nil
}

// replaySumCases checks the kernel that adds up, with every protocol and option.
func (p programs) replaySumCases() error {
	jobs, err := checkedJobs(7, 0)
	if err != nil {
		return err
	}
	if err := p.replaySums(jobs, ignore); err != nil {
		return err
	}
	fmt.Printf("So does that of %s, in %d cases.\n", launch.AddUp, len(jobs))
	return nil
}
