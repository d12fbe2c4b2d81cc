package interval

import (
	"math"
	"testing"
)

func TestRareTermsOfOneSizeHaveTheIntervalOfACount(t *testing.T) {
	const trials = 1e6
	for _, events := range []float64{3, 10, 1000} {
		terms := Terms{Count: trials, Sum: events, Squares: events, Largest: 1}
		below, above := terms.Margins()
		want := Binomial(uint64(events), trials).Failure
		if lo, hi := terms.Mean()-below, terms.Mean()+above; math.Abs(lo/want.Lo-1) > 0.03 || math.Abs(hi/want.Hi-1) > 0.003 {
			t.Errorf("%g events give %g to %g, want %v", events, lo, hi, want)
		}
	}
	if below, above := (Terms{Count: 4, Sum: 8, Squares: 16, Largest: 2}).Margins(); below != 0 || above != 0 {
		t.Errorf("equal terms have margins of %g and %g", below, above)
	}
}
