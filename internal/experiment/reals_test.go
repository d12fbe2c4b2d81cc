package experiment

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestRealSumsDoNotDependOnOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, scale := range []float64{1e-300, 1e-36, 1, 1e9} {
		terms := []float64{0, math.SmallestNonzeroFloat64}
		want := 0.0
		for range 1000 {
			terms = append(terms, scale*math.Pow(random.Float64(), 20))
			want += terms[len(terms)-1]
		}
		var first []uint64
		for range 20 {
			random.Shuffle(len(terms), func(i, j int) { terms[i], terms[j] = terms[j], terms[i] })
			var all Counts
			for some := range slices.Chunk(terms, 1+random.IntN(50)) {
				var part Counts
				for _, x := range some {
					part.AddReals(Corrections, 0, x)
				}
				all.Add(Corrections, part.List(Corrections)...)
			}
			if first == nil {
				first = all.List(Corrections)
			}
			if got := all.Real(Corrections, 1); !slices.Equal(all.List(Corrections), first) || math.Abs(got/want-1) > 1e-12 || all.Real(Corrections, 0) != 0 {
				t.Fatalf("the sum is %g as %v, want %g as %v", got, all.List(Corrections), want, first)
			}
		}
	}
}

func TestRatesAreRoundedForAReader(t *testing.T) {
	for _, c := range []struct {
		x     float64
		round func(float64) float64
		want  string
	}{
		{1.2345e-15, math.Round, "1.23e-15"}, {1.2345e-15, math.Ceil, "1.24e-15"}, {1e-9, math.Ceil, "1.00e-09"}, {1e-9, math.Floor, "1.00e-09"},
		{9.999e-7, math.Ceil, "1.00e-06"}, {0.99999, math.Round, "0.999990"}, {0, math.Round, "0"}, {1e-150, math.Ceil, "1.00e-150"},
	} {
		if got := Rate(c.x, c.round); got != c.want {
			t.Errorf("%g reads %s, want %s", c.x, got, c.want)
		}
	}
}
