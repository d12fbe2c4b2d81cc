package kernels

import "slices"

// This file compiles what differs from node to node or from arc to arc, beyond their degrees.

// nodeFaults gives each node chances of its own, where the setting has formulas for them.
func (c *compiler) nodeFaults() error {
	if c.NodeCrash != "" {
		crashes, err := c.Crashes(c.network.given)
		if err != nil {
			return err
		}
		c.plan.NodeLive, c.plan.Live = c.spared(crashes)
	}
	if c.NodeSilent != "" {
		silences, err := c.Silences(c.network.given)
		if err != nil {
			return err
		}
		c.plan.NodeAwake, c.plan.Awake = c.spared(silences)
	}
	return nil
}

// spared returns each node's chance of escaping a fault, in the form of unlessAlike.
func (c *compiler) spared(faults []float64) (each []Chance, least Chance) {
	each = make([]Chance, len(faults))
	for v, given := range c.network.Original {
		each[v] = Always - chanceOf(faults[given])
	}
	return unlessAlike(each)
}

// unlessAlike returns the chances, or nil if all are the same, and the least of them.
func unlessAlike(chances []Chance) (each []Chance, least Chance) {
	least = slices.Min(chances)
	if least == slices.Max(chances) {
		return nil, least
	}
	return chances, least
}

// lossyLinks compiles a setting whose links lose messages at rates of their own. No ladder
// can stand for those, so both stages flip a coin for each arc.
func (c *compiler) lossyLinks() error {
	losses, err := c.Losses(c.network.given)
	if err != nil {
		return err
	}
	arrivals := c.network.arcChances(func(arc uint32) float64 { return 1 - losses[arc] })
	if c.FloodHops > 0 {
		c.plan.Opening.Arcs = arrivals
	}
	if c.Protocol.kind == EdgeKind {
		return c.localArcRule(func(arc uint32) float64 { return 1 - losses[arc] })
	}

	if err := c.anySenderRule(); err != nil {
		return err
	}
	gossip := &c.plan.Gossip
	gossip.Ladders, gossip.Arcs = nil, arrivals
	if gossip.Relay != nil && slices.Min(gossip.Relay) == Always {
		gossip.Relay = nil
	}
	return nil
}

// localArcRule compiles an edge rule by evaluating it at every arc of the given graph.
func (c *compiler) localArcRule(arrival func(arc uint32) float64) error {
	g := c.network.given
	sends, err := c.Sends(g)
	if err != nil {
		return err
	}
	c.plan.Gossip.Arcs = c.network.arcChances(func(arc uint32) float64 { return sends[arc] * arrival(arc) })
	for u, given := range c.network.Original {
		for _, p := range sends[g.Offsets[given]:g.Offsets[given+1]] {
			c.plan.sends[u] += uint64(chanceOf(p))
		}
	}
	return nil
}

// anySenderRule compiles a relay or fanout rule. One that sees more than degrees is
// evaluated at every node, and nodes with the same degree and value make a class.
func (c *compiler) anySenderRule() error {
	if !c.Protocol.SeesGraph() {
		return c.senderRule(func(class *Class) (float64, error) { return c.value(class, 0) })
	}
	sends, err := c.Sends(c.network.given)
	if err != nil {
		return err
	}
	valueOf := func(u uint32) float64 { return sends[c.network.Original[u]] }
	c.plan.Gossip.Senders = classify(c.network.Graph, func(u int) uint64 { return uint64(chanceOf(valueOf(uint32(u)))) })
	return c.senderRule(func(class *Class) (float64, error) { return valueOf(class.Nodes[0]), nil })
}

// arcChances lays out a probability for each arc of the given graph as Stage.Arcs has them.
func (n *Network) arcChances(probability func(arc uint32) float64) []Chance {
	next := make([]uint32, n.Graph.Nodes()) // by the given numbering
	for v, given := range n.Original {
		next[given] = n.In.Offsets[v]
	}
	chances := make([]Chance, len(n.Graph.Targets))
	for _, u := range n.Original { // rows list their senders in this order
		for arc := n.given.Offsets[u]; arc < n.given.Offsets[u+1]; arc++ {
			v := n.given.Targets[arc]
			chances[next[v]] = chanceOf(probability(arc))
			next[v]++
		}
	}
	return chances
}
