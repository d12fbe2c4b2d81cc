package backends

import (
	"context"
	"fmt"
	"sync"

	"github.com/hearsay-sim/hearsay/cpu"
	"github.com/hearsay-sim/hearsay/gpu"
	"github.com/hearsay-sim/hearsay/internal/crosscheck"
	"github.com/hearsay-sim/hearsay/kernels"
)

// An engine has kernels of its own, which a device loads and checks when they are first wanted.
type engine int

const (
	inHops engine = iota
	inTime
)

// startUpChecks returns each engine's check of a device, which runs only once.
// It takes a few trials through every kernel and every kind of draw.
func startUpChecks(d *gpu.Device) map[engine]func() error {
	once := func(check func(context.Context, *gpu.Device, kernels.Backend) error) func() error {
		return sync.OnceValue(func() error {
			// The run's own CPU back end has the memory for the user's graphs, which may be smaller.
			host, err := cpu.New(cpu.Options{Threads: 1})
			if err != nil {
				return err
			}
			return check(context.Background(), d, host)
		})
	}
	return map[engine]func() error{inHops: once(checkHops), inTime: once(checkTimed)}
}

func checkHops(ctx context.Context, d *gpu.Device, host kernels.Backend) error {
	cases, err := crosscheck.StartUp()
	if err != nil {
		return err
	}
	jobs := crosscheck.JobsOf(cases)
	return firstMismatch(d, func(job int) string { return cases[job].Name },
		func() (int, string, error) { return tallyCalls.compare(ctx, d, host, jobs) },
		func() (int, string, error) { return summaryCalls.compare(ctx, d, host, jobs) },
		func() (int, string, error) { return tallyCalls.compare(ctx, d.InGlobalMemory(), host, jobs) },
	)
}

func checkTimed(ctx context.Context, d *gpu.Device, host kernels.Backend) error {
	scenes := crosscheck.TimedStartUp()
	jobs := crosscheck.TimedJobs(scenes)
	return firstMismatch(d, func(job int) string { return fmt.Sprint(scenes[job]) },
		func() (int, string, error) { return timedCalls.compare(ctx, d, host, jobs) },
		func() (int, string, error) { return timedCalls.compare(ctx, d.InShortLaunches(), host, jobs) },
		func() (int, string, error) { return timedCalls.compare(ctx, d.InGlobalMemory(), host, jobs) },
	)
}

func firstMismatch(d *gpu.Device, name func(job int) string, comparisons ...func() (job int, diff string, err error)) error {
	for _, compare := range comparisons {
		job, diff, err := compare()
		if err != nil {
			return err
		}
		if diff != "" {
			return &mismatch{device: d.String(), where: "its first batch, " + name(job), fault: "against the CPU, " + diff, job: noJob}
		}
	}
	return nil
}
