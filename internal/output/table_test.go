package output

import (
	"slices"
	"strings"
	"testing"

	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/kernels"
)

// wideResults has long names, many axes and a cell that is longer than its column.
func wideResults(t *testing.T) []experiment.Result {
	t.Helper()
	generators, err := graph.ParseGenerators("rgg:n=1000,2000,a=1000,b=3000,rho=120.5")
	if err != nil {
		t.Fatal(err)
	}
	var results []experiment.Result
	for _, generator := range generators {
		topology := experiment.Generated(generator, true)
		for i := range 4 {
			p := experiment.NewPoint(topology, kernels.Builtins()[1], 8)
			p.Loss, p.Crash, p.Silent = 0.125*float64(i/2), 0.01*float64(i%2), 0.25
			results = append(results, experiment.Result{
				Point: p, Trials: 1e4, Failures: 1, Reliability: 0.9999, ReliabilityLo: 0.9992, ReliabilityHi: 0.9999979,
				Messages: 12.5, Model: experiment.Prediction{Name: "paper", Reliability: 0.9},
			})
		}
	}
	return results
}

func fitted(t *testing.T, width int) (text string, leftOut []string) {
	t.Helper()
	var out strings.Builder
	results := wideResults(t)
	w := NewWriter(&out, Table, experiment.SweepColumns(), PointsOf(results))
	w.Fit(width, func(names []string) { leftOut = names })
	if err := WriteAndClose(w, results); err != nil {
		t.Fatal(err)
	}
	return out.String(), leftOut
}

func TestAFittedTableShowsOrNamesEveryColumn(t *testing.T) {
	for width := 60; width < 220; width++ {
		text, leftOut := fitted(t, width)
		for line := range strings.Lines(text) {
			if len(line)-1 > width {
				t.Fatalf("a line is wider than %d:\n%s", width, text)
			}
		}
		for _, needed := range []string{"rgg:n=1000,", "rgg:n=2000,", "loss", "0.125", "crash", "silent", "0.9992 to 0.9999979", "12.500"} {
			if !strings.Contains(text, needed) {
				t.Fatalf("at width %d, %s is missing from\n%s", width, needed, text)
			}
		}
		for _, name := range []string{"nodes", "edges", "trials", "failures", "coverage", "latency", "p50/p99/max", "model"} {
			if strings.Contains(text, name) == slices.Contains(leftOut, name) {
				t.Fatalf("at width %d, %v are said to be left out of\n%s", width, leftOut, text)
			}
		}
	}
}

func TestATableThatFitsIsLeftAlone(t *testing.T) {
	var piped strings.Builder
	if err := WriteAll(&piped, Table, experiment.SweepColumns(), wideResults(t)); err != nil {
		t.Fatal(err)
	}
	if text, leftOut := fitted(t, 400); !slices.Equal(strings.Fields(text), strings.Fields(piped.String())) || leftOut != nil {
		t.Errorf("got\n%s\nwithout %v, want\n%s", text, leftOut, piped.String())
	}
}
