package kernels

import "slices"

// Probabilities give the step outright, in a network's numbering, where a Setting gives a
// protocol. They serve trials that no protocol describes, such as the weak ones behind rare failures.
type Probabilities struct {
	// Sources is as in Plan. They follow Opening, unless that is nil.
	Sources int
	// Opening and Arcs are the chances that a message gets along each arc of Graph.Targets.
	Opening, Arcs []float64
	// Awake has each node's chance of not being silent, unless it is a source.
	Awake []float64
	// Relay has each node's chance of sending at all, and Fanouts the mean number of its picks. One at least is nil.
	Relay, Fanouts []float64
}

// Plan returns one in which no node crashes. It expects no messages, so only its tallies have a meaning.
func (p Probabilities) Plan(network *Network) *Plan {
	plan := newPlan(network, Setting{Sources: p.Sources, Repeats: 1})
	plan.sends = make([]uint64, len(network.Original))
	plan.NodeAwake, plan.Awake = unlessAlike(chancesOf(p.Awake))
	p.compileSenders(plan)

	if p.Opening != nil {
		p.compileOpening(plan)
	}
	if plan.Opening.Arcs == nil {
		plan.Gossip.Ladders = network.laddersFor(p.Arcs)
	}
	if plan.Gossip.Ladders == nil {
		plan.Gossip.Arcs = network.byReceiver(p.Arcs)
	}
	return plan
}

func (p Probabilities) compileOpening(plan *Plan) {
	plan.FloodHops = 1
	switch {
	case len(p.Opening) == 0:
	case slices.Min(p.Opening) == slices.Max(p.Opening):
		c := compiler{network: plan.Network, arrival: p.Opening[0]}
		plan.Opening.Ladders = c.lossLadders(plan.Sources)
	default:
		plan.Opening.Arcs = plan.Network.byReceiver(p.Opening)
	}
}

func (p Probabilities) compileSenders(plan *Plan) {
	values := p.Relay
	if p.Fanouts != nil {
		values = p.Fanouts
	}
	if values == nil {
		return
	}
	stage := &plan.Gossip
	stage.Senders = classify(plan.Network.Graph, func(u int) uint64 { return uint64(chanceOf(values[u])) })
	for _, class := range stage.Senders.List {
		if p.Fanouts != nil {
			stage.Fanouts = append(stage.Fanouts, newFanout(class.Degree, class.trait))
		} else {
			stage.Relay = append(stage.Relay, Chance(class.trait))
		}
	}
}

func chancesOf(probabilities []float64) []Chance {
	chances := make([]Chance, len(probabilities))
	for i, p := range probabilities {
		chances[i] = chanceOf(p)
	}
	return chances
}

// byReceiver lays out the probabilities of the arcs of Graph.Targets as Stage.Arcs has them.
func (n *Network) byReceiver(probabilities []float64) []Chance {
	chances := make([]Chance, len(probabilities))
	for arc, place := range n.Reverse() {
		chances[place] = chanceOf(probabilities[arc])
	}
	return chances
}

// laddersFor returns nil unless each arc's probability follows from its receiver's degree.
func (n *Network) laddersFor(probabilities []float64) []Ladder {
	const unseen = -1
	classes := n.ByInDegree
	ofClass := slices.Repeat([]float64{unseen}, len(classes.List))
	for arc, v := range n.Graph.Targets {
		known := &ofClass[classes.Of[v]]
		if *known != unseen && *known != probabilities[arc] {
			return nil
		}
		*known = probabilities[arc]
	}
	ladders := make([]Ladder, len(classes.List))
	for i, class := range classes.List {
		ladders[i] = newLadder(ofClass[i], class.Degree)
	}
	return ladders
}
