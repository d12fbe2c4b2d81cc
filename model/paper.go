package model

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/kernels"
)

// Paper is the model of Hu and Jehl for one er, rgg or ba generator: Equations 1
// to 3 and Lemmas 2 to 5, with the corrections listed in docs/method/model.md.
//
// It covers flood, ff, pe, pisb and pine without faults or options, on whole
// graphs with a uniformly chosen source.
type Paper struct {
	kind       string
	nodes      int
	classes    []degreeClass
	meanDegree float64
	clustering float64
	innerMean  float64    // rgg only: the mean degree away from the border
	attachment attachment // ba only
}

// geometricClustering is the mean overlap of two neighbours' discs, 0.5865.
var geometricClustering = 1 - 3*math.Sqrt(3)/(4*math.Pi)

// NewPaper prepares the model for a generator. Its only error wraps
// [ErrNotApplicable]; use [PerNode] on the generator's graphs then.
func NewPaper(g graph.Generator) (*Paper, error) {
	refuse := func(why string) (*Paper, error) {
		return nil, fmt.Errorf("the paper's model %w to %s: %s", ErrNotApplicable, g, why)
	}
	p := &Paper{kind: g.Kind(), nodes: g.Nodes()}
	n := float64(p.nodes)
	var covered float64 // the sum of P(k) from 0 to N-1
	switch p.kind {
	case "er":
		p.meanDegree, p.clustering = n*g.Param("p"), g.Param("p")
		if p.meanDegree == 0 {
			return refuse("it has no edges")
		}
		p.classes, covered = tabulate(p.nodes, p.meanDegree, distuv.Poisson{Lambda: p.meanDegree}.Prob)
	case "rgg":
		a, b, rho := g.Param("a"), g.Param("b"), g.Param("rho")
		p.innerMean, p.clustering = n*math.Pi*(rho/a)*(rho/b), geometricClustering
		if 2*rho > min(a, b) || !(p.innerMean > 1) {
			return refuse("it needs a mean degree above 1, and both sides at least 2 rho long")
		}
		p.classes, covered = tabulate(p.nodes, p.innerMean, borderedPoisson(a, b, rho, p.innerMean))
		p.meanDegree = p.sentAtFanout(n)
	case "ba":
		m, m0 := g.Param("m"), g.Param("m0")
		if m0*(m0-1)/2 > (n-m0)*m/10 {
			return refuse("its starting clique is not small")
		}
		p.meanDegree, p.clustering = 2*m, (m-1)/8*math.Log(n)*math.Log(n)/n
		p.classes, p.attachment = powerLaw(p.nodes, int(m)), newAttachment(p.nodes, int(m), int(m0))
	default:
		return refuse("it covers er, rgg and ba")
	}
	for _, class := range p.classes {
		covered += class.share
	}
	if covered < 0.99 {
		return refuse("the graph is too small or dense for its degree distribution")
	}
	return p, nil
}

// Name returns "paper".
func (*Paper) Name() string { return "paper" }

// MeanDegree returns the mean degree that the paper gives for the topology.
func (p *Paper) MeanDegree() float64 { return p.meanDegree }

// Clustering returns the paper's chance that two neighbours of a node are neighbours.
func (p *Paper) Clustering() float64 { return p.clustering }

var paperProtocols = []string{"flood", "ff", "pe", "pisb", "pine"}

// Covers reports whether Predict has an answer for a valid setting. It never
// depends on the setting's parameter.
func (p *Paper) Covers(s kernels.Setting) bool {
	return slices.Contains(paperProtocols, s.Protocol.Name()) && s.Loss == 0 && s.Crash == 0 && s.Silent == 0 &&
		s.Repeats == 1 && s.FloodHops == 1 && s.TTL == 0 && !s.SeesGraph() && s.Sources <= 1 && !hasQuorum(s)
}

// Predict evaluates Equations 1 and 2, or Equation 3 for ff and pisb on ba.
func (p *Paper) Predict(s kernels.Setting) (Prediction, error) {
	messages, err := p.Messages(s)
	if err != nil {
		return Prediction{}, err
	}
	total := 0.0
	if p.kind == "ba" && limitsSender(s) {
		total = p.attachment.leastNodes() * hazard(math.Pow(p.attachment.unsent(s.Param), p.attachment.m))
	} else {
		for _, class := range p.classes {
			if forward := p.forwarding(s, messages, class.degree); forward < 1 {
				total += class.share * float64(p.nodes) * hazard(math.Exp(class.degree*math.Log1p(-forward)))
			}
		}
	}
	return newPrediction(math.Exp(-total), -math.Expm1(-total), messages), nil
}

func limitsSender(s kernels.Setting) bool {
	return s.Protocol.Name() == "ff" || s.Protocol.Name() == "pisb"
}

// forwarding returns the chance that a given neighbour sends to a node of degree k.
func (p *Paper) forwarding(s kernels.Setting, messages, k float64) float64 {
	switch name := s.Protocol.Name(); {
	case name == "flood":
		return 1
	case name == "pe":
		return s.Param
	case name == "pine":
		return min(s.Param/k, 1)
	case p.kind == "er": // Lemma 2
		return min(messages/p.meanDegree, 1)
	}
	neighbourDegree := 1 + (k-1)*p.clustering + (p.innerMean-1)*(1-p.clustering) // Lemma 3
	return min(messages/neighbourDegree, 1)
}

// Messages evaluates Equation 2.
func (p *Paper) Messages(s kernels.Setting) (float64, error) {
	if err := s.Validate(); err != nil {
		return 0, err
	}
	if !p.Covers(s) {
		return 0, fmt.Errorf("the paper's model %w: it covers flood, ff, pe, pisb and pine, without faults or options", ErrNotApplicable)
	}
	switch s.Protocol.Name() {
	case "flood":
		return p.sentAtFanout(math.Inf(1)), nil
	case "pe":
		return s.Param * p.sentAtFanout(math.Inf(1)), nil
	}
	// Equation 2 for pine; for ff and pisb, the same sum from the sender's side.
	return p.sentAtFanout(s.Param), nil
}

// sentAtFanout returns Σ P(k)·min(fanout, k).
func (p *Paper) sentAtFanout(fanout float64) float64 {
	sum := 0.0
	for _, class := range p.classes {
		sum += class.share * min(fanout, class.degree)
	}
	return sum
}
