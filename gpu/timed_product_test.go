package gpu_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/hearsay-sim/hearsay/gpu/internal/standin"
)

const (
	timedRules     = "--protocol flood --protocol ff=2.5 --protocol pine=3 --protocol pb=0.7 --rule both=edge:c/min(du,dv) --protocol both=2 "
	timedProtocols = `--protocol gossipsub:d=3,heartbeat=120ms --protocol geth --protocol memberlist --protocol push --protocol pull
		--protocol pushpull --protocol rumour:feedback=0,1 `
	smallGraph = "--graph ba:n=40,m=3 --graphs 1 "
)

// oneTimedJob is like oneJob, and small enough to be its own spot check.
var oneTimedJob = sweepOf(smallGraph + "--trials 8 --protocol pine=1 --wait uniform(0ms,9ms) --precision 0.99 --max-trials 1e9")

func TestTimedCSVIsTheCPUsUnderSanitisers(t *testing.T) {
	for name, c := range map[string]struct {
		flags  string
		config standin.Config
	}{
		"hubs": {timedRules + timedProtocols + "--graph ba:n=280,m=12 --graphs 2 --trials 3 --delay uniform(10ms,150ms) --wait 0ms,exponential(20ms)",
			standin.Config{Order: 1}},
		"faults": {timedRules + timedProtocols + smallGraph + "--trials 33 --jitter lognormal(5ms,0.5) --loss 0.2 --crash 0.1 --silent 0.1 --repeats 2 --ttl 5 --deadline 8s",
			standin.Config{Order: 2, Shared: timedBoardOnly}},
		"directed": {timedRules + timedProtocols + `--graph kout:n=50,k=4 --directed --graphs 2 --trials 5 --delay 1ms*du --link-loss 1/(1+du) --node-crash 0.3/du
			--node-silent 0.2/du --sources 1,3 --quorum 0.8 --size 4KiB --uplink 1Mbit --deadline 9s`, standin.Config{Order: 3}},
		"rules": {timedRules + smallGraph + `--trials 2 --wait choice(0ms,50ms) --skip none,sender,known --cancel 1,3 --rescue 40ms --rounds 2 --period 30ms
			--repair 300ms --flood-hops 0,2 --deadline 2s`, standin.Config{Order: 4, Shared: timedBoardOnly}},
		"mesh":   {smallGraph + "--protocol gossipsub:flood_publish=0,1 --mesh du+dv>12 --size 128KiB --uplink 20Mbit --trials 31", standin.Config{Order: 5}},
		"source": {"--graph complete:n=5 --protocol flood --protocol pushpull --delay 5ms --trials 513 --source 2", standin.Config{Order: 6}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			sweep := sweepOf(c.flags)
			c.config.Sanitise = true
			out := hearsay(t, c.config, with(sweep, "--backend", "cuda")...).want(t, 0, "using CUDA on GPU 0")
			if out.wantResultsOf(t, sweep); strings.Contains(out.stderr, "on the CPU") {
				t.Errorf("the CPU ran some:\n%s", out.stderr)
			}
			if out.log.count("kernel 0 timed") <= timedStartUpLog(t, c.config).count("kernel 0 timed") {
				t.Error("no kernel ran but to check the device")
			}
		})
	}
}

// timedBoardOnly leaves no room in shared memory for the state of a timed trial.
const timedBoardOnly = 3200

func timedStartUpLog(t *testing.T, config standin.Config) driverLog {
	t.Helper()
	config.Sanitise = false
	return beforeLastUpload(hearsay(t, config, with(oneTimedJob, "--backend", "cuda")...).want(t, 0).log)
}

func TestTimedCountsByNodeAreTheCPUs(t *testing.T) {
	t.Parallel()
	for _, protocol := range []string{"pine=3", "gossipsub:d=3"} {
		wantCountsByNodeOfTheCPU(t, sweepOf(smallGraph+"--trials 35 --crash 0.1 --loss 0.1 --wait exponential(9ms) --protocol "+protocol), 40)
	}
}

func TestEachEnginesKernelsLoadOnFirstUse(t *testing.T) {
	t.Parallel()
	both := sweepOf(smallGraph + "--trials 3 --protocol flood --protocol geth")
	for _, c := range []struct {
		sweep       []string
		hops, timed int
	}{{oneJob, 1, 0}, {oneTimedJob, 0, 1}, {both, 1, 1}} {
		out := hearsay(t, standin.Config{}, with(c.sweep, "--backend", "cuda")...).want(t, 0)
		out.wantResultsOf(t, c.sweep)
		if timed := out.log.count("load 0 timed"); timed != c.timed || out.log.count("load 0")-timed != c.hops {
			t.Errorf("%q loaded %d modules, of which %d are timed", c.sweep, out.log.count("load 0"), timed)
		}
	}

	// The second module may be the one that fails.
	failing := standin.Config{Fault: standin.Fault{Event: "cuModuleLoadDataEx", At: 2}}
	hearsay(t, failing, with(both, "--device", "0")...).want(t, 0, "warning: GPU 0", "finishing on the CPU").wantResultsOf(t, both)
	hearsay(t, failing, with(both, "--backend", "cuda")...).want(t, 1, "cuModuleLoadDataEx", "--backend auto")
}

func TestTimedTrialsOnTwoDevices(t *testing.T) {
	t.Parallel()
	sweep := sweepOf("--graph er:n=12,degree=5 --graphs 42 --trials 1 --protocol ff=2 --protocol flood --delay 1ms:50ms:1ms")
	start := timedStartUpLog(t, standin.Config{})
	both := hearsay(t, standin.Config{Devices: 2, Order: 8, Sanitise: true}, with(sweep, "--backend", "cuda")...).want(t, 0, "GPU 0", "GPU 1")
	both.wantResultsOf(t, sweep)
	if first := start.count("kernel 0"); both.log.count("kernel 0") <= first || both.log.count("kernel 1") <= first {
		t.Errorf("the devices had %d and %d launches, of which %d check them", both.log.count("kernel 0"), both.log.count("kernel 1"), first)
	}

	fault := standin.Fault{Event: "kernel", At: start.count("kernel 0") + 1, Devices: []int{0}}
	hearsay(t, standin.Config{Devices: 2, Fault: fault}, with(oneTimedJob, "--device", "0,1")...).
		want(t, 0, "warning: GPU 0", "the other GPUs").wantResultsOf(t, oneTimedJob)
	hearsay(t, standin.Config{Fault: fault}, oneTimedJob...).want(t, 0, "finishing on the CPU").wantResultsOf(t, oneTimedJob)
}

func TestAHugeCompleteGraphIsLeftToTheCPU(t *testing.T) {
	t.Parallel()
	sweep := sweepOf("--graph complete:n=2000 --graph complete:n=9 --protocol memberlist:mult=1,nodes=1 --loss 0.9 --trials 3")
	for _, choice := range [][]string{{"--backend", "cuda"}, {"--precision", "0.99", "--max-trials", "1e9"}} {
		out := hearsay(t, standin.Config{}, with(sweep, choice...)...).want(t, 0, "using CUDA", "large complete graph run on the CPU")
		if choice[0] == "--backend" {
			out.wantResultsOf(t, sweep)
		}
	}
}

func TestTimedTrialsWithLittleMemory(t *testing.T) {
	t.Parallel()
	many := sweepOf("--graph ba:n=100,m=4 --graphs 3 --trials 9 --protocol geth:push=0.5,1,2")
	wantToCopeWith(t, 900_000, many, sweepOf("--graph ba:n=9000,m=4 --graphs 1 --trials 2 --protocol geth"))
}

func TestWrongTimedResult(t *testing.T) {
	t.Parallel()
	// The tallies open with a word for each block that a launch may have, and the first job's sums follow.
	const sumsAt, live, control = 32 + 128, 4, 12
	first := timedStartUpLog(t, standin.Config{}).count("result 0")
	for name, c := range map[string]struct {
		at, word int
		want     []string
	}{
		"first batch": {1, sumsAt + control, []string{"its first batch, timed"}},
		"spot check":  {first + 1, sumsAt + control, []string{"ba:n=40", "against the CPU", "timed trials 0 to 7"}},
		"audit":       {first + 1, sumsAt + live, []string{"ba:n=40", "do not add up"}},
	} {
		dir := filepath.Join(t.TempDir(), "run")
		config := standin.Config{Fault: standin.Fault{Event: "result", At: c.at, Word: c.word}}
		out := hearsay(t, config, with(oneTimedJob, "--out", dir)...).want(t, 1, slices.Concat(c.want, []string{"wrong result"})...)
		if strings.Contains(out.stdout, "pine") {
			t.Errorf("%s: printed a wrong result:\n%s", name, out.stdout)
		}
		hearsayWith(t, nil, with(oneTimedJob, "--backend", "cpu", "--out", dir)...).want(t, 0).wantResultsOf(t, oneTimedJob)
	}
}

func TestAnInterruptedTimedSweepResumesToTheSameBytes(t *testing.T) {
	const grid = `--graph rgg:n=16,degree=6 --graph grid:w=3,h=3 --protocol pine=1.5,40 --protocol gossipsub:d=2 --protocol rumour
		--delay uniform(10ms,90ms) --graphs 3 --trials 40 --precision 0.3 --max-trials `
	// Each has trials enough to be under way when the signal comes.
	for backends, maxTrials := range map[[2]string]string{{"cpu", "cpu"}: "40000", {"cuda", "cuda"}: "2500", {"cuda", "cpu"}: "9000"} {
		t.Run(backends[0]+" then "+backends[1], func(t *testing.T) {
			t.Parallel()
			grid, whole := sweepOf(grid+maxTrials), filepath.Join(t.TempDir(), "run")
			want := hearsayWith(t, nil, with(grid, "--out", whole, "--backend", "cpu")...).want(t, 0).stdout
			dir := interrupted(t, with(grid, "--backend", backends[0]))
			if got := hearsay(t, standin.Config{}, with(grid, "--out", dir, "--backend", backends[1])...).want(t, 0).stdout; got != want {
				t.Errorf("the resumed sweep printed\n%s\nand the whole one\n%s", got, want)
			}
			if got, want := readFile(t, dir, "results.csv"), readFile(t, whole, "results.csv"); got != want {
				t.Errorf("the resumed folder has\n%s\nand the whole one\n%s", got, want)
			}
		})
	}
}

func readFile(t *testing.T, path ...string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}
