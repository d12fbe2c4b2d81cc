package model

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/kernels"
)

// PerNode is the model for one given graph. Senders choose independently, so a
// node is isolated with probability exactly Π (1 - p(u→v)) over its neighbours u.
// The complements are multiplied over all nodes, and averaged over sources. A node to
// which no path leads from the sources is missed for certain.
//
// It covers every protocol and fault, but not a TTL or FloodHops above 1. A
// prediction costs two passes over the arcs. Each kind of protocol that it is
// asked about (by receiver, by sender, by both) keeps 4 bytes an arc.
type PerNode struct {
	graph    *graph.Graph
	source   int
	named    []int
	reach    func() *reach
	byDegree func() []uint32
	tables   [sights]func() *linkTable
	// withArcs serves a graph that omits them.
	withArcs func() (*PerNode, error)
}

// NewPerNode returns the model for a graph and a source, which is a
// node or kernels.AnySource. Its tables are built when first needed.
func NewPerNode(g *graph.Graph, source int) (*PerNode, error) {
	if g.Nodes() < 2 || source < kernels.AnySource || source >= g.Nodes() {
		return nil, fmt.Errorf("the model needs at least 2 nodes and a source among them, not %d nodes and source %d", g.Nodes(), source)
	}
	m := &PerNode{graph: g, source: source, byDegree: sync.OnceValue(func() []uint32 { return nodesByDegree(g) })}
	m.reach = sync.OnceValue(func() *reach { return newReach(g) })
	m.withArcs = sync.OnceValues(m.storeArcs)
	if source != kernels.AnySource {
		m.named = []int{source}
	}
	for s := range sights {
		m.tables[s] = sync.OnceValue(func() *linkTable { return newLinkTable(g, m.byDegree(), source, s) })
	}
	return m, nil
}

// NewPerNodeFrom is NewPerNode for trials that all start from the given nodes, which are distinct. With none, any node may be the source.
func NewPerNodeFrom(g *graph.Graph, sources ...int) (*PerNode, error) {
	if len(sources) == 0 {
		return NewPerNode(g, kernels.AnySource)
	}
	if slices.Min(sources) < 0 || slices.Max(sources) >= g.Nodes() {
		return nil, fmt.Errorf("the sources %v are not all among the graph's %d nodes", sources, g.Nodes())
	}
	m, err := NewPerNode(g, sources[0])
	if err == nil {
		m.named = slices.Clone(sources)
	}
	return m, err
}

// Name returns "per-node".
func (*PerNode) Name() string { return "per-node" }

// Messages returns the messages per node when every live node is reached and
// follows the protocol, whatever the TTL and however many hops are flooded.
func (m *PerNode) Messages(s kernels.Setting) (float64, error) {
	if err := s.Validate(); err != nil {
		return 0, err
	}
	if m.graph.OmitsArcs() {
		return m.completeMessages(s)
	}
	if m.needsArcs(s) {
		w, err := m.newArcModel(s)
		if err != nil {
			return 0, err
		}
		return w.messages, nil
	}
	return m.evaluate(s, func(int, float64, float64) {})
}

// evaluate returns the messages per node. It reports each link's chance of use
// by an ordinary sender, who may be down or silent, and by the source.
func (m *PerNode) evaluate(s kernels.Setting, visit func(link int, ordinary, asSource float64)) (float64, error) {
	links := m.tables[sightOf(s.Protocol)]().links
	nodes := float64(m.graph.Nodes())
	sum := 0.0
	for i := range links {
		chance, err := links[i].chance(s)
		if err != nil {
			return 0, err
		}
		ordinary, asSource := chance*(1-s.Crash)*(1-s.Silent), 1.0
		if s.FloodHops == 0 {
			asSource = chance
		}
		visit(i, ordinary, asSource)
		arcs, fromSource := float64(links[i].arcs), float64(links[i].fromSource)
		if m.source == kernels.AnySource {
			fromSource = arcs / nodes
		}
		sum += (arcs-fromSource)*ordinary + fromSource*asSource
	}
	return sum * float64(s.Repeats) / (nodes - 1), nil
}

// isolation holds the working of one prediction.
type isolation struct {
	*PerNode
	into []uint32
	// miss is, for each link, the chance that nothing arrives over one arc.
	// relief is the factor by which that falls when the sender is the source.
	miss, relief []float64
	relieved     bool // every relief is 0: the source's neighbours are safe
	byReceiver   bool // all arcs into a node are of one link
	// isolated is each node's chance of being live and isolated, far from the source.
	isolated []float64
	bySource []float64
}

var isolations = sync.Pool{New: func() any { return new(isolation) }}

func resize(s []float64, n int) []float64 { return append(s[:0], make([]float64, n)...) }

// Predict returns the chance that no live node is isolated.
func (m *PerNode) Predict(s kernels.Setting) (Prediction, error) {
	if err := s.Validate(); err != nil {
		return Prediction{}, err
	}
	if err := checkHops(s, m.graph.Nodes()); err != nil {
		return Prediction{}, err
	}
	if m.graph.OmitsArcs() {
		return m.predictComplete(s)
	}
	if m.needsArcs(s) {
		return m.predictByArcs(s)
	}
	table := m.tables[sightOf(s.Protocol)]()
	w := isolations.Get().(*isolation)
	defer func() {
		w.PerNode, w.into = nil, nil
		isolations.Put(w)
	}()
	w.PerNode, w.into, w.relieved, w.byReceiver = m, table.into, true, sightOf(s.Protocol) == seesDv
	w.miss, w.relief = resize(w.miss, len(table.links)), resize(w.relief, len(table.links))
	lost := power(s.Loss, s.Repeats)
	messages, err := m.evaluate(s, func(i int, ordinary, asSource float64) {
		w.miss[i] = 1 - ordinary + ordinary*lost
		if fromSource := 1 - asSource + asSource*lost; fromSource > 0 {
			w.relief[i], w.relieved = fromSource/w.miss[i], false
		}
	})
	if err != nil {
		return Prediction{}, err
	}
	w.isolate(1 - s.Crash)
	if m.source != kernels.AnySource {
		total := w.hazardFromSource()
		return newPrediction(math.Exp(-total), -math.Expm1(-total), messages), nil
	}
	reliability, failure := w.meanOverSources()
	return newPrediction(reliability, failure, messages), nil
}

// underflow is the least chance kept. Below it lie the slow subnormal numbers.
const underflow = 1e-290

// isolate fills w.isolated.
func (w *isolation) isolate(live float64) {
	offsets, miss := w.graph.Offsets, w.miss
	w.isolated = resize(w.isolated, w.graph.Nodes())
	degree, chance := -1, 0.0
	for _, v := range w.byDegree() {
		if row := w.into[offsets[v]:offsets[v+1]]; !w.byReceiver || len(row) != degree {
			degree, chance = len(row), live
			for _, link := range row {
				chance *= miss[link]
				if chance < underflow {
					chance = 0
					break
				}
			}
		}
		w.isolated[v] = chance
	}
}

// hazardFromSource sums the hazards of all nodes for the fixed source.
func (w *isolation) hazardFromSource() float64 {
	w.isolated[w.source] = 0
	for _, v := range w.graph.Neighbours(w.source) {
		for i, u := range w.graph.Neighbours(int(v)) {
			if int(u) == w.source {
				w.isolated[v] *= w.relief[w.into[int(w.graph.Offsets[v])+i]]
				break
			}
		}
	}
	total := 0.0
	for _, chance := range w.isolated {
		total += hazard(chance)
	}
	return total
}

// meanOverSources finds each source's total hazard as the total far from any
// source, less what that source saves itself and its neighbours.
func (w *isolation) meanOverSources() (reliability, failure float64) {
	g, nodes := w.graph, w.graph.Nodes()
	w.bySource = resize(w.bySource, nodes)
	saved, total := w.bySource, 0.0
	for _, v := range w.byDegree() {
		chance := w.isolated[v]
		if chance == 0 {
			continue
		}
		row, far := g.Neighbours(int(v)), 0.0
		// A neighbour of all is never far. Adding its hazard only to take it away
		// again would leave rounding noise in place of a tiny answer.
		if len(row) < nodes-1 {
			far = hazard(chance)
		}
		total += far
		saved[v] += far
		switch links, relief := w.into[g.Offsets[v]:][:len(row)], w.relief; {
		case len(row) == 0:
		case w.relieved || w.byReceiver: // all neighbours save the same
			each := far - hazard(chance*relief[links[0]])
			for _, u := range row {
				saved[u] += each
			}
		case chance < small: // the usual case, kept free of calls
			for i, u := range row {
				saved[u] += far - smallHazard(chance*relief[links[i]])
			}
		default:
			for i, u := range row {
				saved[u] += far - hazard(chance*relief[links[i]])
			}
		}
	}

	base, baseFailure := math.Exp(-total), -math.Expm1(-total)
	for _, x := range saved {
		if math.Abs(x) < small {
			gain := base * x * (1 + x*(1./2+x*(1./6+x*(1./24+x*(1./120)))))
			reliability += base + gain
			failure += max(baseFailure-gain, 0)
		} else if left := max(total-x, 0); left < 1 {
			lost := -math.Expm1(-left)
			reliability += 1 - lost
			failure += lost
		} else {
			kept := math.Exp(-left)
			reliability += kept
			failure += 1 - kept
		}
	}
	return reliability / float64(nodes), failure / float64(nodes)
}
