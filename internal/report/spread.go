package report

import (
	"fmt"
	"slices"

	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/report/chart"
	"github.com/hearsay-sim/hearsay/kernels"
)

const maxSpreadFigures = 6

// spreadSection shows how coverage is distributed over trials. A mean of 70% may be
// 70% every time, or nearly all in seven trials of ten.
func spreadSection(results []*experiment.Result) Section {
	varied := slices.DeleteFunc(slices.Clone(results), func(r *experiment.Result) bool { return !hasSpread(r) })
	scenarios := groupSeriesBy(varied, func(r *experiment.Result) experiment.ScenarioID { return withoutQuorum(r).ScenarioID() })
	shown := sample(scenarios, maxSpreadFigures)
	section := Section{ID: "spread", Title: "Coverage over trials", Intro: join(" ",
		"The share of trials that reach at least so many of the live nodes, for settings that at times miss more than 5% of them.",
		"A drop at the left is messages that die near the source.", sampled(len(shown), len(scenarios), "scenario"))}
	var block Block
	for _, scenario := range shown {
		block.Figures = append(block.Figures, spreadFigure(scenario))
	}
	if len(shown) > 0 {
		section.Blocks = []Block{block}
	}
	return section
}

// withoutQuorum returns the point with the same trials that asks for every node.
func withoutQuorum(r *experiment.Result) experiment.Point {
	p := r.Point
	p.Quorum = 0
	return p
}

// hasSpread is false too for trials that were stored without their coverage, by an earlier release.
func hasSpread(r *experiment.Result) bool {
	atLeast := trialsReaching(r)
	return atLeast[0] == r.Trials && atLeast[kernels.CoverageBins-2] < r.Trials
}

// trialsReaching counts, for each bin of coverage, the trials in it or in a higher one.
func trialsReaching(r *experiment.Result) (atLeast [kernels.CoverageBins]uint64) {
	var inBin [kernels.CoverageBins]uint64
	copy(inBin[:], r.Counts.List(experiment.ByCoverage))
	var sum uint64
	for bin, trials := range slices.Backward(inBin[:]) {
		sum += trials
		atLeast[bin] = sum
	}
	return atLeast
}

func spreadFigure(scenario []*experiment.Result) Figure {
	var settings []*experiment.Result
	for _, quorums := range groupBy(scenario, withoutQuorum) {
		settings = append(settings, quorums[0])
	}
	shown := thin(settings, chart.Markers)
	names := make([]seriesName, len(shown))
	for i, r := range shown {
		names[i] = seriesName{r.Protocol.Name(), settingName(r)}
	}
	keys := keysFor(names)
	series := make([]chart.Series, len(shown))
	for i, r := range shown {
		series[i].Key = keys[i]
		for bin, trials := range trialsReaching(r) {
			x, y := float64(bin)/(kernels.CoverageBins-1), float64(trials)/float64(r.Trials)
			tip := fmt.Sprintf("%s\n%s of trials reach %.0f%%", brief(keys[i].Label), exactPercent(y), 100*x)
			series[i].Marks = append(series[i].Marks, chart.Mark{X: x, Y: y, Tip: tip})
		}
	}
	caption := join(", ", shown[0].Topology.Name(), withoutQuorum(shown[0]).Scenario().Conditions())
	if len(shown) < len(settings) {
		caption += fmt.Sprintf(" (%d of %s)", len(shown), plural(len(settings), "setting"))
	}
	drawing := chart.Curves("", chart.Axis{Label: "coverage, at least", Scale: chart.Percent}, chart.Axis{Label: "share of trials", Scale: chart.Percent}, series)
	return Figure{Kind: "spread", Drawing: drawing, Caption: caption, Legend: chart.Legend(keys)}
}
