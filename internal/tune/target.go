package tune

import (
	"math/big"
	"strconv"

	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/values"
)

// A Target is what a setting must meet. Its two numbers add up to 1, and each keeps its own digits.
type Target struct{ Reliability, Failure float64 }

// leastFailure is well above where Options.Rare stops adding trials.
const leastFailure = 1e-30

// Reliability returns the target of a reliability, or says why it cannot be one. The caller's message says which.
func Reliability(reliability float64) (Target, error) {
	switch {
	case reliability > 1 && reliability < 100:
		return Target{}, experiment.InputErrorf("the target is a share of trials; for %g%%, write %.12g", reliability, reliability/100)
	case !(reliability > 0 && reliability < 1):
		return Target{}, experiment.InputErrorf("give a target above 0 and below 1, such as 0.999; no number of trials can certify 1")
	}
	return Target{reliability, complement(reliability)}, nil
}

// FailureRate is Reliability for the complement.
func FailureRate(failure float64) (Target, error) {
	if !(failure >= leastFailure && failure < 1) {
		return Target{}, experiment.InputErrorf("give a rate below 1 and from %g up, such as 1e-9", leastFailure)
	}
	return Target{complement(failure), failure}, nil
}

// complement subtracts a number from 1 as it was written, so that 0.999 gives 0.001.
func complement(x float64) float64 {
	written, _ := new(big.Rat).SetString(strconv.FormatFloat(x, 'g', -1, 64))
	rest, _ := written.Sub(big.NewRat(1, 1), written).Float64()
	return rest
}

// metBy reports whether the whole of a result's interval meets the target.
func (t Target) metBy(r experiment.Result) bool {
	if r.Rare {
		return r.FailureHi <= t.Failure
	}
	return r.ReliabilityLo >= t.Reliability
}

// Describe names the target, as a failure rate if those are what the results have.
func (t Target) Describe(rare bool) string {
	if rare {
		return "a failure rate of " + strconv.FormatFloat(t.Failure, 'g', -1, 64)
	}
	return "a reliability of " + values.Format(t.Reliability)
}
