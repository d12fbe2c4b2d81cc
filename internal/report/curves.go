package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/report/chart"
)

const (
	maxPanels      = 9
	marksPerSeries = 40
	marksPerChart  = 160
	// curvePoints is shared by the panels of a page, as each point has a tip in each chart.
	curvePoints = 600
)

// A panel is a row of charts with the same series.
type panel struct {
	*family
	entries []*entry
	// x is the axis along which a series runs. The parameter shows as the messages that it spends.
	x int
	// inLegend holds the axes that, with the protocol, tell the series apart.
	inLegend axisSet
}

// panels puts a family into one panel if its series fit a legend, and else into one for each condition.
func (f *family) panels() []panel {
	whole := panel{family: f, entries: f.entries, x: paramAxis}
	if longest := f.longest(f.varying()); longest >= 0 && f.axes[paramAxis].count < 3 {
		whole.x = longest
	}
	whole.inLegend = (f.varying() | 1<<paramAxis).without(whole.x)
	if len(whole.series()) <= chart.Markers {
		return []panel{whole}
	}
	split := whole.inLegend.without(paramAxis)
	if split != 0 && len(byProtocol(f.entries)) == 1 && f.axes[paramAxis].count != 2 {
		split = split.without(max(f.longest(split), paramAxis))
	}
	var panels []panel
	for _, entries := range groupBy(f.entries, func(e *entry) string { return e.placeOn(split) }) {
		panels = append(panels, panel{f, entries, whole.x, whole.inLegend &^ split})
	}
	return panels
}

func (p panel) series() [][]*entry {
	type key struct{ protocol, place string }
	return groupBy(p.entries, func(e *entry) key { return key{e.Protocol.Name(), e.placeOn(p.inLegend)} })
}

func curvesSection(families []*family) Section {
	var panels []panel
	for _, f := range families {
		panels = append(panels, f.panels()...)
	}
	shown := sample(panels, maxPanels)
	section := Section{ID: "curves", Title: "Reliability and latency", Intro: join(" ",
		"Markers are simulation, with 95% intervals. Dashed lines are the model, where it applies. "+
			"A point that never failed is hollow. In nines it stands above the scale, on a line down to its lower bound.",
		sampled(len(shown), len(panels), "condition"))}
	for _, p := range shown {
		section.Blocks = append(section.Blocks, p.block(min(marksPerChart, curvePoints/len(shown))))
	}
	return section
}

// A curve is the entries that a series shows, in the order of its line.
type curve struct {
	key     chart.Key
	entries []*entry
}

func (p panel) block(mostMarks int) Block {
	all := p.series()
	shown := thin(all, chart.Markers)
	names := make([]seriesName, len(shown))
	for i, entries := range shown {
		names[i] = seriesName{entries[0].Protocol.Name(), p.label(entries[0], p.inLegend)}
	}
	keys := keysFor(names)
	curves := make([]curve, len(shown))
	for i, entries := range shown {
		curves[i] = curve{keys[i], p.outline(entries, min(marksPerSeries, mostMarks/len(shown)))}
	}
	return Block{
		Heading: p.title(p.entries[0], p.inLegend|1<<p.x), Text: sampled(len(shown), len(all), "curve"),
		Legend: chart.Legend(keys), Figures: p.figures(curves),
	}
}

func (p panel) figures(curves []curve) []Figure {
	figure := func(kind, caption string, y chart.Axis, series []chart.Series) Figure {
		return Figure{Kind: kind, Drawing: chart.Curves("", p.xAxis(), y, series), Caption: caption, Symbols: symbols(series)}
	}
	models, unjoined := dashed(p.plot(curves, modelMark)), p.plot(curves, ReliabilityMark)
	for i := range curves {
		unjoined[i].Line = chart.NoLine
	}
	nines := figure("nines", "Reliability in nines", chart.Axis{Label: "reliability", Scale: chart.Nines, OffScale: noFailure}, slices.Concat(models, unjoined))
	if p.entries[0].Rare {
		nines = figure("nines", "Failure rate, in nines", FailureAxis, slices.Concat(dashed(p.plot(curves, modelFailureMark)), p.plot(curves, FailureMark)))
	}
	figures := []Figure{
		figure("reliability", "Share of trials that reach every live node", chart.Axis{Label: "reliability", Scale: chart.Percent},
			slices.Concat(models, p.plot(curves, ReliabilityMark))),
		nines,
		figure("latency", "Mean hop of the last node reached", chart.Axis{Label: "latency, hops"}, p.plot(curves, LatencyMark)),
	}
	if p.entries[0].Rare && !slices.ContainsFunc(p.entries, func(e *entry) bool { return e.FailureRate > 0.01 }) {
		return figures[1:] // the first would be flat
	}
	if !slices.ContainsFunc(p.entries, func(e *entry) bool { return e.Reliability >= 0.5 }) { // reliability then says little
		figures = append(figures, figure("coverage", "Share of live nodes reached", chart.Axis{Label: "coverage", Scale: chart.Percent},
			p.plot(curves, coverageMark)))
	}
	return figures
}

// dashed makes models of series.
func dashed(series []chart.Series) []chart.Series {
	for i := range series {
		series[i].Line, series[i].Markers = chart.Dashed, false
	}
	return series
}

// plot makes a series of each curve, with the mark of each entry at its position.
func (p panel) plot(curves []curve, markOf func(*experiment.Result) chart.Mark) []chart.Series {
	series := make([]chart.Series, len(curves))
	for i, c := range curves {
		series[i].Key = c.key
		for _, e := range c.entries {
			mark := AtMessages(markOf(e.Result), e.Result, p.label(e, p.inLegend|1<<p.x))
			mark.X = p.position(e)
			series[i].Marks = append(series[i].Marks, mark)
		}
	}
	return series
}

func (p panel) position(e *entry) float64 {
	if p.x == paramAxis {
		return e.Messages
	}
	return e.at[p.x]
}

func (p panel) xAxis() chart.Axis {
	if p.x == paramAxis {
		return chart.Axis{Label: "messages per node"}
	}
	axis, values := chart.Axis{Label: p.axes[p.x].name, Scale: chart.Whole}, valuesOn(p.x, p.entries)
	if word := p.axes[p.x].zeroWord(); word != "" && values[0] == 0 {
		axis.Label += " (0 is " + word + ")"
	}
	if len(values) > 2 && values[0] > 0 && values[len(values)/2] < values[len(values)-1]/4 {
		axis.Scale = chart.Logarithmic
	} else if slices.ContainsFunc(values, func(x float64) bool { return x != math.Trunc(x) }) {
		axis.Scale = chart.Linear
	}
	return axis
}

// outline sorts a series and keeps about limit of its entries, evenly spaced
// along its curve, so that a narrow rise in a wide grid keeps its points.
func (p panel) outline(entries []*entry, limit int) []*entry {
	slices.SortStableFunc(entries, func(a, b *entry) int { return cmp.Compare(a.at[p.x], b.at[p.x]) })
	if len(entries) <= limit {
		return entries
	}
	positions := sortedValues(entries, p.position)
	width := cmp.Or(positions[len(positions)-1]-positions[0], 1)
	along := make([]float64, len(entries))
	for i := 1; i < len(entries); i++ {
		a, b := entries[i-1], entries[i]
		along[i] = along[i-1] + 2*math.Abs(p.position(b)-p.position(a))/width + math.Abs(b.Reliability-a.Reliability)
	}
	kept := make([]*entry, limit)
	for i := range kept {
		at, _ := slices.BinarySearch(along, along[len(along)-1]*float64(i)/float64(limit-1))
		kept[i] = entries[min(at, len(entries)-1)]
	}
	return slices.Compact(kept)
}
