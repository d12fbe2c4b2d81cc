package gpu_test

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hearsay-sim/hearsay/gpu/internal/launch"
	"github.com/hearsay-sim/hearsay/gpu/internal/standin"
)

// These tests run the real binary, through gorgonia.org/cu and cgo, on the stand-in driver.

// An outcome is how a run of hearsay ended.
type outcome struct {
	stdout, stderr string
	status         int
	log            driverLog
}

func hearsay(t *testing.T, config standin.Config, args ...string) outcome {
	t.Helper()
	config.Log = filepath.Join(t.TempDir(), "log")
	out := hearsayWith(t, standin.Env(t, config), args...)
	out.log = readLog(t, config.Log)
	return out
}

func hearsayWith(t *testing.T, env []string, args ...string) outcome {
	t.Helper()
	var stdout, stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), standin.Binary(t), args...)
	cmd.Env, cmd.Stdout, cmd.Stderr = append(outsideSlurm(), env...), &stdout, &stderr
	if err := cmd.Run(); err != nil && !errors.As(err, new(*exec.ExitError)) {
		t.Fatal(err)
	}
	if strings.Contains(stderr.String(), standin.Complaint) || strings.Contains(stderr.String(), "goroutine ") {
		t.Fatalf("hearsay %q misused the driver or crashed:\n%s", args, &stderr)
	}
	return outcome{stdout: stdout.String(), stderr: stderr.String(), status: cmd.ProcessState.ExitCode()}
}

// outsideSlurm returns the environment, less what would hide or show a cluster's GPUs.
func outsideSlurm() []string {
	return slices.DeleteFunc(os.Environ(), func(entry string) bool {
		return strings.HasPrefix(entry, "SLURM_") || strings.HasPrefix(entry, "CUDA_VISIBLE_DEVICES=")
	})
}

func (o outcome) want(t *testing.T, status int, notes ...string) outcome {
	t.Helper()
	if o.status != status || slices.ContainsFunc(notes, func(note string) bool { return !strings.Contains(o.stderr, note) }) {
		t.Fatalf("exit status %d; want %d and %q on standard error, which has:\n%s", o.status, status, notes, o.stderr)
	}
	return o
}

// wantResultsOf checks the output against the CPU's for the same sweep.
func (o outcome) wantResultsOf(t *testing.T, sweep []string) {
	t.Helper()
	want := hearsayWith(t, nil, with(sweep, "--backend", "cpu")...).want(t, 0).stdout
	if o.stdout != want || strings.Count(want, "\n") < 2 {
		t.Fatalf("the output differs from the CPU's:\n%s\nwant:\n%s", o.stdout, want)
	}
}

func with(args []string, more ...string) []string { return slices.Concat(args, more) }

func sweepOf(flags string) []string { return strings.Fields("sweep --format csv --seed 3 " + flags) }

const (
	everyProtocol = `--protocol flood --protocol ff=2,4.5 --protocol pe=0.6 --protocol pisb=4 --protocol pine=4 --protocol pb=0.7
		--protocol balanced=3 --rule both=edge:c/min(du,dv) --protocol both=2 --rule near=edge:c/sqrt(dv) --protocol near=1
		--rule crowd=relay:c/mean_du --protocol crowd=9 --rule root=fanout:c*sqrt(du) --protocol root=1 `
	// The second graph has hubs.
	twoGraphs = "--graph rgg:n=70,degree=12 --graph ba:n=200,m=12 --graphs 2 "
	// noShared leaves room for no graph in shared memory.
	noShared = 256
)

func TestCSVIsTheCPUs(t *testing.T) {
	for name, flags := range map[string]string{
		"faults":  twoGraphs + "--trials 33 --loss 0,0.2 --crash 0,0.1",
		"options": "--graph ba:n=200,m=12 --graphs 1 --trials 31 --flood-hops 0,1,3 --ttl 2,9 --silent 0.2 --loss 0.5 --repeats 2",
		"source":  "--graph er:n=40,degree=6 --graphs 1 --trials 513 --source 7",
		"one":     twoGraphs + "--trials 1",
	} {
		for layout, shared := range map[string]int{"resident": 0, "stepped": noShared} {
			t.Run(name+"/"+layout, func(t *testing.T) {
				t.Parallel()
				sweep := sweepOf(everyProtocol + flags)
				out := hearsay(t, standin.Config{Shared: shared}, with(sweep, "--backend", "cuda")...).want(t, 0, "using CUDA on GPU 0")
				out.wantResultsOf(t, sweep)
				atStart := startUpLog(t, standin.Config{Shared: shared}).count("kernel 0 resident")
				if resident := out.log.count("kernel 0 resident"); (resident > atStart+1) != (layout == "resident") || out.log.count("close 0") != 1 {
					t.Errorf("%d resident launches, and %d closes", resident, out.log.count("close 0"))
				}
			})
		}
	}
}

func TestPerNodeCountsAreTheCPUs(t *testing.T) {
	t.Parallel()
	wantCountsByNodeOfTheCPU(t, sweepOf("--graph ba:n=200,m=12 --graphs 1 --protocol ff=2 --trials 100 --crash 0.1 --flood-hops 2 --ttl 4"), 200)
}

func wantCountsByNodeOfTheCPU(t *testing.T, sweep []string, nodes int) {
	t.Helper()
	var files [2]string
	for i, backend := range []string{"cpu", "cuda"} {
		path := filepath.Join(t.TempDir(), "nodes.csv")
		hearsay(t, standin.Config{Sanitise: true}, with(sweep, "--backend", backend, "--per-node", path)...).want(t, 0)
		files[i] = readFile(t, path)
	}
	if files[0] != files[1] || strings.Count(files[0], "\n") != 1+nodes {
		t.Errorf("the GPU's file is\n%s\nand the CPU's\n%s", files[1], files[0])
	}
}

func TestAPointOnAGraphCostsFewBytes(t *testing.T) {
	t.Parallel()
	const points, graphs = 30, 8
	sweep := sweepOf("--graph er:n=300,degree=14 --graphs 8 --trials 1 --protocol pine=6.1:9:0.1")
	atStart := len(startUpLog(t, standin.Config{}))
	bytesEach := func(flags ...string) int {
		out := hearsay(t, standin.Config{}, with(sweep, with(flags, "--backend", "cuda")...)...).want(t, 0)
		out.wantResultsOf(t, sweep)
		return out.log[atStart:].bytes("result 0") / (points * graphs)
	}
	// Only a folder asks for the counts by coverage.
	plain, inFolder := bytesEach(), bytesEach("--out", filepath.Join(t.TempDir(), "run"))
	if plain < 80 || inFolder < plain+80 || inFolder > 512 {
		t.Errorf("%d bytes came back for each, and %d with a folder", plain, inFolder)
	}
}

// manyCalls has more points than one call takes.
var manyCalls = sweepOf("--graph er:n=12,degree=5 --graphs 90 --trials 3 --protocol pe=0.01:0.99:0.01")

func TestTwoDevices(t *testing.T) {
	t.Parallel()
	both := hearsay(t, standin.Config{Devices: 2}, with(manyCalls, "--backend", "cuda")...).want(t, 0, "GPU 0", "GPU 1")
	both.wantResultsOf(t, manyCalls)
	if first := startUpLog(t, standin.Config{}).count("result 0"); both.log.count("result 0") <= first || both.log.count("result 1") <= first {
		t.Errorf("the devices ran %d and %d batches, of which %d check them", both.log.count("result 0"), both.log.count("result 1"), first)
	}

	second := hearsay(t, standin.Config{Devices: 2}, with(oneJob, "--device", "1")...).want(t, 0, "GPU 1")
	if second.wantResultsOf(t, oneJob); second.log.count("open 0") > 0 {
		t.Error("--device 1 opened GPU 0")
	}
}

func TestVerify(t *testing.T) {
	t.Parallel()
	out := hearsay(t, standin.Config{}, "verify").want(t, 0)
	out.log.wantEveryKernel(t, launch.Hops)
	out.log.wantEveryKernel(t, launch.Timed)
	for _, name := range []string{"portable", "cuda 0, shared memory", "cuda 0, global memory", "cuda 0, short launches"} {
		if _, rest, _ := strings.Cut(out.stdout, "\n"+name); len(rest) == 0 || strings.Fields(rest)[1] != "identical" {
			t.Errorf("%s did not pass:\n%s", name, out.stdout)
		}
	}
}

func TestInterruptEndsALongRun(t *testing.T) {
	t.Parallel()
	config := standin.Config{Log: filepath.Join(t.TempDir(), "log")}
	first := startUpLog(t, standin.Config{}).count("result 0")
	cmd := exec.CommandContext(t.Context(), standin.Binary(t), sweepOf("--graph er:n=200,degree=12 --graphs 1 --protocol flood --trials 10000000000")...)
	cmd.Env = append(outsideSlurm(), standin.Env(t, config)...)
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	for deadline := time.Now().Add(time.Minute); readLog(t, config.Log).count("result 0") <= first; time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("no batch ended in a minute")
		}
	}
	if err := cmd.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != 130 || readLog(t, config.Log).count("close 0") != 1 {
		t.Errorf("ended with %v; want status 130, and the device released", err)
	}
}

func TestDevices(t *testing.T) {
	t.Parallel()
	for want, config := range map[string]standin.Config{
		"GPU 1  stand-in, not a GPU, compute capability 8.0, 2 multiprocessors, 1.0 GiB, driver for CUDA 12.4\n": {Devices: 2},
		"not usable: the kernels need compute capability 7.0":                                                    {Capability: 61},
		"GPU    none: ": {Devices: standin.None},
	} {
		if out := hearsay(t, config, "devices").want(t, 0); !strings.Contains(out.stdout, want) || out.log.count("open") > 0 {
			t.Errorf("want %q, and no context made; got\n%s", want, out.stdout)
		}
	}
}

func TestOnlyAGPURunTouchesTheDriver(t *testing.T) {
	t.Parallel()
	for _, args := range [][]string{{"--help"}, with(oneJob, "--backend", "cpu")} {
		if out := hearsay(t, standin.Config{}, args...).want(t, 0); len(out.log) > 0 {
			t.Errorf("hearsay %q called the driver: %q", args, out.log)
		}
	}
}
