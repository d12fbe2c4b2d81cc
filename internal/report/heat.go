package report

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/hearsay-sim/hearsay/internal/report/chart"
)

const (
	maxHeatMaps = 6
	maxHeatSide = 60
	// heatTips is shared by the maps of a page. The others have tips in their files only.
	heatTips = 2000
)

// A band is a range of values that gets one shade.
type band struct {
	from  float64
	label string
}

var reliabilityBands = [chart.Shades]band{
	{0, "below 10%"}, {0.1, "10 to 50%"}, {0.5, "50 to 90%"}, {0.9, "90 to 99%"},
	{0.99, "99 to 99.9%"}, {0.999, "99.9 to 99.99%"}, {0.9999, "99.99% or more"},
}

func bandLegend(bands [chart.Shades]band) []chart.Swatch {
	legend := make([]chart.Swatch, len(bands))
	for shade, b := range bands {
		legend[shade] = chart.Shade(shade).Swatch(b.label)
	}
	return legend
}

// A slice is one protocol's results on two axes, with the others held still.
type slice struct {
	*family
	entries []*entry
	x, y    int
}

func heatSection(families []*family) Section {
	var all []slice
	for _, f := range families {
		for _, entries := range byProtocol(f.entries) {
			all = append(all, f.slices(entries)...)
		}
	}
	section := Section{ID: "heat", Title: "Heat maps"}
	if len(all) == 0 {
		return section
	}
	bands, what := reliabilityBands, "reliability"
	if all[0].entries[0].Rare {
		bands, what = failureBands, "failure rate"
	}
	block := Block{Legend: append(bandLegend(bands), chart.OffScale.Swatch(noFailure))}
	shown := sample(all, maxHeatMaps)
	tipsLeft := heatTips
	for _, s := range shown {
		figure, tips := s.figure(), min(len(s.entries), maxHeatSide*maxHeatSide)
		figure.TipsInFileOnly = tips > tipsLeft
		if !figure.TipsInFileOnly {
			tipsLeft -= tips
		}
		block.Figures = append(block.Figures, figure)
	}
	section.Intro = join(" ", "Estimated "+what+" over the two axes with the most values.",
		"A point that never failed has only a lower bound, so it stands outside the scale. A blank cell has no result.",
		sampled(len(shown), len(all), "map"))
	section.Blocks = []Block{block}
	return section
}

func (f *family) slices(entries []*entry) []slice {
	varying := f.varying()
	if len(valuesOn(paramAxis, entries)) < 2 {
		varying = varying.without(paramAxis)
	}
	x := f.longest(varying)
	if x < 0 {
		return nil
	}
	y := f.longest(varying.without(x))
	if y < 0 {
		return nil
	}
	still := varying.without(x).without(y)
	var all []slice
	for _, same := range groupBy(entries, func(e *entry) string { return e.placeOn(still) }) {
		all = append(all, slice{f, same, min(x, y), max(x, y)})
	}
	return all
}

func (s slice) figure() Figure {
	xs, ys := s.sideValues(s.x), s.sideValues(s.y)
	columns, rows := min(len(xs), maxHeatSide), min(len(ys), maxHeatSide)
	first, free := s.entries[0], axisSet(1<<s.x|1<<s.y)
	caption := s.label(first, 1<<paramAxis&^free) + " on " + s.title(first, free)
	if columns < len(xs) || rows < len(ys) {
		caption += " (" + count(columns) + " by " + count(rows) + " of its " + count(len(xs)) + " by " + count(len(ys)) + " points)"
	}
	xs, ys = thin(xs, columns), thin(ys, rows)
	return Figure{Kind: "heat", Drawing: chart.HeatMap(s.side(s.x, xs), s.side(s.y, ys), s.cells(xs, ys)), Caption: caption}
}

// sideValues puts a word for 0, such as a ttl of none, last: it stands for no limit.
func (s slice) sideValues(axis int) []float64 {
	values := valuesOn(axis, s.entries)
	if values[0] == 0 && s.axes[axis].zeroWord() != "" {
		return append(values[1:], 0)
	}
	return values
}

func (s slice) side(axis int, values []float64) chart.Side {
	side := chart.Side{Label: s.axisLabel(s.entries[0], axis)}
	for _, x := range values {
		tick := number(x)
		if x == 0 {
			tick = cmp.Or(s.axes[axis].zeroWord(), tick)
		} else if math.Abs(x) < 1000 {
			tick = strconv.FormatFloat(x, 'g', 4, 64)
		}
		side.Ticks = append(side.Ticks, tick)
	}
	return side
}

func (s slice) cells(xs, ys []float64) [][]chart.Cell {
	cells := make([][]chart.Cell, len(ys))
	for j := range cells {
		cells[j] = slices.Repeat([]chart.Cell{{Shade: chart.NoShade}}, len(xs))
	}
	for _, e := range s.entries {
		i, j := slices.Index(xs, e.at[s.x]), slices.Index(ys, e.at[s.y])
		if i >= 0 && j >= 0 {
			cells[j][i] = heatCell(e)
			cells[j][i].Tip = brief(s.label(e, 1<<s.x|1<<s.y)) + "\n" + reliabilityTip(e.Result)
		}
	}
	return cells
}

func heatCell(e *entry) chart.Cell {
	if onlyBounded(e.Result) {
		return chart.Cell{Shade: chart.OffScale}
	}
	if e.Rare {
		return failureCell(e.Result)
	}
	cell := chart.Cell{Text: strings.TrimSuffix(percent(e.Reliability), "%")}
	for shade, b := range reliabilityBands {
		if e.Reliability >= b.from {
			cell.Shade = chart.Shade(shade)
		}
	}
	return cell
}
