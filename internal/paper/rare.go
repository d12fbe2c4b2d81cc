package paper

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/report"
	"github.com/hearsay-sim/hearsay/internal/report/chart"
	"github.com/hearsay-sim/hearsay/internal/values"
)

// This file takes the paper's comparison on, to failure rates that it could not count.

// rareRates are those at which the protocols are compared. The last is the one that findings are about.
var rareRates = []float64{1e-3, 1e-6, 1e-9}

// A model holds if it is within modelFactor of every rate in that range.
const modelFactor = 2

// rareProtocols returns parameters that run from about 1e-3 to beyond 1e-9. Equal budgets
// would not do, as most of that range lies within a hundredth of a message of flooding.
func rareProtocols(kind string) []string {
	fanouts, pe, pine := "10:20:2,23,26,30,35,40", "0.9,0.97,0.99,0.999,0.9999,0.999999,0.99999999,0.9999999999", "8:18:1"
	if kind == "ba" {
		fanouts, pe, pine = "16,20,25,30,40,50,70,100,140,200", "0.8,0.85,0.9,0.93,0.95,0.97,0.98,0.99", "9:23:2"
	}
	return []string{"ff=" + fanouts, "pe=" + pe, "pisb=" + fanouts, "pine=" + pine, "flood"}
}

// RarePoints returns the four protocols, and flooding, on each topology.
func RarePoints() (points []experiment.Point, err error) {
	for _, row := range tableI {
		topology, err := topologyOf(row.spec)
		if err != nil {
			return nil, err
		}
		grid := experiment.Grid{Topologies: []*experiment.Topology{topology}}
		for _, text := range rareProtocols(row.kind) {
			series, err := experiment.ParseProtocols(text, nil)
			if err != nil {
				return nil, err
			}
			grid.Protocols = append(grid.Protocols, series...)
		}
		more, err := grid.Expand(experiment.Options{})
		if err != nil {
			return nil, err
		}
		points = append(points, more...)
	}
	return points, nil
}

func (e *Evaluation) rareFindings() (findings []report.Check) {
	rate := rareRates[len(rareRates)-1]
	needs := func(kind string, names ...string) (all []measure) {
		for _, name := range names {
			all = append(all, e.topologies[kind].needs(name, 1-rate))
		}
		return all
	}
	ranks := func(kind string, better, worse []string, claim string) report.Check {
		var parts []string
		for _, name := range protocols {
			parts = append(parts, name+" "+needs(kind, name)[0].format(2))
		}
		return check(greatest(needs(kind, better...)...).below(least(needs(kind, worse...)...)), fmt.Sprintf("On %s at %.0e, %s.", kind, rate, claim),
			"Messages per node: %s; flooding takes %.2f.", strings.Join(parts, ", "), e.topologies[kind].flood.Messages)
	}
	for _, row := range tableI {
		findings = append(findings, ranks(row.kind, []string{"pine"}, rivals, "pine still needs the fewest messages"))
	}
	findings = append(findings,
		ranks("rgg", []string{"ff", "pisb", "pine"}, []string{"pe"}, "pe is still the worst"),
		ranks("ba", []string{"pe", "pine"}, []string{"ff", "pisb"}, "ff and pisb are still the worst"))
	for _, row := range tableI {
		for _, name := range protocols {
			findings = append(findings, e.topologies[row.kind].curves[name].modelHolds(row.kind))
		}
	}
	return findings
}

// modelHolds judges the model at the points where either it or the estimate lies within the range of rareRates.
func (c curve) modelHolds(kind string) report.Check {
	lowest, highest := slices.Min(rareRates), slices.Max(rareRates)
	inRange := func(x float64) bool { return x >= lowest && x <= highest }
	verdicts, least, most := []report.Verdict{report.Holds}, math.Inf(1), 0.0
	for _, r := range c {
		if model := r.Model.Failure; inRange(model) || inRange(r.FailureRate) {
			verdicts = append(verdicts, between(model/modelFactor, measure{r.FailureRate, r.FailureLo, r.FailureHi}, model*modelFactor))
			least, most = min(least, r.FailureRate/model), max(most, r.FailureRate/model)
		}
	}
	claim := fmt.Sprintf("On %s, the model is within a factor of %d for %s, down to %.0e.", kind, modelFactor, c[0].Protocol.Name(), lowest)
	if len(verdicts) == 1 {
		return check(report.CannotTell, claim, "No point lies in that range.")
	}
	evidence := fmt.Sprintf("At %d points, the rate on the graphs drawn is from %s to %s times the model's.", len(verdicts)-1, twoDigits(least), twoDigits(most))
	if least < 1./modelFactor {
		evidence += " Where it is less, the rest may lie in graphs that were not drawn."
	}
	return check(all(verdicts...), claim, "%s", evidence)
}

func twoDigits(x float64) string { return strconv.FormatFloat(values.Round(x, 2), 'f', -1, 64) }

// rareFigure is Figure 1 with failure rates.
func (e *Evaluation) rareFigure() figure {
	var f figure
	for i, row := range tableI {
		var simulated, models []chart.Series
		for _, name := range protocols {
			points := chart.Series{Key: chart.Key{Label: name, Style: report.StyleOf(name), Markers: true}}
			line := chart.Series{Key: chart.Key{Label: "model of " + name, Style: report.StyleOf(name), Line: chart.Dashed}}
			for _, r := range e.topologies[row.kind].curves[name] {
				points.Marks = append(points.Marks, report.AtMessages(report.FailureMark(&r), &r, nameOf(&r)))
				line.Marks = append(line.Marks, chart.Mark{X: r.Messages, Y: r.Model.Failure})
			}
			simulated, models = append(simulated, points), append(models, line)
		}
		f.add(panelTitle(i), report.FailureAxis, append(simulated, models...))
	}
	return f.withFiles("figure1")
}

func (e *Evaluation) rareSections(rates figure) []report.Section {
	table := &report.Table{Columns: []report.Column{{Name: "Topology", Text: true}, {Name: "Protocol", Text: true}}}
	for _, rate := range rareRates {
		table.Columns = append(table.Columns, report.Column{Name: fmt.Sprintf("%.0e", rate)})
	}
	for _, row := range tableI {
		for _, name := range protocols {
			cells := []string{row.kind, name}
			for _, rate := range rareRates {
				cells = append(cells, e.topologies[row.kind].needs(name, 1-rate).format(2))
			}
			table.Rows = append(table.Rows, cells)
		}
	}
	return []report.Section{
		{
			ID: "figure1", Title: "Figure 1, continued", Blocks: rates.blocks(),
			Intro: "Failure rates against messages. Markers are estimates, with 95% intervals; lines are the paper's model.",
		},
		{
			ID: "needs", Title: "Messages needed", Blocks: []report.Block{{Table: table}},
			Intro: "Messages per node for each failure rate on the graphs drawn. The upper end in brackets also allows for the model's rarer graphs.",
		},
	}
}
