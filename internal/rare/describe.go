package rare

import (
	"cmp"
	"slices"
)

// A link is an arc with its sender.
type link struct{ from, arc uint32 }

// describe returns a stall's set as a cut that has not been seen yet.
func (f *follower) describe(s stall) *Cut {
	cut := &Cut{Key: s.key, Size: s.left, Bound: s.live * f.sourcesOutside(s.left)}
	var listed []uint32
	switch {
	case f.early:
		listed = slices.Clone(f.trail)
	case 2*s.left > f.nodes():
		for v := range uint32(f.nodes()) {
			if !f.holds(s.piece, v) {
				listed = append(listed, v)
			}
		}
	default:
		listed = slices.DeleteFunc(slices.Clone(s.nodes), func(v uint32) bool { return !f.unreached[v] })
	}
	if f.early || 2*s.left > f.nodes() {
		cut.Spared = f.ids(listed)
	} else {
		cut.Nodes = f.ids(listed)
	}

	var links []link
	for _, from := range s.senders {
		var untried []crossing
		for _, c := range s.arcsOf(&from) {
			links, untried = append(links, link{from.node, c.arc}), append(untried, crossing{arc: c.arc, to: c.to})
		}
		// As a source, it would be no likelier to fail.
		cut.Bound *= f.staysOut(f.roleOf(f.isNamed[from.node]), &sender{node: from.node}, untried, 0)
	}
	f.describeLinks(cut, links)
	return cut
}

// sourcesOutside returns the chance that no random source lies in a set of some size.
func (p *Plan) sourcesOutside(size int) float64 {
	chance := 1.0
	drawn, pool := p.randomSources()
	for i := range drawn {
		chance *= float64(max(pool-size-i, 0)) / float64(pool-i)
	}
	return chance
}

// describeLinks lists them in the order of the given graph.
func (p *Plan) describeLinks(cut *Cut, links []link) {
	slices.SortFunc(links, func(a, b link) int { return cmp.Compare(p.givenArc[a.arc], p.givenArc[b.arc]) })
	cut.LinkCount = len(links)
	var senders []uint32
	for i, l := range links {
		if i < MostListed {
			cut.Links = append(cut.Links, [2]string{p.id(l.from), p.id(p.Graph.Targets[l.arc])})
		}
		senders = append(senders, l.from)
	}
	cut.Behind = p.ids(slices.Compact(senders))
}

// ids returns those of the first few nodes, in the order of the given graph. It sorts the list.
func (p *Plan) ids(nodes []uint32) (ids []string) {
	slices.SortFunc(nodes, func(a, b uint32) int { return cmp.Compare(p.Original[a], p.Original[b]) })
	for _, v := range nodes[:min(len(nodes), MostListed)] {
		ids = append(ids, p.id(v))
	}
	return ids
}
