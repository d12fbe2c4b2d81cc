package experiment

import "math"

// A count whose rule is RealSum holds numbers of any size from 0 up, in four entries each: a place,
// and three digits in base 2^24 from that place down. A sum keeps the highest place of its terms, and
// adds their digits without carrying. So what it drops of a term never depends on the order of the terms.
//
//	x = (first + second/2^24 + third/2^48) · 2^(24·(place - realBias))
const (
	realEntries   = 4
	realDigitBits = 24
	// realBias leaves place 0, which is below every number, for 0 itself.
	realBias = 50
)

// AddReals adds numbers, none below 0, to the first few of a count that is a RealSum.
func (c *Counts) AddReals(count *Count, numbers ...float64) {
	entries := make([]uint64, realEntries*len(numbers))
	for i, x := range numbers {
		if x == 0 {
			continue
		}
		_, exponent := math.Frexp(x)
		place := (exponent - 1 + realDigitBits*realBias) / realDigitBits
		x = math.Ldexp(x, -realDigitBits*(place-realBias))
		number := entries[realEntries*i:][:realEntries]
		number[0] = uint64(place)
		for digit := 1; digit < realEntries; digit++ {
			number[digit] = uint64(x)
			x = (x - math.Floor(x)) * (1 << realDigitBits)
		}
	}
	c.Add(count, entries...)
}

// Real returns number i of a count that is a RealSum.
func (c Counts) Real(count *Count, i int) float64 {
	var x float64
	for digit := realEntries - 1; digit > 0; digit-- {
		x = x/(1<<realDigitBits) + float64(c.At(count, realEntries*i+digit))
	}
	return math.Ldexp(x, realDigitBits*(int(c.At(count, realEntries*i))-realBias))
}

func addReal(sum, term []uint64) {
	place := max(sum[0], term[0])
	digitAt := func(number []uint64, digit int) uint64 {
		if shift := place - number[0]; shift < uint64(digit) {
			return number[digit-int(shift)]
		}
		return 0
	}
	for digit := realEntries - 1; digit > 0; digit-- {
		sum[digit] = digitAt(sum, digit) + digitAt(term, digit)
	}
	sum[0] = place
}

// AddLargest offers numbers, none below 0, to a count whose rule is Most. Their bits are in the same order as they are.
func (c *Counts) AddLargest(count *Count, numbers ...float64) {
	entries := make([]uint64, len(numbers))
	for i, x := range numbers {
		entries[i] = math.Float64bits(math.Abs(x))
	}
	c.Add(count, entries...)
}

// Largest returns entry i of a count that AddLargest fills.
func (c Counts) Largest(count *Count, i int) float64 { return math.Float64frombits(c.At(count, i)) }
