package rare

import (
	"cmp"
	"math"
	"slices"
)

// Limits on what is kept of cuts.
const (
	// MostCuts are kept of a point. They are more than are shown, as one that drops out loses its sum.
	MostCuts = 40
	// MostListed bounds each list of a cut.
	MostListed = 100
)

// A Cut is a set of nodes that the message can fail to get into. Run folders store it as JSON.
type Cut struct {
	// Graph and Key tell cuts apart: the index of the graph, and a digest of the set.
	Graph int    `json:"graph"`
	Key   uint64 `json:"key"`

	// Size counts the nodes that are cut off. If they are over half of all, Spared lists the rest, and else Nodes lists them.
	Size   int      `json:"size"`
	Nodes  []string `json:"nodes,omitempty"`
	Spared []string `json:"spared,omitempty"`
	// Links are the arcs that could have carried the message in, and Behind their senders.
	LinkCount int         `json:"link_count"`
	Links     [][2]string `json:"links,omitempty"`
	Behind    []string    `json:"behind,omitempty"`

	// Bound is the chance that nothing crosses the cut. It is exact, and bounds the chance of missing just this set.
	Bound float64 `json:"bound"`
	// Seen sums the trials' estimates of that. For a single node, InGroups sums those of its being isolated within a larger set.
	Seen     float64 `json:"seen"`
	InGroups float64 `json:"in_groups,omitempty"`
}

// Rate estimates the chance that just this set is cut off, given the trials on its graph.
func (c *Cut) Rate(trials int64) float64 {
	switch {
	case c.Size > 1:
		return min(c.Seen/float64(trials), c.Bound)
	case c.InGroups == 0:
		return c.Bound
	}
	return c.Bound * c.Seen / (c.Seen + c.InGroups)
}

// Cuts are the likeliest that some trials have met.
type Cuts []Cut

// With returns the likeliest of two lists. The outcome depends on the order in which lists are added.
func (cuts Cuts) With(more Cuts) Cuts {
	if len(more) == 0 {
		return cuts
	}
	all := slices.Clone(cuts)
	for _, cut := range more {
		if i := slices.IndexFunc(cuts, func(c Cut) bool { return c.Key == cut.Key && c.Graph == cut.Graph }); i >= 0 {
			all[i].Seen += cut.Seen
			all[i].InGroups += cut.InGroups
		} else {
			all = append(all, cut)
		}
	}
	return all.likeliest()
}

// likeliest keeps single nodes and larger sets apart, so that a node which proves to go only with others keeps that proof.
func (cuts Cuts) likeliest() Cuts {
	rank := func(c *Cut) float32 { // equal chances stay equal, whatever their last bits
		if c.Size == 1 {
			return float32(hazardOf(c.Bound))
		}
		return float32(-math.Log(c.Seen))
	}
	slices.SortFunc(cuts, func(a, b Cut) int {
		return cmp.Or(cmp.Compare(rank(&a), rank(&b)), a.Graph-b.Graph, cmp.Compare(a.Key, b.Key))
	})
	var singles, sets int
	return slices.DeleteFunc(cuts, func(c Cut) bool {
		if c.Size == 1 {
			singles++
			return singles > MostCuts
		}
		sets++
		return sets > MostCuts
	})
}

// A cutWatcher adds up the stalls of each set. A nil one does nothing.
type cutWatcher struct {
	*Plan
	// found has the nodes that are likeliest to be isolated, and each larger set that has stalled.
	found map[uint64]*Cut
	// singles lists the former.
	singles []uint32
	// largest is the most that one stall has added so far, or that a trial is sure to.
	largest float64
}

func newCutWatcher(p *Plan, wanted bool) *cutWatcher {
	if !wanted {
		return nil
	}
	w := &cutWatcher{Plan: p, found: map[uint64]*Cut{}, largest: p.likeliest}
	for _, v := range p.likeliestIsolated() {
		var links []link
		for i, u := range p.In.Neighbours(int(v)) {
			links = append(links, link{u, p.arcsInto(v)[i]})
		}
		cut := &Cut{Key: keyOf(v), Size: 1, Nodes: []string{p.id(v)}, Bound: p.isolated[v]}
		p.describeLinks(cut, links)
		w.found[cut.Key], w.singles = cut, append(w.singles, v)
	}
	return w
}

func (p *Plan) likeliestIsolated() (nodes []uint32) {
	hazards := make([]float32, p.nodes())
	for v, chance := range p.isolated {
		if chance > 0 {
			nodes, hazards[v] = append(nodes, uint32(v)), float32(hazardOf(chance))
		}
	}
	slices.SortStableFunc(nodes, func(a, b uint32) int { return cmp.Compare(hazards[a], hazards[b]) })
	return nodes[:min(len(nodes), MostCuts)]
}

func (w *cutWatcher) see(f *follower, s stall) {
	const negligible = 1e-4 // beside the largest, and not worth describing
	if w == nil {
		return
	}
	chance := s.weight * s.lasts * s.live
	w.largest = max(w.largest, chance)
	cut := w.found[s.key]
	if cut == nil && s.left > 1 && chance > negligible*w.largest {
		cut = f.describe(s)
		w.found[s.key] = cut
	}
	if cut != nil {
		cut.Seen += chance
	}
	for _, v := range w.singles {
		if s.left > 1 && f.holds(s.piece, v) {
			w.found[keyOf(v)].InGroups += s.weight * s.lasts * (1 - w.crash[v]) * f.unheardWithin(v)
		}
	}
}

// holds needs the piece's nodes in ascending order, as they all come.
func (f *follower) holds(p *piece, v uint32) bool {
	if !f.unreached[v] {
		return false
	}
	_, listed := slices.BinarySearch(p.nodes, v)
	return listed
}

func (w *cutWatcher) likeliest() (cuts Cuts) {
	if w == nil {
		return nil
	}
	for _, cut := range w.found {
		cuts = append(cuts, *cut)
	}
	return slices.Clone(cuts.likeliest())
}
