package experiment

import "cmp"

// The defaults of a sample.
const (
	DefaultGraphs    = 50
	DefaultMaxTrials = 10_000_000

	defaultRarePrecision = 0.1
)

// Sampling is what the options mean for the points of one topology.
type Sampling struct {
	// Ensemble is set when each replica has a graph of its own.
	Ensemble bool
	// Trials counts those in each replica.
	Trials int64
	// A point starts with Replicas, and Options.Precision adds more up to MaxReplicas.
	Replicas, MaxReplicas int64
}

// sampleDefaults are for the options that are left out.
type sampleDefaults struct {
	trials, maxTrials int64
	// These are for an ensemble.
	graphs                            int
	trialsOnEach, maxTrialsInEnsemble int64
}

var (
	countingDefaults = sampleDefaults{
		trials: 10_000, maxTrials: DefaultMaxTrials,
		graphs: DefaultGraphs, trialsOnEach: 200, maxTrialsInEnsemble: DefaultMaxTrials,
	}
	// Graphs differ far more than rare trials do, so each of an ensemble gets few.
	rareDefaults = sampleDefaults{
		trials: 1024, maxTrials: 1_000_000,
		graphs: 200, trialsOnEach: 64, maxTrialsInEnsemble: 64 * 1000,
	}
)

// WantedPrecision returns Options.Precision, or its default.
func (o Options) WantedPrecision() float64 {
	if o.Rare && !o.FixedSample {
		return cmp.Or(o.Precision, defaultRarePrecision)
	}
	return o.Precision
}

// Sampling fills in the defaults for a topology.
func (o Options) Sampling(t *Topology) Sampling {
	defaults := &countingDefaults
	if o.Rare {
		defaults = &rareDefaults
	}
	s, maxTrials := Sampling{Trials: cmp.Or(o.Trials, defaults.trials), Replicas: 1}, defaults.maxTrials
	if t.Random() && o.Graphs != 1 {
		s = Sampling{Ensemble: true, Trials: cmp.Or(o.Trials, defaults.trialsOnEach), Replicas: int64(cmp.Or(o.Graphs, defaults.graphs))}
		maxTrials = defaults.maxTrialsInEnsemble
	}
	s.MaxReplicas = s.Replicas
	if o.WantedPrecision() > 0 {
		s.MaxReplicas = max(s.Replicas, cmp.Or(o.MaxTrials, maxTrials)/s.Trials)
		if s.Ensemble {
			s.MaxReplicas = min(s.MaxReplicas, MaxGraphs)
		}
	}
	return s
}

// FirstTrials returns the trials that a point starts with.
func (s Sampling) FirstTrials() int64 { return s.Replicas * s.Trials }

// MostTrials returns the trials at which a point stops, however imprecise.
func (s Sampling) MostTrials() int64 { return s.MaxReplicas * s.Trials }

// ShareOf returns the part of a point's most trials that some trials are.
func (s Sampling) ShareOf(trials uint64) float64 { return float64(trials) / float64(s.MostTrials()) }

// NextLook returns the first count of trials, from done on, at which a point may stop. The
// counts are the same for all points, so that they stay in step and share graphs and draws.
func (s Sampling) NextLook(done int64) int64 {
	replicas := s.Replicas
	for replicas < s.MaxReplicas && replicas*s.Trials < done {
		replicas += (replicas + 1) / 2
	}
	return min(replicas, s.MaxReplicas) * s.Trials
}
