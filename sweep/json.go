package sweep

import (
	"encoding/json"
	"math"
)

// MarshalJSON writes the result's fields by their names, with null for a metric that is NaN.
// The topology and the protocol are objects with a Name.
func (r Result) MarshalJSON() ([]byte, error) {
	type fields Result // without this method
	type named struct{ Name string }
	var topology, protocol *named
	if r.Topology != nil {
		topology = &named{r.Topology.Name()}
	}
	if r.Protocol != nil {
		protocol = &named{r.Protocol.Name()}
	}
	// The outer fields hide the embedded ones of the same names.
	return json.Marshal(struct {
		fields
		Topology, Protocol                           *named
		Reliability, ReliabilityLo, ReliabilityHi    *float64
		Messages, Coverage, Latency, LatencyComplete *float64
		FailureRate, FailureLo, FailureHi            *float64
	}{
		fields(r), topology, protocol,
		orNull(r.Reliability), orNull(r.ReliabilityLo), orNull(r.ReliabilityHi),
		orNull(r.Messages), orNull(r.Coverage), orNull(r.Latency), orNull(r.LatencyComplete),
		orNull(r.FailureRate), orNull(r.FailureLo), orNull(r.FailureHi),
	})
}

// MarshalJSON writes null for the miss rate of a node that was never live.
func (n Node) MarshalJSON() ([]byte, error) {
	type fields Node
	return json.Marshal(struct {
		fields
		MissRate *float64
	}{fields(n), orNull(n.MissRate)})
}

func orNull(x float64) *float64 {
	if math.IsNaN(x) {
		return nil
	}
	return &x
}
