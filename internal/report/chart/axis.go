package chart

import (
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
)

// A Scale says how an axis spaces and labels its values.
type Scale int

// The scales.
const (
	// Linear fits the data.
	Linear Scale = iota
	// Whole is Linear with ticks at whole numbers only.
	Whole
	// Logarithmic needs values above 0.
	Logarithmic
	// Percent shows shares from 0 to 1.
	Percent
	// Nines shows shares from 0 to 1, with 90%, 99% and 99.9% evenly spaced.
	Nines
	// Rarity is Nines for the complements, which keep their digits: it shows 1e-3 where that shows 99.9%.
	Rarity
)

// An Axis is a label and a scale.
type Axis struct {
	Label string
	Scale Scale
	// OffScale, unless empty, labels a row above the scale of a y axis, for the hollow marks.
	// A bound that stood on the scale would be taken for an estimate.
	OffScale string
}

const (
	mostNines = 15
	// Rarity goes no further than 10^-mostDecades, and has at most mostRarityTicks.
	mostDecades, mostRarityTicks = 40, 10
)

// place maps a value to the linear coordinate at which it is drawn.
func (s Scale) place(value float64) float64 {
	switch s {
	case Logarithmic:
		return math.Log10(value)
	case Nines:
		return min(-math.Log10(1-min(value, 1)), mostNines)
	case Rarity:
		return min(-math.Log10(value), mostDecades)
	}
	return value
}

// A span is a range of placed values. The empty span is not the zero value.
type span struct{ low, high float64 }

func emptySpan() span { return span{math.Inf(1), math.Inf(-1)} }

func (s *span) cover(x float64) {
	if !math.IsNaN(x) && !math.IsInf(x, 0) {
		s.low, s.high = min(s.low, x), max(s.high, x)
	}
}

func (s span) clamp(x float64) float64 { return min(max(x, s.low), s.high) }

// fit sets the axis's range and ticks to show data, and returns the range.
func (s Scale) fit(axis *plot.Axis, data span) span {
	if data.low > data.high {
		data = span{0, 1}
	}
	var ticks plot.ConstantTicks
	switch s {
	case Percent:
		data = span{0, 1}
		for percent := 0; percent <= 100; percent += 20 {
			ticks = append(ticks, plot.Tick{Value: float64(percent) / 100, Label: strconv.Itoa(percent) + "%"})
		}
	case Nines:
		data = span{0, max(math.Ceil(data.high), 1)}
		for nines := range int(data.high) + 1 {
			ticks = append(ticks, plot.Tick{Value: float64(nines), Label: ninesLabel(nines)})
		}
	case Rarity:
		step := math.Ceil(max(data.high, 1) / mostRarityTicks)
		data = span{0, step * math.Ceil(max(data.high, 1)/step)}
		for decades := 0.0; decades <= data.high; decades += step {
			ticks = append(ticks, plot.Tick{Value: decades, Label: rarityLabel(int(decades))})
		}
	case Logarithmic:
		data, ticks = roundTicks(data, 1, func(x float64) string { return number(math.Pow(10, x)) })
	case Whole:
		data, ticks = roundTicks(data, 1, number)
	default:
		data, ticks = roundTicks(data, 0, number)
	}
	axis.Min, axis.Max, axis.Tick.Marker = data.low, data.high, ticks
	return data
}

// addRow lengthens a fitted axis by a labelled row, at its new maximum.
func addRow(axis *plot.Axis, label string) {
	axis.Max += (axis.Max - axis.Min) / 7
	axis.Tick.Marker = append(axis.Tick.Marker.(plot.ConstantTicks), plot.Tick{Value: axis.Max, Label: label})
}

func ninesLabel(nines int) string {
	if nines <= 2 {
		return [...]string{"0%", "90%", "99%"}[nines]
	}
	return "99." + strings.Repeat("9", nines-2) + "%"
}

func rarityLabel(decades int) string {
	if decades == 0 {
		return "1"
	}
	return "1e-" + strconv.Itoa(decades)
}

func number(x float64) string { return strconv.FormatFloat(x, 'g', 7, 64) }

// roundTicks widens data to a few multiples of 1, 2 or 5 times a power of ten.
func roundTicks(data span, leastStep float64, label func(float64) string) (span, plot.ConstantTicks) {
	if size := max(math.Abs(data.low), math.Abs(data.high)); data.high-data.low <= 1e-4*size || size < 1e-300 {
		margin := max(size/20, 1e-3)
		data = span{max(data.low-margin, min(data.low, 0)), data.high + margin}
	}
	step := math.Pow(10, math.Floor(math.Log10((data.high-data.low)/7)))
	for _, factor := range []float64{2, 2.5, 2} {
		if (data.high-data.low)/step > 7 {
			step *= factor
		}
	}
	step = max(step, leastStep)
	const slack = 0.2 // of a step: a mean of 14.2 need not stretch an axis to 16
	first, last := math.Floor(data.low/step+slack), math.Ceil(data.high/step-slack)
	var ticks plot.ConstantTicks
	for i := first; i <= last; i++ {
		ticks = append(ticks, plot.Tick{Value: i * step, Label: label(i*step + 0)})
	}
	return span{min(first*step, data.low), max(last*step, data.high)}, ticks
}
