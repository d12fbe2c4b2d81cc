package hops

import (
	"github.com/hearsay-sim/hearsay/cpu"
	"github.com/hearsay-sim/hearsay/internal/engine"
	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/kernels"
)

const (
	// The CPU back end runs this many trials at a time.
	narrowestLanes, widestLanes = 64, 512

	classBytes      = 24 // a node's number and class
	secondRowBytes  = 16 // the padding of the CPU back end's rows in the other direction
	tallyBytes      = 24 // a node's counts in a kernels.Tally
	nodeTotalsBytes = 32
)

// Memory implements engine.Engine.
func (Engine) Memory(p *experiment.Point, perNode bool) engine.Memory {
	n, e := p.Topology.Size()
	nodes, edges := int64(n), int64(e)
	m := engine.Memory{Network: networkBytes(p.Topology), Plan: 8 * nodes, Tally: tallyBytes * nodes}
	if coinPerArc(p.Setting) {
		m.Plan += 32 * edges // the chances, and the CPU back end's copy by sender
	}
	if p.Topology.Random() {
		m.Program = tableBytes(p.Protocol, nodes)
	}
	if p.SeesGraph() {
		m.Plan += 64*nodes + 48*edges // chances of their own, and the values that they are made from
	}
	if perNode {
		m.Tally += nodeTotalsBytes * nodes
	}
	m.Narrow, m.Wide = ThreadBytes(p, p.Protocol.Kind() == kernels.FanoutKind || coinPerArc(p.Setting))
	return m
}

// ThreadBytes returns those two of engine.Memory, for a plan that has a mask for each arc or has none.
func ThreadBytes(p *experiment.Point, masksArcs bool) (narrow, wide int64) {
	nodes, edges := p.Topology.Size()
	var m engine.Memory
	_, m.Narrow = cpu.Footprint(int64(nodes), int64(edges), narrowestLanes, masksArcs)
	_, m.Wide = cpu.Footprint(int64(nodes), int64(edges), widestLanes, masksArcs)
	addSources(&m, p)
	return m.Narrow, m.Wide
}

func addSources(m *engine.Memory, p *experiment.Point) {
	nodes, sources := int64(p.Topology.Nodes()), int64(p.Sources)
	m.Narrow += cpu.SourceFootprint(nodes, sources, narrowestLanes)
	m.Wide += cpu.SourceFootprint(nodes, sources, widestLanes)
}

// tableBytes is a setting's tables by degree, were the graphs to have every degree.
func tableBytes(protocol *kernels.Protocol, nodes int64) int64 {
	const entryBytes, rungBytes = 128, 8
	degrees := min(nodes, kernels.MaxTableDegree+1)
	if protocol.Kind() == kernels.RelayKind {
		return degrees * entryBytes
	}
	return degrees * (entryBytes + rungBytes*degrees/2) // a fanout's chunks take about as much as a ladder
}

// networkBytes is one graph as it is drawn, renumbered and laid out for a back end.
func networkBytes(t *experiment.Topology) int64 {
	nodes, edges := t.Size()
	layout, _ := cpu.Footprint(int64(nodes), int64(edges), narrowestLanes, true)
	ready := 2*t.GraphBytes() + classBytes*int64(nodes) + layout
	if t.Directed() {
		ready += t.GraphBytes() + (classBytes+secondRowBytes)*int64(nodes)
	}
	if generator, ok := t.Generator(); ok {
		return max(ready, generator.PeakBytes()+t.GraphBytes())
	}
	return ready
}
