package cpu

import (
	"fmt"
	"slices"
	"testing"

	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/graph/graphfile"
	"github.com/hearsay-sim/hearsay/internal/crosscheck"
	"github.com/hearsay-sim/hearsay/kernels"
)

// eachYardstick benchmarks the four main protocols on the three graphs, at each
// vector width that the processor has.
func eachYardstick(b *testing.B, bench func(b *testing.B, backend *Backend, job kernels.Job)) {
	b.Helper()
	for _, v := range variants[:len(variants)-1] {
		backend, err := New(Options{Variant: v.name})
		if err != nil {
			continue
		}
		for _, c := range []struct {
			name  string
			param float64
		}{{"pe", 0.7}, {"pine", 9}, {"pisb", 10}, {"ff", 10}} {
			for _, topology := range []string{"er", "rgg", "ba"} {
				file, err := graphfile.Read(b.Context(), "../bench/yardstick/"+topology+".edges", graphfile.Options{})
				if err != nil {
					b.Fatal(err)
				}
				jobs, err := crosscheck.Jobs(crosscheck.Shape{Graph: file.Graph}, []kernels.Setting{setting(b, c.name, c.param)}, 1, 2_000_000)
				if err != nil {
					b.Fatal(err)
				}
				b.Run(fmt.Sprintf("%s/%s=%g/%s", v.name, c.name, c.param, topology), func(b *testing.B) { bench(b, backend, jobs[0]) })
			}
		}
	}
}

func reportPerTrial(b *testing.B, trials int) {
	b.Helper()
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*trials), "ns/trial")
}

func BenchmarkRun(b *testing.B) {
	eachYardstick(b, func(b *testing.B, backend *Backend, job kernels.Job) {
		job.Trials = 4096
		for b.Loop() {
			job.First = (job.First + 37*4096) % (488 * 4096) // strides over all the sources
			run(b, backend, []kernels.Job{job})
		}
		reportPerTrial(b, job.Trials)
	})
}

// BenchmarkLimit times what no tuning of this method can remove: the Philox
// blocks that one word of trials draws, and one pass over the arcs.
func BenchmarkLimit(b *testing.B) {
	eachYardstick(b, func(b *testing.B, backend *Backend, job kernels.Job) {
		set := backend.variants[0].kernels
		var draws []func()
		recording := *set
		recording.philox = func(a philoxArgs) {
			a.items = slices.Clone(a.items)
			draws = append(draws, func() { set.philox(a) })
			draws[len(draws)-1]()
		}
		planes := resizeAligned(nil, ladderTile*ladderPlanes*set.lanes/64)
		recording.tabulate = func(a tabulateArgs) { // its tables are no part of the limit
			recording.philox(philoxArgs{dst: planes, stride: ladderPlanes, stream: a.stream, items: a.items, purpose: a.purpose, blocks: ladderDigits})
			set.tabulate(a)
		}
		w := newWorker(&recording)
		job.Trials = w.lanes
		if err := w.run(b.Context(), featuresOf(job.Plan), []kernels.Job{job}, []*kernels.Tally{kernels.NewTally(job.Plan)}); err != nil {
			b.Fatal(err)
		}
		pass := w.pullAny
		if w.masksArcs() {
			pass = w.pullAnyArcs
		}
		for b.Loop() {
			for _, draw := range draws {
				draw()
			}
			pass(pullArgs{
				nodes: w.order, rowAt: w.incoming.rowAt, neighbours: w.incoming.neighbours,
				senders: w.senders, waiting: w.waiting, arcs: w.members[0].arcs, reached: w.reached,
			})
		}
		reportPerTrial(b, job.Trials)
	})
}

// BenchmarkFanoutPaths times both paths, beside the costs by which one is chosen.
func BenchmarkFanoutPaths(b *testing.B) {
	generators, err := graph.ParseGenerators("regular:n=2000,d=50,200,400,800")
	if err != nil {
		b.Fatal(err)
	}
	lossy := setting(b, "ff", 8)
	lossy.Loss = 0.1
	for _, generator := range generators {
		g, err := generator.Generate(b.Context(), 1, 0, false)
		if err != nil {
			b.Fatal(err)
		}
		settings := []kernels.Setting{setting(b, "ff", 3), setting(b, "ff", 8), setting(b, "ff", 20), lossy}
		jobs, err := crosscheck.Jobs(crosscheck.Shape{Graph: g}, settings, 1, 1<<20)
		if err != nil {
			b.Fatal(err)
		}
		for i, job := range jobs {
			name := fmt.Sprintf("d=%d/ff=%g/loss=%g", g.Degree(0), settings[i].Param, settings[i].Loss)
			b.Run(name+"/masks", func(b *testing.B) { benchmarkPath(b, job, maskPath, maskCost) })
			b.Run(name+"/lists", func(b *testing.B) { benchmarkPath(b, job, listPath, listCost) })
		}
	}
}

func benchmarkPath(b *testing.B, job kernels.Job, path fanoutPath, cost func(*kernels.Plan, int) float64) {
	backend, err := New(Options{})
	if err != nil {
		b.Fatal(err)
	}
	backend.fanoutPath = path
	job.Trials = backend.Appetite().Lanes
	run(b, backend, []kernels.Job{job}) // allocates
	for b.Loop() {
		run(b, backend, []kernels.Job{job})
	}
	reportPerTrial(b, job.Trials)
	b.ReportMetric(cost(job.Plan, job.Trials)/float64(job.Trials), "modelled-ns/trial")
}
