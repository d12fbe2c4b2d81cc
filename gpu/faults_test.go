package gpu_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/hearsay-sim/hearsay/gpu/internal/standin"
)

// oneJob is precise enough at once. As it might have been long, auto takes a GPU for it.
var oneJob = sweepOf("--graph er:n=60,degree=8 --graphs 1 --trials 100 --protocol pine=4 --precision 0.9 --max-trials 1e11")

// startUpLog returns what the driver sees of the check before a run.
func startUpLog(t *testing.T, config standin.Config) driverLog {
	t.Helper()
	return beforeLastUpload(hearsay(t, config, oneJob...).want(t, 0).log)
}

// beforeLastUpload leaves out the last batch.
func beforeLastUpload(log driverLog) driverLog {
	for !strings.HasPrefix(log[len(log)-1], "upload") {
		log = log[:len(log)-1]
	}
	return log[:len(log)-1]
}

func TestNoUsableGPU(t *testing.T) {
	failing := func(event string, result int) standin.Config {
		return standin.Config{Fault: standin.Fault{Event: event, Result: result}}
	}
	for cause, c := range map[string]struct {
		config standin.Config
		// listed is whether the driver gets as far as showing a GPU, of which auto must then speak.
		listed bool
	}{
		"finds no GPU":                             {standin.Config{Devices: standin.None}, false},
		"supports CUDA 11.4":                       {standin.Config{Version: 11040}, false},
		"toolkit's stub":                           {failing("cuInit", 34), false},
		"Multi-Process Service":                    {failing("cuInit", 805), false},
		"error 12345: the driver has no text":      {failing("cuInit", 12345), false},
		"has no licence":                           {failing("cuDevicePrimaryCtxRetain", 102), true},
		"may be Prohibited":                        {failing("cuDevicePrimaryCtxRetain", 999), true},
		"error 719: the stand-in's launch failure": {failing("kernel", 0), true},
		"too old for the kernels":                  {standin.Config{PTX: 75}, true},
		"says \"Unsupported .version":              {standin.Config{PTX: 75}, true},
		"capability 7.0":                           {standin.Config{Capability: 61}, true},
		"no more memory":                           {standin.Config{Memory: 1000}, true},
	} {
		t.Run(cause, func(t *testing.T) {
			t.Parallel()
			if out := hearsay(t, c.config, with(oneJob, "--backend", "cuda")...).want(t, 2, cause, "--backend cpu"); out.stdout != "" {
				t.Errorf("printed %q", out.stdout)
			}
			auto := hearsay(t, c.config, oneJob...).want(t, 0)
			auto.wantResultsOf(t, oneJob)
			if c.listed {
				auto.want(t, 0, "using the CPU", cause)
			}
		})
	}
}

func TestASlurmJobUsesOnlyItsOwnGPUs(t *testing.T) {
	t.Parallel()
	inJob := func(env []string, args ...string) outcome {
		config := standin.Config{Log: filepath.Join(t.TempDir(), "log")}
		out := hearsayWith(t, slices.Concat(standin.Env(t, config), []string{"SLURM_JOB_ID=55"}, env), args...)
		out.log = readLog(t, config.Log)
		return out
	}
	auto := inJob(nil, oneJob...).want(t, 0)
	auto.wantResultsOf(t, oneJob)
	cuda := inJob(nil, with(oneJob, "--backend", "cuda")...).want(t, 2, "job 55 was given no GPU")
	if len(auto.log)+len(cuda.log) > 0 {
		t.Errorf("a job without GPUs called the driver: %q and %q", auto.log, cuda.log)
	}
	for _, given := range []string{"CUDA_VISIBLE_DEVICES=0", "SLURM_JOB_GPUS=3", "SLURM_STEP_GPUS=3"} {
		if out := inJob([]string{given}, "devices").want(t, 0); !strings.Contains(out.stdout, "GPU 0") {
			t.Errorf("with %s:\n%s", given, out.stdout)
		}
	}
}

func TestAutoLeavesAShortSweepToTheCPU(t *testing.T) {
	t.Parallel()
	sweep := sweepOf("--graph er:n=60,degree=8 --protocol pine=4")
	out := hearsay(t, standin.Config{}, sweep...).want(t, 0, "before a GPU would have started", "--backend cuda")
	if out.wantResultsOf(t, sweep); out.log.count("open") > 0 {
		t.Errorf("the driver saw %q", out.log)
	}
}

func TestTheGPUCountsWithinTheMemory(t *testing.T) {
	t.Parallel()
	tight := with(oneJob, "--memory", "200MB")
	hearsay(t, standin.Config{}, with(tight, "--backend", "cuda")...).want(t, 0, "using CUDA", "MB more than --memory").wantResultsOf(t, oneJob)
	hearsayWith(t, append(standin.Env(t, standin.Config{}), "SLURM_MEM_PER_NODE=300"), with(tight, "--backend", "cuda")...).want(t, 2, "driver and buffers take")
	hearsay(t, standin.Config{}, tight...).want(t, 0, "using the CPU", "driver and buffers take").wantResultsOf(t, oneJob)
	hearsay(t, standin.Config{}, with(oneJob, "--memory", "800MB")...).want(t, 0, "using CUDA")

	submit := strings.Fields("submit --graph complete:n=5 --protocol flood --shards 1 --dry-run --memory 800MB --out")
	submit = append(submit, filepath.Join(t.TempDir(), "run"))
	noSlurm := []string{"PATH=" + t.TempDir()}
	hearsayWith(t, noSlurm, with(submit, "--gpus", "1")...).want(t, 0)
	hearsayWith(t, noSlurm, with(submit, "--gpus", "a100:2")...).want(t, 0, "each task asks for 1090 MB more")
}

func TestATinyGraphRunsOnTheGPU(t *testing.T) {
	t.Parallel()
	sweep := sweepOf("--graph complete:n=6 --protocol flood --trials 1")
	out := hearsay(t, standin.Config{}, with(sweep, "--backend", "cuda")...).want(t, 0, "using CUDA")
	if out.wantResultsOf(t, sweep); strings.Contains(out.stderr, "warning") {
		t.Errorf("it warned:\n%s", out.stderr)
	}
}

func TestNoLibrary(t *testing.T) {
	t.Parallel()
	// A file that cannot be loaded hides any real driver that the machine has.
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "libcuda.so.1"), nil, 0o644); err != nil {
		t.Fatal(err)
	}
	envs := [][]string{{"LD_LIBRARY_PATH=" + dir}}
	if _, err := os.Stat("/proc/driver/nvidia"); err != nil && strings.Contains(hearsayWith(t, nil, "devices").stdout, "No such file") {
		envs = append(envs, nil)
	}
	for _, env := range envs {
		hearsayWith(t, env, with(oneJob, "--backend", "cuda")...).want(t, 2, "libcuda.so.1", "install release 520")
		hearsayWith(t, env, oneJob...).want(t, 0).wantResultsOf(t, oneJob)
	}
}

func TestBadDeviceFlags(t *testing.T) {
	t.Parallel()
	for flags, want := range map[string]string{
		"--device 2":               "there is no GPU 2",
		"--device 0,x":             "as in --device 0,2",
		"--device=-1":              "as in --device 0,2",
		"--device 0 --backend cpu": "uses none",
	} {
		hearsay(t, standin.Config{Devices: 2}, with(oneJob, strings.Fields(flags)...)...).want(t, 2, want)
	}
	hearsay(t, standin.Config{Devices: standin.None}, with(oneJob, "--device", "0")...).want(t, 2, "finds no GPU")
	hearsay(t, standin.Config{}, "verify", "--device", "3").want(t, 2, "there is no GPU 3")
}

func TestOutOfMemory(t *testing.T) {
	t.Parallel()
	many := sweepOf(twoGraphs + "--trials 33 --protocol ff=1:8:1 --protocol pine=1:8:1")
	wantToCopeWith(t, 120_000, many, sweepOf("--graph ba:n=5000,m=4 --graphs 1 --trials 5 --protocol pine=4"))
}

// wantToCopeWith leaves a device so many bytes, which are too few for all of one sweep at once, and for any of a large one.
func wantToCopeWith(t *testing.T, bytes int, sweep, large []string) {
	t.Helper()
	taken := standin.Config{Memory: 1 << 30, Taken: 1<<30 - bytes}
	out := hearsay(t, taken, with(sweep, "--backend", "cuda")...).want(t, 0)
	if out.wantResultsOf(t, sweep); out.log.count("full 0") == 0 {
		t.Error("memory never ran out")
	}

	hearsay(t, taken, with(large, "--device", "0")...).want(t, 0, "too large for the GPU", "on the CPU").wantResultsOf(t, large)
	hearsay(t, taken, with(large, "--backend", "cuda")...).want(t, 1, "too large for the GPU", "--backend auto")
}

func TestFailedLaunch(t *testing.T) {
	t.Parallel()
	first := startUpLog(t, standin.Config{}).count("kernel 0")
	for _, event := range []string{"kernel", "cuLaunchKernel"} {
		one := standin.Config{Fault: standin.Fault{Event: event, At: first + 1}}
		hearsay(t, one, oneJob...).want(t, 0, "warning: GPU 0", "launch failure", "finishing on the CPU").wantResultsOf(t, oneJob)
		hearsay(t, one, with(oneJob, "--backend", "cuda")...).want(t, 1, "launch failure", "--backend auto")
	}
	two := standin.Config{Devices: 2, Fault: standin.Fault{Event: "kernel", At: first + 1, Devices: []int{0}}}
	hearsay(t, two, with(manyCalls, "--device", "0,1")...).want(t, 0, "warning: GPU 0", "the other GPUs").wantResultsOf(t, manyCalls)
}

func TestAnyDriverCallMayFail(t *testing.T) {
	t.Parallel()
	want := hearsayWith(t, nil, with(oneJob, "--backend", "cpu")...).want(t, 0).stdout
	for _, call := range strings.Fields(`cuDriverGetVersion cuDeviceGetCount cuDeviceGet cuDeviceGetName cuDeviceGetAttribute
		cuDeviceTotalMem_v2 cuDevicePrimaryCtxSetFlags_v2 cuDevicePrimaryCtxRetain cuCtxSetCurrent cuModuleLoadDataEx cuModuleGetFunction
		cuFuncSetAttribute cuMemGetInfo_v2 cuMemAlloc_v2 cuMemAllocHost_v2 cuMemcpyHtoDAsync_v2 cuMemcpyDtoHAsync_v2 cuMemsetD32Async
		cuStreamCreate cuStreamSynchronize cuLaunchKernel`) {
		out := hearsay(t, standin.Config{Fault: standin.Fault{Event: call}}, oneJob...).want(t, 0)
		if out.stdout != want || out.log.count("fault") != 1 || out.log.count("open") != out.log.count("close") {
			t.Errorf("with a failure of %s, the driver saw %q and the output is\n%s", call, out.log, out.stdout)
		}
	}
}

func TestWrongResult(t *testing.T) {
	t.Parallel()
	// A batch's tallies open with 32 unused words, then its first job's complete trials
	// and their hops, in 64 bits each. The one job's sums follow 22 words of counts by coverage. They
	// hold the messages from their word 12, and the counts by hop from word 20, in three words each.
	const completeHops, fullCoverage, messages, reachedAtHop1 = 34, 20, 22 + 12, 22 + 23
	first := startUpLog(t, standin.Config{}).count("result 0")
	for name, c := range map[string]struct {
		at, word int
		want     []string
	}{
		"first batch": {1, completeHops, []string{"its first batch", "--protocol pine"}},
		"spot check":  {first + 1, messages, []string{"er:n=60", "against the CPU", "trials 0 to 99"}},
		"audit":       {first + 1, reachedAtHop1, []string{"er:n=60", "do not add up"}},
		"coverage":    {first + 1, fullCoverage, []string{"er:n=60", "counted by coverage"}},
	} {
		for _, backend := range []string{"auto", "cuda"} {
			config := standin.Config{Fault: standin.Fault{Event: "result", At: c.at, Word: c.word}}
			dir := filepath.Join(t.TempDir(), "run")
			out := hearsay(t, config, with(oneJob, "--backend", backend, "--out", dir)...)
			out.want(t, 1, slices.Concat(c.want, []string{"wrong result", "hearsay verify"})...)
			if strings.Contains(out.stdout, "pine") {
				t.Errorf("%s: printed a wrong result:\n%s", name, out.stdout)
			}
			// Resuming shows that nothing wrong was stored.
			hearsayWith(t, nil, with(oneJob, "--backend", "cpu", "--out", dir)...).want(t, 0).wantResultsOf(t, oneJob)
		}
	}
}
