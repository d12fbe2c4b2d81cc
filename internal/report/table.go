package report

import (
	"cmp"
	"slices"

	"github.com/hearsay-sim/hearsay/internal/experiment"
)

const maxTableRows = 500

type resultColumn struct {
	Column
	cell func(*experiment.Result) string
}

const contradictedMark = "✗"

func modelCell(r *experiment.Result) string {
	switch {
	case r.Model.Name == "":
		return ""
	case r.ModelContradicted():
		return contradictedMark + " " + modelReliability(r)
	}
	return modelReliability(r)
}

var resultColumns = []resultColumn{
	{Column{"Graph", true}, func(r *experiment.Result) string { return r.Topology.Name() }},
	{Column{"Protocol", true}, protocolName},
	{Column{"Conditions", true}, func(r *experiment.Result) string { return r.Conditions() }},
	{Column{"Messages per node", false}, func(r *experiment.Result) string { return decimal(r.Messages) }},
	{Column{"Reliability", false}, reliability},
	{Column{"95% interval", false}, reliabilityInterval},
	{Column{"Model", false}, modelCell},
	{Column{"Coverage", false}, coverage},
	{Column{"Latency, mean", false}, func(r *experiment.Result) string { return decimal(r.Latency) }},
	{Column{"Median / 99% / most", false}, func(r *experiment.Result) string {
		return join(" / ", count(r.LatencyMedian), count(r.LatencyP99), count(r.LatencyMax))
	}},
	{Column{"Arrival, median, ms", false}, timeCell(experiment.Arrivals, 50)},
	{Column{"Last arrival, 99%, ms", false}, timeCell(experiment.Lasts, 99)},
	{Column{"Trials", false}, func(r *experiment.Result) string { return count(r.Trials) }},
}

// tableSection leaves out the columns that are empty in every row.
func tableSection(results []*experiment.Result) Section {
	shown := sample(results, maxTableRows)
	table := &Table{Rows: make([][]string, len(shown))}
	for _, column := range resultColumns {
		if column.Name == "Reliability" {
			column.Name = reliabilityHeading(results[0])
		}
		if slices.ContainsFunc(shown, func(r *experiment.Result) bool { return column.cell(r) != "" }) {
			table.Columns = append(table.Columns, column.Column)
			for i, r := range shown {
				table.Rows[i] = append(table.Rows[i], cmp.Or(column.cell(r), absent))
			}
		}
	}
	section := Section{ID: "table", Title: "Results", Intro: sampled(len(shown), len(results), "point"), Blocks: []Block{{Table: table}}}
	if slices.ContainsFunc(shown, (*experiment.Result).ModelContradicted) {
		section.Intro = join(" ", contradictedMark+" marks a model that the trials contradict: trust the trials.", section.Intro)
	}
	return section
}
