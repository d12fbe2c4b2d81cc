package rare

import (
	"cmp"
	"errors"
	"math"
	"sync"

	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/kernels"
)

// A Plan holds the chances of a setting's real trials on one network. It is safe for concurrent use.
//
// A crashed node receives the message here, but does not forward it. That leaves
// the other nodes as they were, and it does not count as missed.
type Plan struct {
	*Network
	// sources is how many nodes start a trial, the named ones included.
	sources int
	// sourcesFlood says that they send to all, whatever the protocol.
	sourcesFlood bool
	crash        []float64

	asSource, asOther role
	isolation
	// CannotFail is set if the failure rate is exactly 0.
	CannotFail bool

	weak     *kernels.Plan
	weakOnce sync.Once
}

// A role says how nodes forward, as sources or as other nodes. A hazard is minus the logarithm
// of a chance of failing: 0 for what never works, and infinite for what always does.
type role struct {
	// gates has each node's hazard of sending at all, and arcs each arc's of carrying what is then sent.
	gates, arcs []float64
	// fanouts is nil if every node sends to all.
	fanouts []fanout
	// unsent has each arc's chance of carrying nothing from a sender that has the message.
	unsent []float64
}

func (p *Plan) roleOf(isSource bool) *role {
	if isSource {
		return &p.asSource
	}
	return &p.asOther
}

// fanoutOf returns nil for a node that sends to all.
func (r *role) fanoutOf(u uint32) *fanout {
	if r.fanouts == nil || r.fanouts[u].toAll() {
		return nil
	}
	return &r.fanouts[u]
}

// Refuse says why a setting's failures cannot be estimated, or returns nil.
func Refuse(s kernels.Setting) error {
	switch {
	case s.TTL > 0:
		return errors.New("under Setting.TTL a node can be missed by being reached too late, which no cut of the network describes")
	case s.FloodHops > 1:
		return errors.New("with Setting.FloodHops above 1, what a node sends depends on when it is reached")
	case s.Quorum > 0 && s.Quorum < 1:
		return errors.New("under Setting.Quorum a trial fails by missing many nodes at once, and the method follows the few that are missed last")
	}
	return nil
}

// Compile takes a setting that Refuse accepts, and that kernels.Compile does for the network.
func Compile(network *Network, s kernels.Setting) (*Plan, error) {
	given, err := evaluate(network, s)
	if err != nil {
		return nil, err
	}
	p := &Plan{Network: network, sources: max(s.Sources, 1), sourcesFlood: s.FloodHops > 0, crash: given.crashes}
	p.asOther = p.newRole(given, s.Protocol.Kind())

	// A source never crashes, and is never silent.
	given.crashes, given.silences = make([]float64, p.nodes()), make([]float64, p.nodes())
	if p.sourcesFlood {
		p.asSource = p.newRole(given, floodKind)
	} else {
		p.asSource = p.newRole(given, s.Protocol.Kind())
	}
	p.isolation = p.findIsolation()
	p.CannotFail = p.likeliest == 0 && !p.canFail()
	return p, nil
}

// chances are a setting's, in the network's numbering. A protocol has a value for each arc or for each node.
type chances struct{ crashes, silences, losses, protocol []float64 }

func evaluate(n *Network, s kernels.Setting) (c chances, err error) {
	renumbered := func(evaluate func(*graph.Graph) ([]float64, error), places []uint32) []float64 {
		given, failure := evaluate(n.given)
		if failure != nil {
			err = cmp.Or(err, failure)
			return nil
		}
		values := make([]float64, len(places))
		for i, place := range places {
			values[i] = given[place]
		}
		return values
	}
	c.crashes, c.silences = renumbered(s.Crashes, n.Original), renumbered(s.Silences, n.Original)
	c.losses = renumbered(s.Losses, n.givenArc)
	if s.Protocol.Kind() == kernels.EdgeKind {
		c.protocol = renumbered(s.Sends, n.givenArc)
	} else {
		c.protocol = renumbered(s.Sends, n.Original)
	}
	return c, err
}

// floodKind stands for no protocol at all.
const floodKind kernels.Kind = ""

func (p *Plan) newRole(c chances, kind kernels.Kind) role {
	g := p.Graph
	r := role{gates: make([]float64, p.nodes()), arcs: make([]float64, len(g.Targets)), unsent: make([]float64, len(g.Targets))}
	if kind == kernels.FanoutKind {
		r.fanouts = make([]fanout, p.nodes())
	}
	gateHazard, arcHazard := remembering(hazardOf), remembering(hazardOf)
	for u := range p.nodes() {
		shut, passedOver := either(c.crashes[u], c.silences[u]), 0.0
		switch kind {
		case kernels.RelayKind:
			shut = either(shut, 1-c.protocol[u])
		case kernels.FanoutKind:
			r.fanouts[u] = newFanout(g.Degree(u), c.protocol[u])
			passedOver = r.fanouts[u].passesOver()
		}
		r.gates[u] = gateHazard(shut)
		for arc := g.Offsets[u]; arc < g.Offsets[u+1]; arc++ {
			miss := c.losses[arc]
			if kind == kernels.EdgeKind {
				miss = either(miss, 1-c.protocol[arc])
			}
			r.arcs[arc] = arcHazard(miss)
			r.unsent[arc] = either(either(shut, passedOver), miss)
		}
	}
	return r
}

// either returns the chance that one of two independent things happens. Small chances keep their digits.
func either(a, b float64) float64 {
	if a == 1 || b == 1 {
		return 1
	}
	return a + (1-a)*b
}

func hazardOf(chance float64) float64 { return math.Abs(math.Log(chance)) }

// failsFor returns the chance that something still fails after some more strength.
func failsFor(hazard, strength float64) float64 {
	if math.IsInf(hazard, 1) {
		return 0
	}
	return math.Exp(-hazard * strength)
}

// remembering spares a slow function where its arguments repeat, as they do under most settings.
func remembering(f func(float64) float64) func(float64) float64 {
	const slotBits = 7
	var known [1 << slotBits]struct {
		used bool
		x, y float64
	}
	return func(x float64) float64 {
		slot := &known[mix(math.Float64bits(x))>>(64-slotBits)]
		if !slot.used || slot.x != x {
			slot.used, slot.x, slot.y = true, x, f(x)
		}
		return slot.y
	}
}

// mix scatters a number's bits, as the last step of SplitMix64 does.
func mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
