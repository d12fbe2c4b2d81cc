package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/report/chart"
)

// This file has what differs under Options.Rare, where a reliability is all nines and its failure rate says more.

// FailureAxis is the y axis of [FailureMark].
var FailureAxis = chart.Axis{Label: "failure rate", Scale: chart.Rarity, OffScale: noFailure}

// FailureMark places a rare result, with its interval.
func FailureMark(r *experiment.Result) chart.Mark {
	mark := chart.Mark{Y: r.FailureRate, Low: r.FailureHi, High: r.FailureLo, Tip: reliabilityTip(r)}
	if onlyBounded(r) {
		mark.Look = chart.Hollow
	}
	if r.NeverFails() {
		mark.Low, mark.High = 1, 1 // it has no interval
	}
	return mark
}

func modelFailureMark(r *experiment.Result) chart.Mark {
	mark := modelMark(r)
	mark.Y = r.Model.Failure
	if r.Model.Failure == 0 {
		mark.Y = math.NaN()
	}
	return mark
}

func rate(x float64) string { return experiment.Rate(x, math.Round) }

func rateInterval(low, high float64) string {
	return experiment.Rate(low, math.Floor) + " to " + experiment.Rate(high, math.Ceil)
}

var failureBands = [chart.Shades]band{
	{1e-2, "1e-2 or more"}, {1e-4, "1e-4 or more"}, {1e-6, "1e-6 or more"}, {1e-9, "1e-9 or more"},
	{1e-12, "1e-12 or more"}, {1e-15, "1e-15 or more"}, {0, "below 1e-15"},
}

// shadeOf takes bands that fall.
func shadeOf(x float64, bands [chart.Shades]band) chart.Shade {
	return chart.Shade(slices.IndexFunc(bands[:], func(b band) bool { return x >= b.from }))
}

func failureCell(r *experiment.Result) chart.Cell {
	text := strings.Replace(strconv.FormatFloat(r.FailureRate, 'e', 0, 64), "e-0", "e-", 1) // a cell is narrow
	return chart.Cell{Shade: shadeOf(r.FailureRate, failureBands), Text: text}
}

// rareTarget returns the failure rate at which to rank: the least that a setting meets by more than never failing.
func rareTarget(results []*experiment.Result) float64 {
	for _, target := range []float64{1e-9, 1e-6} {
		if slices.ContainsFunc(results, func(r *experiment.Result) bool { return r.FailureHi <= target && !r.CannotFail() }) {
			return target
		}
	}
	return 1e-3
}

func cutsSection(results []*experiment.Result) Section {
	const mostPoints, mostRows = 40, 10
	section := Section{ID: "cuts", Title: "Why it fails"}
	all := slices.DeleteFunc(slices.Clone(results), func(r *experiment.Result) bool { return len(r.Cuts) == 0 })
	shown := sample(all, mostPoints)
	for _, r := range shown {
		section.Blocks = append(section.Blocks, cutsBlock(r, r.Cuts[:min(len(r.Cuts), mostRows)]))
	}
	if len(shown) > 1 {
		section.Picker = &Picker{Label: "Point"}
	}
	section.Intro = "The likeliest sets of nodes to be cut off, each with the links that must all fail to carry the message, and its share of the failures."
	if len(shown) < len(all) {
		section.Intro += fmt.Sprintf(" This page has room for %s of the %s; the --cuts file has them all.", count(len(shown)), plural(len(all), "point"))
	}
	return section
}

func cutsBlock(r *experiment.Result, cuts []experiment.Cut) Block {
	table := &Table{Columns: []Column{{Name: "Share"}, {Name: "Rate"}, {Name: "Cut off", Text: true}, {Name: "Behind these links", Text: true}}}
	if r.Graphs > 1 {
		table.Columns = append(table.Columns, Column{Name: "Graph"})
	}
	listed := 0.0
	for _, cut := range cuts {
		row := []string{percent(cut.Share), rate(cut.Rate), cut.DescribeNodes(), cut.DescribeLinks(), strconv.Itoa(cut.Graph)}
		table.Rows = append(table.Rows, row[:len(table.Columns)])
		listed += cut.Share
	}
	return Block{
		Heading: pickerHeading(r), Table: table,
		Text: fmt.Sprintf("The failure rate is %s, and these make up about %.0f%% of it.", r.ShortFailureRate(), 100*min(listed, 1)),
	}
}
