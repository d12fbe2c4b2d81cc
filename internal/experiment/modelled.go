package experiment

import "math"

// A model is contradicted if its failure rate lies outside the 95% interval by this factor or by this gap.
// The margins keep out both chance and differences too small to change a decision.
const (
	contradictingFactor = 2
	contradictingGap    = 0.1
	// With fewer failures, chance alone would pass the factor for more than 2 right models in 1,000.
	contradictingFailures = 5
)

// ModelContradicted reports whether the trials show the model's reliability to be far off.
// It is false for a point that has no model, or no trials.
func (r *Result) ModelContradicted() bool {
	if r.Model.Name == "" || r.Trials == 0 {
		return false
	}
	modelled, least, most := 1-r.Model.Reliability, 1-r.ReliabilityHi, 1-r.ReliabilityLo
	if r.Rare {
		modelled, least, most = r.Model.Failure, r.FailureLo, r.FailureHi
	}
	if modelled > most && r.Rare && r.Graphs > 1 {
		return false // a few graphs, the model's among them, can be far worse than the mean
	}
	if modelled > most {
		return modelled > min(most*contradictingFactor, most+contradictingGap)
	}
	return (r.Rare || r.Failures >= contradictingFailures) && modelled < max(least/contradictingFactor, least-contradictingGap)
}

// ModelShare writes the model's reliability for a reader, or "" if there is none.
// A model that finds no failure has not shown that there is none, so only a certain 1 is bare.
func (r *Result) ModelShare() string {
	if r.Model.Reliability == 1 && !r.CannotFail() {
		return "~1"
	}
	return Share(r.ifModelled(r.Model.Reliability), math.Round)
}

func (r *Result) ifModelled(x float64) float64 {
	if r.Model.Name == "" {
		return math.NaN()
	}
	return x
}

func shortModel(r *Result) string {
	if r.ModelContradicted() {
		return r.ModelShare() + " !"
	}
	return r.ModelShare()
}

func contradictedCell(r *Result) any {
	switch {
	case r.Model.Name == "" || r.Trials == 0:
		return nil
	case r.ModelContradicted():
		return uint64(1)
	}
	return uint64(0)
}
