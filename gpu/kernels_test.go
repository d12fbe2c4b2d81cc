//go:build cuda && cgo && linux

package gpu_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/hearsay-sim/hearsay/cpu"
	"github.com/hearsay-sim/hearsay/gpu"
	"github.com/hearsay-sim/hearsay/gpu/internal/launch"
	"github.com/hearsay-sim/hearsay/gpu/internal/standin"
	"github.com/hearsay-sim/hearsay/internal/crosscheck"
	"github.com/hearsay-sim/hearsay/kernels"
)

// underStandIn returns a device in a process that has loaded the stand-in. Any
// other process runs the test again in one that has, and gets nil and its log.
func underStandIn(t *testing.T, config standin.Config) (*gpu.Device, driverLog) {
	t.Helper()
	if os.Getenv("HEARSAY_STANDIN_LOG") == "" {
		t.Parallel()
		config.Log = t.TempDir() + "/log"
		child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+strings.ReplaceAll(t.Name(), "/", "$/^")+"$")
		child.Env = append(outsideSlurm(), standin.Env(t, config)...)
		if out, err := child.CombinedOutput(); err != nil || strings.Contains(string(out), standin.Complaint) {
			t.Fatalf("%v\n%s", err, out)
		}
		log := readLog(t, config.Log)
		if log.count("close 0") != 1 {
			t.Fatal("the test did not open and close the device")
		}
		return nil, log
	}
	infos, err := gpu.List()
	if err != nil {
		t.Fatal(err)
	}
	device, err := gpu.Open(infos[0])
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := device.Close(); err != nil {
			t.Error(err)
		}
	})
	return device, nil
}

func jobsFor(t *testing.T, shape crosscheck.Shape, settings []kernels.Setting, trials int) []kernels.Job {
	t.Helper()
	jobs, err := crosscheck.Jobs(shape, settings, 7, trials)
	if err != nil {
		t.Fatal(err)
	}
	return jobs
}

func compare(t *testing.T, backend, reference kernels.Backend, jobs []kernels.Job, describe func(i int) string) {
	t.Helper()
	want, err := reference.Run(t.Context(), jobs)
	if err != nil {
		t.Fatal(err)
	}
	got, err := backend.Run(t.Context(), jobs)
	if err != nil {
		t.Fatal(err)
	}
	for i := range jobs {
		if diff := got[i].Diff(want[i]); diff != "" {
			t.Fatalf("%s: %s", describe(i), diff)
		}
	}
	summaries, err := backend.(kernels.Summariser).Summarise(t.Context(), jobs)
	if err != nil {
		t.Fatal(err)
	}
	for i, job := range jobs {
		if diff := summaries[i].Diff(job.Summary(want[i])); diff != "" {
			t.Fatalf("%s, added up: %s", describe(i), diff)
		}
	}
}

func host(t *testing.T) kernels.Backend {
	t.Helper()
	backend, err := cpu.New(cpu.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return backend
}

func every(step, from int) []kernels.Setting {
	return crosscheck.Every(crosscheck.Settings(), step, from)
}

func TestKernelsEqualTheTwinUnderSanitisers(t *testing.T) {
	const orders = 3
	// 63 is the last degree of a light node, and 64 the first of a hub.
	shapes := []crosscheck.Shape{crosscheck.Path(2), crosscheck.Star(63), crosscheck.Hub(64), crosscheck.Tangle(150, 1)}
	for order := range orders {
		t.Run(fmt.Sprint("order", order), func(t *testing.T) {
			device, log := underStandIn(t, standin.Config{Sanitise: true, Order: order})
			if device == nil {
				log.wantEveryKernel(t, launch.Hops)
				return
			}
			for i, shape := range shapes {
				settings := every(orders, order+i)
				for _, backend := range []kernels.Backend{device, device.InGlobalMemory()} {
					compare(t, backend, kernels.Twin{}, jobsFor(t, shape, settings, 33), func(i int) string {
						return shape.Name + " " + crosscheck.Describe(settings[i])
					})
				}
			}
		})
	}
}

// A hop visits only marked slices. The lattice is seated in patches, and a slice of the
// tangle has more to mark than a warp has threads.
func TestHopsThatPassSlicesBy(t *testing.T) {
	device, _ := underStandIn(t, standin.Config{})
	if device == nil {
		return
	}
	for i, shape := range []crosscheck.Shape{crosscheck.Lattice(20), crosscheck.Tangle(1600, 1)} {
		settings := every(7, i)
		for _, backend := range []kernels.Backend{device, device.InGlobalMemory()} {
			compare(t, backend, host(t), jobsFor(t, shape, settings, 2), func(i int) string {
				return shape.Name + " " + crosscheck.Describe(settings[i])
			})
		}
	}
}

func TestOneCallMixesGraphsAndPartsOfReplicas(t *testing.T) {
	device, log := underStandIn(t, standin.Config{})
	if device == nil {
		if launches := log.count("kernel 0 resident"); launches > 2*12 {
			t.Errorf("%d launches; want one for each kernel and block size", launches)
		}
		return
	}
	var jobs []kernels.Job
	for seed := range 12 {
		for _, job := range jobsFor(t, crosscheck.Tangle(20+30*seed, uint64(seed)), every(29, seed), 200) {
			job.First = int64(seed % 6 * kernels.GroupSize)
			job.Trials = min(200-int(job.First), 1+9*seed)
			jobs = append(jobs, job)
		}
	}
	for _, backend := range []kernels.Backend{device, device.InGlobalMemory()} {
		compare(t, backend, host(t), jobs, func(i int) string { return fmt.Sprint("job ", i) })
	}
}

func TestGraphsPastSharedMemory(t *testing.T) {
	// The memory holds the state of only some of a job's groups at once.
	device, log := underStandIn(t, standin.Config{Memory: 16 << 20})
	if device == nil {
		if log.count("kernel 0 stepped_open") == 0 || log.count("kernel 0 stepped_picks") == 0 {
			t.Error("the graphs fitted shared memory")
		}
		return
	}
	settings := every(17, 3)
	jobs := append(jobsFor(t, crosscheck.Tangle(15000, 3), settings, 33), jobsFor(t, crosscheck.Tangle(15000, 4), every(1000, 14), 300)...)
	compare(t, device, host(t), jobs, func(i int) string { return fmt.Sprint("job ", i) })
}

func TestLastGroupsOfTheLargestReplica(t *testing.T) {
	device, _ := underStandIn(t, standin.Config{})
	if device == nil {
		return
	}
	jobs := jobsFor(t, crosscheck.Hub(70), every(13, 1), 1)
	replica, err := kernels.NewReplica(jobs[0].Plan.Network, 1, 2, kernels.MaxTrials, 5)
	if err != nil {
		t.Fatal(err)
	}
	for i := range jobs {
		jobs[i].Replica, jobs[i].First, jobs[i].Trials = replica, kernels.MaxTrials-64, 64
	}
	compare(t, device, kernels.Twin{}, jobs, func(i int) string { return fmt.Sprint("job ", i) })
}

func TestLongJobsAreCutIntoShortLaunches(t *testing.T) {
	device, log := underStandIn(t, standin.Config{})
	if device == nil {
		if launches := log.count("kernel 0 resident_open"); launches < 2 {
			t.Errorf("%d launches; want several", launches)
		}
		return
	}
	// The estimate of a long path's cost is high, though few of its hops happen here.
	pe, err := kernels.Lookup("pe")
	if err != nil {
		t.Fatal(err)
	}
	jobs := jobsFor(t, crosscheck.Path(1000), []kernels.Setting{kernels.NewSetting(pe, 0.5)}, 2001)
	compare(t, device, host(t), jobs, func(int) string { return "path" })
}

func TestCopiesLongerThanThePinnedBuffer(t *testing.T) {
	device, log := underStandIn(t, standin.Config{})
	if device == nil {
		if launches := log.count("kernel 0"); log.count("upload 0") <= launches || log.count("result 0") <= launches {
			t.Errorf("%d launches, %d uploads and %d downloads; want copies in parts", launches, log.count("upload 0"), log.count("result 0"))
		}
		return
	}
	// Each job has a table of arcs to send, and a row of counts by hop to fetch.
	rule, err := kernels.ParseRule("faint=edge:c/du")
	if err != nil {
		t.Fatal(err)
	}
	var settings []kernels.Setting
	for i := range 330 {
		settings = append(settings, kernels.NewSetting(rule, 0.001*float64(i)))
		settings[i].FloodHops = 0
	}
	jobs := jobsFor(t, crosscheck.Star(1700), settings, 1)
	got, err := device.Run(t.Context(), jobs)
	if err != nil {
		t.Fatal(err)
	}
	want, err := host(t).Run(t.Context(), jobs)
	if err != nil {
		t.Fatal(err)
	}
	for i := range jobs {
		if diff := got[i].Diff(want[i]); diff != "" {
			t.Fatalf("job %d: %s", i, diff)
		}
	}
}

func TestMemoryRunsOut(t *testing.T) {
	for name, config := range map[string]standin.Config{
		"known":      {Memory: 150_000},
		"unexpected": {Memory: 1 << 30, Taken: 1<<30 - 100_000},
	} {
		t.Run(name, func(t *testing.T) {
			device, log := underStandIn(t, config)
			if device == nil {
				if log.count("result 0") < 8 || log.count("full 0") == 0 {
					t.Errorf("%d batches and %d refusals; want many and some", log.count("result 0"), log.count("full 0"))
				}
				return
			}
			settings := every(5, 0)
			if _, err := device.Run(t.Context(), jobsFor(t, crosscheck.Hub(20000), settings[:1], 1)); !errors.Is(err, gpu.ErrTooLarge) {
				t.Fatalf("a graph larger than the memory gave %v", err)
			}
			for _, backend := range []kernels.Backend{device, device.InGlobalMemory()} {
				compare(t, backend, host(t), jobsFor(t, crosscheck.Tangle(300, 2), settings, 65), func(i int) string {
					return crosscheck.Describe(settings[i])
				})
			}
		})
	}
}

func TestRunStopsAndRefuses(t *testing.T) {
	device, _ := underStandIn(t, standin.Config{})
	if device == nil {
		return
	}
	jobs := jobsFor(t, crosscheck.Path(5), every(50, 0), 3)
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := device.Run(ended, jobs); !errors.Is(err, context.Canceled) {
		t.Errorf("an ended context gave %v", err)
	}
	if _, err := device.Run(t.Context(), []kernels.Job{{}}); err == nil {
		t.Error("an empty job ran")
	}
	compare(t, device, kernels.Twin{}, jobs, func(int) string { return "after the errors" })
	if err := device.Close(); err != nil {
		t.Fatal(err)
	}
	if _, err := device.Run(t.Context(), jobs); err == nil {
		t.Error("a closed device ran a job")
	}
}
