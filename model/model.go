// Package model predicts a protocol's reliability and messages without simulating.
//
// Both models take a trial to fail exactly when some node is isolated, which
// means that no neighbour would send to it, and take nodes to be isolated
// independently. They miss groups of nodes that are cut off together, so they
// are optimistic on clustered or thin graphs. docs/method/model.md has measured errors.
//
// [Paper] works from a generator's parameters, after Hu and Jehl, "Reliable
// Probabilistic Gossip over Large-Scale Random Topologies". [PerNode] works from
// a graph.
package model

import (
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/hearsay-sim/hearsay/kernels"
)

// ErrNotApplicable is wrapped by the error for a valid case that a model does not cover.
var ErrNotApplicable = errors.New("does not apply")

// A Model is a [*Paper] or a [*PerNode]. Both are safe for concurrent use.
type Model interface {
	// Name is "paper" or "per-node".
	Name() string
	// Predict returns an error that wraps ErrNotApplicable for a setting that
	// the model does not cover. Any other error is the setting's fault.
	Predict(kernels.Setting) (Prediction, error)
	// Messages returns Prediction.Messages unrounded, and far more cheaply. PerNode
	// answers as if there were no TTL and no node but the source flooded.
	Messages(kernels.Setting) (float64, error)
}

// A Prediction is a model's answer. It has eight significant digits, which hides
// the last-bit differences between processors' logarithms.
type Prediction struct {
	// Reliability is the probability that no live node is isolated.
	Reliability float64
	// Failure is 1 - Reliability, with its digits kept however small it is.
	Failure float64
	// Messages is the mean number sent per node when every live node is reached.
	Messages float64
}

const significantDigits = 8

func newPrediction(reliability, failure, messages float64) Prediction {
	p := Prediction{roundTo(reliability, significantDigits), roundTo(failure, significantDigits), roundTo(messages, significantDigits)}
	if p.Failure == 0 {
		p.Reliability = 1
	} else if p.Failure < 0.1 {
		leadingNines := int(-math.Log10(p.Failure))
		p.Reliability = roundTo(1-p.Failure, min(significantDigits+leadingNines, 17))
	}
	return p
}

func roundTo(x float64, digits int) float64 {
	var text [32]byte
	rounded, _ := strconv.ParseFloat(string(strconv.AppendFloat(text[:0], x, 'e', digits-1, 64)), 64)
	return rounded
}

// Mean averages the predictions for one or more graphs of an ensemble.
func Mean(predictions []Prediction) Prediction {
	var sum Prediction
	for _, p := range predictions {
		sum.Reliability += p.Reliability
		sum.Failure += p.Failure
		sum.Messages += p.Messages
	}
	n := float64(len(predictions))
	return newPrediction(sum.Reliability/n, sum.Failure/n, sum.Messages/n)
}

// checkHops refuses the options that make a node's choice depend on when it is reached.
func checkHops(s kernels.Setting, nodes int) error {
	switch {
	case s.TTL > 0 && s.TTL < nodes:
		return fmt.Errorf("the model %w with Setting.TTL, because it knows nothing of hops; simulate instead", ErrNotApplicable)
	case s.FloodHops > 1 && s.Protocol.Name() != "flood":
		return fmt.Errorf("the model %w with Setting.FloodHops above 1, because it knows nothing of hops; simulate instead", ErrNotApplicable)
	}
	return nil
}

// certain stands for the hazard of a sure failure. It is finite, so that it can
// be subtracted again, and large enough that exp(-certain) is 0.
const certain = 800

// small is where five terms of a series are exact to 1e-10.
const small = 0.01

// hazard returns -ln(1 - failure). The hazards of independent failures add up.
func hazard(failure float64) float64 {
	if failure < small {
		return smallHazard(failure)
	}
	return min(-math.Log1p(-failure), certain)
}

func smallHazard(x float64) float64 { return x * (1 + x*(1./2+x*(1./3+x*(1./4+x*(1./5))))) }
