package paper

import (
	"fmt"

	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/report"
	"github.com/hearsay-sim/hearsay/internal/report/chart"
)

var messagesAxis = chart.Axis{Label: "messages per node"}

// fewestShown gives Figure 1's panels one axis. Below it are only runs that died
// out early, spent far less than their budget and never succeeded.
const fewestShown = 3.8

// A figure has one panel for each topology.
type figure struct {
	legend []chart.Key
	panels []chart.Drawing
	// files hold the panels side by side.
	files []report.FigureFile
}

func (f figure) withFiles(stem string) figure {
	f.files = report.FigureFiles(stem, chart.Sheet("", chart.Legend(f.legend), f.panels...))
	return f
}

// nameOf leaves out a parameter that a budget chose.
func nameOf(r *experiment.Result) string {
	if r.Rare && r.Protocol.HasParam() {
		return fmt.Sprintf("%s=%v", r.Protocol.Name(), r.Param)
	}
	if r.Budget == 0 {
		return r.Protocol.Name()
	}
	return fmt.Sprintf("%s at a budget of %g", r.Protocol.Name(), r.Budget)
}

func panelTitle(i int) string {
	return fmt.Sprintf("(%c) %s, %s", 'a'+i, tableI[i].title, tableI[i].kind)
}

// figure1 is reliability against messages. The model is the same for ff and pisb.
func (e *Evaluation) figure1() figure {
	var f figure
	for i, row := range tableI {
		t := e.topologies[row.kind]
		var simulated, models []chart.Series
		for _, name := range protocols {
			points := chart.Series{Key: chart.Key{Label: name, Style: report.StyleOf(name), Markers: true}}
			for _, r := range t.curves[name] {
				if r.Messages >= fewestShown {
					mark := report.AtMessages(report.ReliabilityMark(&r), &r, nameOf(&r))
					mark.Look = chart.Filled // hollow ones would hide the other protocols at 100%
					points.Marks = append(points.Marks, mark)
				}
			}
			simulated = append(simulated, points)

			line := chart.Series{Key: chart.Key{Label: "model of " + name, Style: report.StyleOf(name), Line: chart.Solid}}
			switch name {
			case "pisb":
				continue
			case "ff":
				line.Label += " and pisb"
			case "pe":
				line.Line = chart.Dashed // on er it lies on that of ff
			}
			for _, p := range t.predicted[name] {
				line.Marks = append(line.Marks, chart.Mark{X: p.Messages, Y: p.Reliability})
			}
			models = append(models, line)
		}
		f.add(panelTitle(i), chart.Axis{Label: "reliability", Scale: chart.Percent}, append(simulated, models...))
	}
	return f.withFiles("figure1")
}

// figure3 is latency against messages, where reliability is at least latencyFloor.
func (e *Evaluation) figure3() figure {
	var f figure
	for i, row := range tableI {
		t := e.topologies[row.kind]
		var series []chart.Series
		for _, name := range protocols {
			s := chart.Series{Key: chart.Key{Label: name, Style: report.StyleOf(name), Line: chart.Solid, Markers: true}}
			for _, r := range t.curves[name] {
				if r.Reliability >= latencyFloor {
					s.Marks = append(s.Marks, report.AtMessages(report.LatencyMark(&r), &r, nameOf(&r)))
				}
			}
			series = append(series, s)
		}
		series = append(series, chart.Series{
			Key:   chart.Key{Label: "flood", Style: report.StyleOf("flood"), Markers: true},
			Marks: []chart.Mark{report.AtMessages(report.LatencyMark(&t.flood), &t.flood, nameOf(&t.flood))},
		})
		f.add(panelTitle(i), chart.Axis{Label: "latency, hops"}, series)
	}
	return f.withFiles("figure3")
}

func (f *figure) add(title string, y chart.Axis, series []chart.Series) {
	f.panels = append(f.panels, chart.Curves(title, messagesAxis, y, series))
	f.legend = make([]chart.Key, len(series))
	for i, s := range series {
		f.legend[i] = s.Key
	}
}
