package report

import (
	"slices"
	"strings"
	"testing"

	"github.com/hearsay-sim/hearsay/internal/experiment"
)

// rareRun has a 3 by 3 grid, whose corners are cut off when both their links lose the message.
func rareRun(t *testing.T) Run {
	t.Helper()
	grid := gridOf("grid:w=3,h=3", "flood", "pe=0.999,0.9999,0.99999")
	vary(&grid, "loss", "0,1e-7,1e-5")
	return simulate(t, grid, experiment.Options{Seed: 1, Rare: true, Cuts: true, PerNode: true})
}

func TestARareRunIsRankedAndDrawnByFailureRates(t *testing.T) {
	run := rareRun(t)
	page := render(t, run)
	for _, text := range []string{"failure rate is at most 1e-09", "Failure rate, in nines", "Estimated failure rate over", "exactly 0", ">1e-12<"} {
		if !strings.Contains(page, text) {
			t.Errorf("the page lacks %q", text)
		}
	}
	if strings.Contains(page, "Share of trials that reach every live node") {
		t.Error("the page has a chart of reliabilities that are all 100%")
	}
}

func TestEachPointThatCanFailHasItsCuts(t *testing.T) {
	run := rareRun(t)
	shown := blocks(run, "cuts")
	if len(shown) != len(run.Results)-1 {
		t.Fatalf("%d of %d points have cuts, want all but the flood without loss", len(shown), len(run.Results))
	}
	for _, block := range shown {
		likeliest := block.Table.Rows[0]
		if !slices.Contains([]string{"node 0", "node 2", "node 6", "node 8"}, likeliest[2]) || strings.Count(likeliest[3], "→") != 2 {
			t.Errorf("%s: the likeliest cut is %q, want a corner", block.Heading, likeliest)
		}
	}
}
