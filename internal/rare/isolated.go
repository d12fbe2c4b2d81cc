package rare

import "math"

// A node is isolated if it is live, and none of its neighbours would send to it even if all had
// the message. That chance is known exactly, and so is its value given that a stall lasts. So each
// trial takes off its stalls what isolated nodes explain, and adds the exact figure:
//
//	failure rate = Σ weight(v) P(v is isolated) + E[ Σ over stalls of P(it lasts) (1 - Σ weight(v) P(v is isolated | it lasts)) ]
//
// Any weights leave that unbiased. It is sharpest if those of nodes that are isolated together add up to 1.
type isolation struct {
	// isolated has each node's chance, and unheard that of hearing nothing were it live and no neighbour a source.
	isolated, unheard []float64
	// weights include each node's chance of being live.
	weights []float64
	// explained is the first term above, and likeliest the greatest of isolated.
	explained, likeliest float64
}

func (p *Plan) findIsolation() isolation {
	n := p.nodes()
	found := isolation{isolated: make([]float64, n), unheard: make([]float64, n), weights: make([]float64, n)}
	var space subsetSpace
	for v := range uint32(n) {
		found.unheard[v] = 1
		for _, arc := range p.arcsInto(v) {
			found.unheard[v] *= p.asOther.unsent[arc]
		}
		found.isolated[v] = (1 - p.crash[v]) * p.unheardFromAnySources(v, &space)
		found.likeliest = max(found.likeliest, found.isolated[v])
	}

	shares, expected := p.sharesOfBlame(), 0.0
	for v, share := range shares {
		expected += share * found.isolated[v]
	}
	for v, share := range shares {
		share *= math.Exp(-expected) // a second isolated node makes no second failure
		found.weights[v] = share * (1 - p.crash[v])
		found.explained += share * found.isolated[v]
	}
	return found
}

// randomSources returns how many sources are drawn, and from how many nodes.
func (p *Plan) randomSources() (drawn, pool int) {
	return p.sources - len(p.named), p.nodes() - len(p.named)
}

// sourceChance returns the chance that a node is a source.
func (p *Plan) sourceChance(v uint32) float64 {
	if p.isNamed[v] {
		return 1
	}
	drawn, pool := p.randomSources()
	return float64(drawn) / float64(pool)
}

// unheardFromAnySources returns the chance that a node is no source, and that no neighbour would send to it.
func (p *Plan) unheardFromAnySources(v uint32, space *subsetSpace) float64 {
	chance := 1 - p.sourceChance(v)
	if chance == 0 {
		return 0
	}
	var others []uint32
	arcs := p.arcsInto(v)
	if len(p.named) == 0 {
		others = arcs
	} else {
		for i, u := range p.In.Neighbours(int(v)) {
			if p.isNamed[u] {
				chance *= p.asSource.unsent[arcs[i]]
			} else {
				others = append(others, arcs[i])
			}
		}
	}
	drawn, pool := p.randomSources()
	return chance * space.meanProduct(pool-1, drawn, len(others), func(i int) (ifChosen, ifNot float64) {
		return p.asSource.unsent[others[i]], p.asOther.unsent[others[i]]
	})
}

// sharesOfBlame gives each node about one over the number of nodes that are isolated when it is. Those
// that hear from the same neighbours, as a hub's leaves do, go together whenever the neighbours' gates are to blame.
func (p *Plan) sharesOfBlame() []float64 {
	keys := make([]uint64, p.nodes())
	alike := map[uint64]int{}
	for v := range keys {
		for _, u := range p.In.Neighbours(v) {
			keys[v] += keyOf(u)
		}
		alike[keys[v]]++
	}
	shares := make([]float64, p.nodes())
	for v := range shares {
		companions := float64(alike[keys[v]] - 1)
		for i, u := range p.In.Neighbours(v) {
			unsent := p.asOther.unsent[p.arcsInto(uint32(v))[i]]
			if companions == 0 || unsent == 0 {
				break
			}
			if shut := failsFor(p.asOther.gates[u], 1); shut < 1 {
				companions *= (shut + (unsent-shut)*(unsent-shut)/(1-shut)) / unsent
			}
		}
		shares[v] = 1 / (1 + companions)
	}
	return shares
}

// keyOf returns what a node adds to the key of a set.
func keyOf(v uint32) uint64 { return mix(uint64(v) + 0x9e3779b97f4a7c15) }
