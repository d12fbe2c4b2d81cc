package kernels

import (
	"slices"
	"sync"
	"sync/atomic"
)

const (
	// MaxTableDegree is the highest degree that DegreeTables cover.
	MaxTableDegree = 255
	// degreeBlock is how many degrees are compiled together, so that the tables
	// seldom grow after an ensemble's first graph.
	degreeBlock = 8
)

// DegreeTables hold a setting's integers for each degree, and serve every graph
// whose degrees they cover. They never change, so a back end may keep its own
// form of them from one graph to the next.
type DegreeTables struct {
	// Opening and Gossip are indexed by degree, and have no Senders or Arcs.
	// The entries of degrees that no graph has had may be empty.
	Opening, Gossip Stage
	// Sends is in units of 2^-32. If ByReceiver, it is the chance that a node of
	// that degree is sent a message by one neighbour. Otherwise it is the messages
	// that a node of that degree is expected to send.
	Sends      []uint64
	ByReceiver bool

	// nodes is the n that a rule saw.
	nodes int
	// tried marks the degrees that were compiled, and usable those without error.
	tried, usable degreeSet
}

// A degreeSet has a bit for each degree up to MaxTableDegree.
type degreeSet [(MaxTableDegree + 1) / 64]uint64

func (s *degreeSet) add(degree int)      { s[degree/64] |= 1 << (degree % 64) }
func (s *degreeSet) has(degree int) bool { return s[degree/64]>>(degree%64)&1 != 0 }

func (s *degreeSet) hasAll(classes []Class) bool {
	for i := range classes {
		if !s.has(classes[i].Degree) {
			return false
		}
	}
	return true
}

// A Compiler compiles one setting for many networks, evaluating its protocol once
// for each degree. It is safe for concurrent use.
type Compiler struct {
	setting Setting
	tables  atomic.Pointer[DegreeTables]
	growing sync.Mutex
}

// NewCompiler returns a compiler for the setting.
func NewCompiler(s Setting) *Compiler { return &Compiler{setting: s} }

// Compile returns a plan that gives the same tallies and totals as that of the
// function Compile, on which it falls back where degrees do not decide everything.
func (c *Compiler) Compile(network *Network) (*Plan, error) {
	tables := c.tablesFor(network)
	if tables == nil {
		return Compile(network, c.setting)
	}
	plan, classes := newPlan(network, c.setting), network.ByDegree.List
	plan.tables = tables
	plan.Opening.Ladders = byClass(tables.Opening.Ladders, classes)
	plan.Gossip.Ladders = byClass(tables.Gossip.Ladders, classes)
	plan.Gossip.Relay = byClass(tables.Gossip.Relay, classes)
	plan.Gossip.Fanouts = byClass(tables.Gossip.Fanouts, classes)
	return plan, nil
}

// degreesDecide reports whether all that the setting does at a node follows from
// one degree: the sender's or the receiver's.
func degreesDecide(network *Network, s Setting) bool {
	p, classes := s.Protocol, network.ByDegree.List
	if p == nil || network.Graph.OmitsArcs() || p.seesMeanDu || p.kind == EdgeKind && p.seesDu || s.SeesGraph() || network.Graph.Directed() {
		return false
	}
	return classes[len(classes)-1].Degree <= MaxTableDegree && s.Sources <= network.Graph.Nodes()
}

// tablesFor returns tables that cover the network, or nil if none can. Errors are left for
// the function Compile to meet and report.
func (c *Compiler) tablesFor(network *Network) *DegreeTables {
	if !degreesDecide(network, c.setting) {
		return nil
	}
	classes, nodes := network.ByDegree.List, 0
	if c.setting.Protocol.rule {
		nodes = network.Graph.Nodes()
	}
	if tables := c.tables.Load(); tables != nil && tables.nodes == nodes && tables.usable.hasAll(classes) {
		return tables
	}
	if c.setting.Validate() != nil {
		return nil
	}

	c.growing.Lock()
	defer c.growing.Unlock()
	tables := c.tables.Load()
	if tables == nil || tables.nodes != nodes {
		tables = newDegreeTables(c.setting, nodes)
	}
	if !tables.tried.hasAll(classes) {
		tables = tables.extended(newCompiler(network, c.setting))
		c.tables.Store(tables)
	}
	if !tables.usable.hasAll(classes) {
		return nil
	}
	return tables
}

func newDegreeTables(s Setting, nodes int) *DegreeTables {
	return &DegreeTables{
		Opening:    Stage{LadderPurpose: ForOpeningLadder},
		Gossip:     Stage{LadderPurpose: ForLadder},
		ByReceiver: s.Protocol.kind == EdgeKind,
		nodes:      nodes,
	}
}

// extended returns a copy of the tables that has the degrees of c's network too.
func (t DegreeTables) extended(c *compiler) *DegreeTables {
	classes := c.network.ByDegree.List
	size := max(len(t.Sends), (classes[len(classes)-1].Degree/degreeBlock+1)*degreeBlock)
	lossy := c.arrival < 1
	t.Sends = resized(t.Sends, size)
	if lossy && c.FloodHops > 0 {
		t.Opening.Ladders = resized(t.Opening.Ladders, size)
	}
	if lossy || t.ByReceiver {
		t.Gossip.Ladders = resized(t.Gossip.Ladders, size)
	}
	switch c.Protocol.kind {
	case RelayKind:
		t.Gossip.Relay = resized(t.Gossip.Relay, size)
	case FanoutKind:
		t.Gossip.Fanouts = resized(t.Gossip.Fanouts, size)
	}

	loss := newLadder(c.arrival, size)
	for _, class := range classes {
		first := class.Degree / degreeBlock * degreeBlock
		for degree := first; degree < first+degreeBlock && !t.tried.has(degree); degree++ {
			t.tried.add(degree)
			if t.fill(c, degree, loss[:min(len(loss), degree)]) {
				t.usable.add(degree)
			}
		}
	}
	return &t
}

// fill writes one degree's entries, given its ladder under loss alone. It reports
// whether the protocol has a value there.
func (t *DegreeTables) fill(c *compiler, degree int, loss Ladder) bool {
	if t.Opening.Ladders != nil {
		t.Opening.Ladders[degree] = loss[:min(len(loss), c.openingSenders())]
	}
	if t.ByReceiver {
		p, err := c.value(nil, degree)
		t.Gossip.Ladders[degree] = newLadder(float64(p*c.arrival), degree)
		t.Sends[degree] = uint64(chanceOf(p))
		return err == nil
	}
	if t.Gossip.Ladders != nil {
		t.Gossip.Ladders[degree] = loss
	}
	x, err := c.value(&Class{Degree: degree}, 0)
	t.Sends[degree] = uint64(chanceOf(x))
	if c.Protocol.kind == RelayKind {
		t.Gossip.Relay[degree] = chanceOf(x)
		t.Sends[degree] *= uint64(degree)
	} else {
		t.Gossip.Fanouts[degree] = newFanout(degree, t.Sends[degree])
	}
	return err == nil
}

// resized returns a longer copy.
func resized[T any](table []T, size int) []T {
	out := make([]T, size)
	copy(out, table)
	return out
}

// byClass picks each class's entry from a table by degree. A nil table stays nil.
func byClass[T any](byDegree []T, classes []Class) []T {
	if byDegree == nil {
		return nil
	}
	lowest, highest := classes[0].Degree, classes[len(classes)-1].Degree
	if highest-lowest+1 == len(classes) {
		return slices.Clip(byDegree[lowest : highest+1])
	}
	out := make([]T, len(classes))
	for i := range classes {
		out[i] = byDegree[classes[i].Degree]
	}
	return out
}
