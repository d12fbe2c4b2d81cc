package main

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/hearsay-sim/hearsay/gpu/internal/standin"
)

// A product is a hearsay binary, with the folder of a stand-in driver built from its kernels.
type product struct{ binary, driver string }

// A grid is some points on an ensemble of graphs.
type grid struct{ points, graphs, trials int }

const gridTrials = 200

// A workload is a sweep in four sizes. What one more point costs is the difference between the first
// two, and what one more graph costs that between the last two. Starting up cancels out. Each
// graph's kernels must really run, so those two have few trials, which the host hardly notices.
type workload struct {
	// flags gives the points values that the host must tell apart, but so close that they
	// round to the same integers. The stand-in can then run one point's kernels for all.
	flags                                  func(points int) []string
	whole, onePoint, fewGraphs, manyGraphs grid
}

var pineGrid = workload{
	flags: func(points int) []string {
		return []string{"--graph", "er:n=1000,p=0.014", "--protocol", "pine=" + closeValues("9", points)}
	},
	whole: grid{points: 1000, graphs: 50, trials: gridTrials}, onePoint: grid{points: 1, graphs: 50, trials: gridTrials},
	fewGraphs: grid{points: 1, graphs: 50, trials: 32}, manyGraphs: grid{points: 1, graphs: 1050, trials: 32},
}

func closeValues(whole string, count int) string {
	values := make([]string, count)
	for i := range values {
		values[i] = fmt.Sprintf("%s.%014d", whole, i)
	}
	return strings.Join(values, ",")
}

func (w workload) args(g grid, backend string) []string {
	return slices.Concat([]string{"sweep"}, w.flags(g.points), []string{
		"--graphs", strconv.Itoa(g.graphs), "--trials", strconv.Itoa(g.trials),
		"--seed", "3", "--threads", "1", "--format", "csv", "--backend", backend,
	})
}

// A hostRun is what a run took outside the driver, and what it fetched from the device.
type hostRun struct {
	seconds  float64
	returned int
	csv      []byte
}

func (p product) run(args []string, dir string) (hostRun, error) {
	config := standin.Config{Processors: a100.Processors, Memory: 40 << 30, ReuseFrom: 1000, Log: filepath.Join(dir, "driver.log")}
	if err := os.WriteFile(config.Log, nil, 0o644); err != nil {
		return hostRun{}, err
	}
	var stderr strings.Builder
	cmd := exec.Command(p.binary, args...)
	cmd.Env = slices.Concat(os.Environ(), config.Variables(p.driver), []string{"CUDA_VISIBLE_DEVICES=0"})
	cmd.Stderr = &stderr
	csv, err := cmd.Output()
	if err != nil {
		return hostRun{}, fmt.Errorf("%s: %w\n%s", p.binary, err, &stderr)
	}
	log, err := os.ReadFile(config.Log)

	r := hostRun{seconds: (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds(), csv: csv}
	for line := range strings.Lines(string(log)) {
		fields := strings.Fields(line)
		number, _ := strconv.Atoi(fields[len(fields)-1]) // only these two events matter
		switch fields[0] {
		case "busy":
			r.seconds -= time.Duration(number).Seconds()
		case "result":
			r.returned += number
		}
	}
	return r, err
}

// hostCosts are in seconds and bytes. A job is one point on one graph.
type hostCosts struct {
	perJob, perGraph float64
	returned         int
	csv              []byte
}

// gridSeconds is one core's time for a grid.
func (c hostCosts) gridSeconds(g grid) float64 {
	return float64(g.graphs) * (c.perGraph + float64(g.points)*c.perJob)
}

// measureHosts takes turns between the products, and keeps each run's least time.
func (w workload) measureHosts(products []product, rounds int, dir string) ([]hostCosts, error) {
	best := make([]map[grid]hostRun, len(products))
	for i := range best {
		best[i] = map[grid]hostRun{}
	}
	for range rounds {
		for _, g := range []grid{w.whole, w.onePoint, w.fewGraphs, w.manyGraphs} {
			for i, p := range products {
				r, err := p.run(w.args(g, "cuda"), dir)
				if err != nil {
					return nil, err
				}
				if before, ran := best[i][g]; !ran || r.seconds < before.seconds {
					best[i][g] = r
				}
			}
		}
	}

	costs := make([]hostCosts, len(products))
	for i, runs := range best {
		jobs := (w.whole.points - w.onePoint.points) * w.whole.graphs
		c := &costs[i]
		c.perJob = (runs[w.whole].seconds - runs[w.onePoint].seconds) / float64(jobs)
		c.perGraph = (runs[w.manyGraphs].seconds - runs[w.fewGraphs].seconds) / float64(w.manyGraphs.graphs-w.fewGraphs.graphs)
		c.returned = int(math.Ceil(float64(runs[w.whole].returned-runs[w.onePoint].returned) / float64(jobs)))
		c.csv = runs[w.whole].csv
	}
	return costs, nil
}

// checkAgainstCPU shows that reusing one point's results gave every point its own.
func (p product) checkAgainstCPU(w workload, csv []byte) error {
	want, err := exec.Command(p.binary, w.args(w.whole, "cpu")...).Output()
	if err == nil && (!bytes.Equal(csv, want) || bytes.Count(want, []byte("\n")) != 1+w.whole.points) {
		err = errors.New("the grid's CSV on the stand-in is not the CPU's")
	}
	return err
}
