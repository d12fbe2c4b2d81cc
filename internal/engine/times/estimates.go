package times

import (
	"slices"

	"github.com/hearsay-sim/hearsay/internal/engine"
	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/timed"
	"github.com/hearsay-sim/hearsay/kernels"
)

// Lanes implements engine.Engine. Timed trials are slow, so their batches are as short as a back end allows.
func (Engine) Lanes(int) int { return kernels.GroupSize }

// Work implements engine.Engine.
func (e Engine) Work(p *experiment.Point) float64 {
	// These are for a message. In hops, an arc costs 1 and serves a whole word of trials.
	const plainWork, vectorWork, twinWork = 30, 200, 2000
	options := p.TimedSetting().Options
	given := func(o *timed.Option) bool { return options[o] != "" }
	switch {
	case !e.mayUseVectors(p) || given(timed.Repair): // which is for the twin where it does most of the spreading
		return twinWork * messages(p)
	case p.Protocol.Kind() == kernels.TimedKind || p.Protocol.Kind() == kernels.FanoutKind,
		slices.ContainsFunc([]*timed.Option{timed.Jitter, timed.Uplink, timed.Skip, timed.Cancel, timed.Rescue, timed.Rounds}, given):
		return vectorWork * messages(p)
	}
	return plainWork * messages(p)
}

// WorkOffHost implements engine.Offloader. By the projection for an A100, a call then takes some tens of milliseconds.
func (e Engine) WorkOffHost(p *experiment.Point) float64 {
	const messageWork = 4
	if e.WithoutArcs { // which runs on the CPU all the same
		return e.Work(p)
	}
	return messageWork * messages(p)
}

// mayUseVectors guesses, without its graph, whether the CPU runs a point on its vector path and not on the twin.
func (e Engine) mayUseVectors(p *experiment.Point) bool {
	protocol := timed.ProtocolOf(p.Protocol)
	return !e.WithoutArcs && (protocol == nil || protocol.Family.Name == "gossipsub")
}

// Cost implements engine.Engine.
func (e Engine) Cost(p *experiment.Point) float64 { return e.Work(p) }

// messages guesses those of one trial.
func messages(p *experiment.Point) float64 {
	const fewPeers = 30
	nodes := float64(p.Topology.Nodes())
	protocol := timed.ProtocolOf(p.Protocol)
	switch {
	case protocol != nil && protocol.Family.Name != "geth":
		return fewPeers * nodes
	case p.Protocol.Kind() == kernels.FanoutKind:
		return min(p.Topology.Work(), max(fewPeers, p.Param)*nodes)
	}
	return p.Topology.Work()
}

// Memory implements engine.Engine.
func (e Engine) Memory(p *experiment.Point, perNode bool) engine.Memory {
	const (
		nodeBytes, nodeTallyBytes = 200, 56
		// An event takes 32 bytes, twice over while the queue grows, and its sender may be noted too.
		messageBytes   = 80
		planArcBytes   = 64
		histogramBytes = 48 << 10
	)
	t := p.Topology
	nodes, arcs := int64(t.Nodes()), t.Arcs()
	m := engine.Memory{Network: 64 * nodes, Program: histogramBytes, Plan: 64 * nodes, Tally: histogramBytes, Result: histogramBytes}
	if !e.WithoutArcs {
		m.Network += 4 * t.GraphBytes()
		m.Plan += planArcBytes * arcs
		if generator, ok := t.Generator(); ok {
			m.Network = max(m.Network, generator.PeakBytes()+t.GraphBytes())
		}
	}
	if perNode {
		m.Tally += nodeTallyBytes * nodes
	}
	if e.mayUseVectors(p) {
		m.Wide = vectorBytes(p)
	}
	// The twin's state is its own, not the back end's, so it counts with the batch.
	m.Tally += nodeBytes*nodes + messageBytes*int64(p.Repeats)*int64(messages(p))
	return m
}

// vectorBytes estimates from above what the vector path would like for one call. With less, the twin runs it.
func vectorBytes(p *experiment.Point) int64 {
	const nodeBytes, arcBytes, copyBytes, jitterBytes, fixedBytes, mostBytes = 16 * 128, 44, 20, 128, 256 << 10, 256 << 20
	options := p.TimedSetting().Options
	if options[timed.Rounds] != "" {
		return min(mostBytes, fixedBytes+8000*int64(p.Topology.Work())) // enough for all the rounds that it takes on
	}
	eachCopy := int64(copyBytes)
	if options[timed.Jitter] != "" {
		eachCopy += jitterBytes
	}
	// A rescue, or declining the body, is a second turn to send.
	eachArc := arcBytes + 2*int64(p.Repeats)*eachCopy
	return min(mostBytes, fixedBytes+nodeBytes*int64(p.Topology.Nodes())+eachArc*p.Topology.Arcs())
}
