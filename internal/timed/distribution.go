package timed

import (
	"fmt"
	"math"
	"math/bits"
	"slices"
	"sync"
)

// A Shape is a family of distributions.
type Shape int

// The shapes, with the numbers that each has for an item.
const (
	Fixed       Shape = iota // the time
	Uniform                  // the least and the greatest
	Exponential              // the mean
	LogNormal                // the median, and an index into Curves
	Choice                   // the equally likely times
)

// A Distribution turns a uniform into a time, for each node or each arc, in integers alone.
// The zero value is absent, and always gives 0.
type Distribution struct {
	Shape Shape
	// Numbers has Width for each item, or Width for all alike.
	Numbers []uint32
	Width   int
	Curves  []*Curve

	curveOf map[int]uint32 // by sigma, in thousandths
}

func fixedTime(t Micros) Distribution { return Distribution{Numbers: []uint32{t}, Width: 1} }

// Present reports whether a time was given.
func (d *Distribution) Present() bool { return d.Width > 0 }

// Random reports whether At needs its uniform.
func (d *Distribution) Random() bool { return d.Shape != Fixed }

// At returns an item's time for a uniform. It is at most MaxTime.
func (d *Distribution) At(item uint64, uniform uint32) Micros {
	if !d.Present() {
		return 0
	}
	numbers := d.Numbers
	if len(numbers) > d.Width {
		numbers = numbers[item*uint64(d.Width):]
	}
	switch d.Shape {
	case Uniform:
		return numbers[0] + below(uniform, numbers[1]-numbers[0])
	case Exponential:
		return exponentialCurve().scale(numbers[0], uniform)
	case LogNormal:
		return d.Curves[numbers[1]].scale(numbers[0], uniform)
	case Choice:
		return numbers[below(uniform, uint32(d.Width))]
	}
	return numbers[0]
}

// Least returns a time that no item's is below.
func (d *Distribution) Least() Micros {
	if len(d.Numbers) == 0 || d.Shape == Exponential || d.Shape == LogNormal {
		return 0
	}
	return slices.Min(d.Numbers)
}

// CurvesInUse returns Curves, or the one curve of an exponential time.
func (d *Distribution) CurvesInUse() []*Curve {
	if d.Shape == Exponential {
		return []*Curve{exponentialCurve()}
	}
	return d.Curves
}

// below scales a uniform to one below n.
func below(uniform, n uint32) uint32 {
	hi, _ := bits.Mul32(uniform, n)
	return hi
}

// zeroAt returns an item whose time is 0 with a chance above 0, if there is one.
func (d *Distribution) zeroAt() (item int, found bool) {
	for i, number := range d.Numbers {
		argument := i % d.Width
		matters := d.Shape == Choice || d.Shape == Uniform && argument == 1 || d.Shape != Uniform && argument == 0
		if matters && number == 0 {
			return i / d.Width, true
		}
	}
	return 0, false
}

// A Curve is a table of quantiles, as multiples of 2^-21 of a distribution's scale. It is
// finest in the tails, which decide whether a deadline is met.
//
// A uniform's top bit picks the upper or the lower half. The other 31 bits, plus one, are the distance
// from that half's far end, read as a float: its octave and five more bits index the table, and
// the next twelve interpolate.
type Curve [2][32*curveSteps + 1]uint64

const (
	curveStepBits = 5
	curveSteps    = 1 << curveStepBits
	curveUnitBits = 21
)

// newCurve takes the quantile that leaves a chance of tail above it, or below it.
func newCurve(quantile func(tail float64, upper bool) float64) *Curve {
	const most = 1 << 30 // times any scale, that is past MaxTime
	c := new(Curve)
	for half := range c {
		for i := range c[half] {
			distance := math.Ldexp(1+float64(i%curveSteps)/curveSteps, i/curveSteps)
			tail := min(distance/(1<<32), 0.5)
			c[half][i] = uint64(math.Round(min(quantile(tail, half == 1), most) * (1 << curveUnitBits)))
		}
	}
	return c
}

func (c *Curve) scale(by Micros, uniform uint32) Micros {
	distance := uniform&(1<<31-1) + 1
	octave := bits.Len32(distance) - 1
	fraction := distance << (32 - octave) // without its leading bit
	entries := c[uniform>>31][octave*curveSteps+int(fraction>>(32-curveStepBits)):]
	weight := uint64(fraction << curveStepBits >> 20)
	const unitBits = curveUnitBits + 12
	multiple := entries[0]*(1<<12-weight) + entries[1]*weight
	hi, lo := bits.Mul64(multiple, uint64(by))
	if hi > 0 {
		return MaxTime
	}
	return Micros(min(lo>>unitBits+lo>>(unitBits-1)&1, uint64(MaxTime)))
}

var exponentialCurve = sync.OnceValue(func() *Curve {
	return newCurve(func(tail float64, upper bool) float64 {
		if upper {
			return -math.Log(tail)
		}
		return -math.Log1p(-tail)
	})
})

// logNormalCurves holds a function that returns the curve for each sigma, in thousandths.
var logNormalCurves sync.Map

// addCurve returns the index of the log-normal curve for a sigma, which counts to three decimals.
func (d *Distribution) addCurve(sigma float64) (uint32, error) {
	const mostSigma = 5
	if !(sigma >= 0 && sigma <= mostSigma) {
		return 0, fmt.Errorf("sigma is %g; give one from 0 to %d", sigma, mostSigma)
	}
	thousandths := int(math.Round(1000 * sigma))
	if index, known := d.curveOf[thousandths]; known {
		return index, nil
	}
	curve, _ := logNormalCurves.LoadOrStore(thousandths, sync.OnceValue(func() *Curve {
		return newCurve(func(tail float64, upper bool) float64 {
			z := math.Sqrt2 * math.Erfcinv(2*tail)
			if !upper {
				z = -z
			}
			return math.Exp(float64(thousandths) / 1000 * z)
		})
	}))
	if d.curveOf == nil {
		d.curveOf = map[int]uint32{}
	}
	d.curveOf[thousandths] = uint32(len(d.Curves))
	d.Curves = append(d.Curves, curve.(func() *Curve)())
	return d.curveOf[thousandths], nil
}
