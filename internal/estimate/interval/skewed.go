package interval

import "math"

// Terms sums up independent terms, none below 0, of which a few may be far larger than the rest.
type Terms struct {
	Count, Sum, Squares, Largest float64
}

// Mean returns that of the terms.
func (t Terms) Mean() float64 { return t.Sum / t.Count }

// Margins returns how far below and above the sample's mean the true one may lie.
//
// A sample that lacks the rare large term shows too low a mean and too low a variance at once. So the sum is
// taken to follow a gamma distribution, and the upper margin allows for one more term as far out as the
// largest (Fay and Feuer, 1997). For rare terms of one size, that is the exact interval of a Poisson count.
func (t Terms) Margins() (below, above float64) {
	if t.Sum == 0 {
		return 0, 0
	}
	variance := max(t.Squares-t.Sum*t.Mean(), 0) * t.Count / max(t.Count-1, 1)
	further := max(t.Largest-t.Mean(), 0)
	low := gammaQuantile(-normalUpper, t.Sum, variance)
	high := gammaQuantile(normalUpper, t.Sum+further, variance+further*further)
	return (t.Sum - low) / t.Count, (high - t.Sum) / t.Count
}

// gammaQuantile takes the normal quantile z, by Wilson and Hilferty's cube root.
func gammaQuantile(z, mean, variance float64) float64 {
	spread := math.Sqrt(variance) / mean / 3
	root := max(1-spread*spread+z*spread, 0)
	return mean * root * root * root
}
