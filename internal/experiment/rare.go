package experiment

import (
	"errors"
	"math"
	"slices"
	"strconv"

	"github.com/hearsay-sim/hearsay/internal/rare"
)

// The counts that Options.Rare adds. A rare.Tally has their definitions.
var (
	// Explained and LeastFailure are added once for each trial.
	Explained    = NewCount("explained", RealSum)
	LeastFailure = NewCount("least_failure", RealSum)
	// These have an entry for the corrections above 0, and one for those below.
	Corrections        = NewCount("corrections", RealSum)
	CorrectionSquares  = NewCount("correction_squares", RealSum)
	LargestCorrections = NewCount("largest_corrections", Most)
	// Strength is the greatest of any weak trial.
	Strength = NewCount("strength", Most)
	// Infallible counts the trials on graphs where the setting cannot fail.
	Infallible = NewCount("infallible", Sum)

	NodeIsolated      = NewCount("node_isolated", RealSum)
	NodeCutOff        = NewCount("node_cut_off", RealSum)
	NodeCutOffSquares = NewCount("node_cut_off_squares", RealSum)
)

// RefuseRare says why Options.Rare cannot serve the point, or returns nil.
func (p *Point) RefuseRare() error {
	if p.Timed() {
		return errors.New("it runs in milliseconds, where what a node does depends on when the message comes")
	}
	return rare.Refuse(p.Setting)
}

// NeverFails reports a failure rate that is known to be exactly 0, on every graph that was run.
func (r *Result) NeverFails() bool { return r.Rare && r.FailureHi == 0 }

var failureColumns = []Column{
	{
		Name: "failure_rate", Release: 2,
		Help:  "the chance that a trial fails: counted, or under Options.Rare estimated, however small it is",
		Value: func(r *Result) any { return r.FailureRate },
	},
	{
		Name: "failure_lo", Release: 2,
		Help:  "the lower end of its 95% interval",
		Value: func(r *Result) any { return r.FailureLo },
	},
	{
		Name: "failure_hi", Release: 2,
		Help:  "the upper end; it is 0 only where the rate is exactly 0 on every graph that was run",
		Value: func(r *Result) any { return r.FailureHi },
	},
	{
		Name: "model_failure", Release: 2,
		Help:  "under Options.Rare, the analytic model's failure rate",
		Value: func(r *Result) any { return ValueIf(r.Rare, r.ifModelled(r.Model.Failure)) },
	},
}

// ResultColumns returns SweepColumns, of which a table of rare results shows failure rates in place of reliabilities.
func ResultColumns(rare bool) []Column {
	columns := SweepColumns()
	if !rare {
		return columns
	}
	for i := range columns {
		switch c := &columns[i]; c.Name {
		case "failures", "reliability", "95% interval", "coverage", "p50/p99/max", "model_reliability":
			c.InTable = nil
		}
	}
	afterTrials := 1 + slices.IndexFunc(columns, func(c Column) bool { return c.Name == "trials" })
	columns = slices.Insert(columns, afterTrials,
		Column{Name: "failure_rate", InTable: Always, Short: (*Result).ShortFailureRate},
		Column{Name: "95% interval", InTable: Always, Width: 20, Short: (*Result).ShortFailureBounds},
	)
	return append(columns, Column{Name: "model_failure", InTable: Always, Optional: 1, BriefName: "model", BriefWidth: 10, Short: shortModelFailure})
}

// Rate writes a failure rate for a reader, with three digits, rounded by round. It is empty for NaN.
func Rate(x float64, round func(float64) float64) string {
	if x == 0 || x == 1 || math.IsNaN(x) {
		return Exact(x)
	}
	if x > 0.9 {
		return Share(x, round)
	}
	unit := math.Pow(10, math.Floor(math.Log10(x))-2)
	const slack = 1e6 // so that a round number is not rounded outwards for its last bit
	return strconv.FormatFloat(round(math.Round(x/unit*slack)/slack)*unit, 'e', 2, 64)
}

// ShortFailureRate writes a rare result's for a reader. Where no way to fail was met, it is only a bound.
func (r *Result) ShortFailureRate() string {
	switch {
	case r.NeverFails() && r.Graphs > 1 && !r.CannotFail():
		return "0 on these"
	case r.NeverFails():
		return "exactly 0"
	case r.FailureRate == 0:
		return "<" + Rate(r.FailureHi, math.Ceil)
	}
	return Rate(r.FailureRate, math.Round)
}

// ShortFailureBounds writes the interval, or nothing for a rate that is exactly 0.
func (r *Result) ShortFailureBounds() string {
	if r.NeverFails() {
		return ""
	}
	return Rate(r.FailureLo, math.Floor) + " to " + Rate(r.FailureHi, math.Ceil)
}

func shortModelFailure(r *Result) string {
	text := Rate(r.ifModelled(r.Model.Failure), math.Round)
	if r.ModelContradicted() {
		return text + " !"
	}
	return text
}
