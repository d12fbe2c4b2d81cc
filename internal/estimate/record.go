// Package estimate turns a point's counts into its result.
package estimate

import (
	"math/bits"

	"github.com/hearsay-sim/hearsay/internal/estimate/interval"
	"github.com/hearsay-sim/hearsay/internal/experiment"
)

// A Record is all that is known of a point. Its result comes from it alone, so a resumed run cannot differ.
type Record struct {
	// Finished is set once no more trials are wanted.
	Finished bool
	// Counts covers some whole replicas, and then the first trials of the next.
	Counts experiment.Counts
	// Model has no name while the point is unfinished.
	Model experiment.Prediction
}

// These counts cover whole replicas, and show how much their failures vary.
var (
	replicas        = experiment.NewCount("replicas", experiment.Sum)
	replicaFailures = experiment.NewCount("replica_failures", experiment.Sum)
	replicaSquares  = experiment.NewCount("replica_squares", experiment.WideSum)
	replicaFewest   = experiment.NewCount("replica_fewest", experiment.Least)
	replicaMost     = experiment.NewCount("replica_most", experiment.Most)
)

// Trials returns how many have been added.
func (r *Record) Trials() int64 { return int64(r.Counts.Total(experiment.Trials)) }

// Replicas returns how many are whole.
func (r *Record) Replicas() int64 { return int64(r.Counts.Total(replicas)) }

// EndReplica says that the trials added since the last call are a whole replica.
func (r *Record) EndReplica() {
	failures := r.Counts.Total(experiment.Failures) - r.Counts.Total(replicaFailures)
	squareHi, squareLo := bits.Mul64(failures, failures)
	r.Counts.Add(replicas, 1)
	r.Counts.Add(replicaFailures, failures)
	r.Counts.Add(replicaSquares, squareHi, squareLo)
	r.Counts.Add(replicaFewest, failures)
	r.Counts.Add(replicaMost, failures)
	if r.isRare() {
		r.endRareReplica()
	}
}

func (r *Record) clusters() interval.Clusters {
	return interval.Clusters{
		Count: r.Counts.Total(replicas), Failures: r.Counts.Total(replicaFailures),
		SquaresHi: r.Counts.At(replicaSquares, 0), SquaresLo: r.Counts.At(replicaSquares, 1),
		Fewest: r.Counts.Total(replicaFewest), Most: r.Counts.Total(replicaMost),
	}
}
