package rare

// A NodeTally estimates the chance that a node is missed, given that it is live.
type NodeTally struct {
	// Isolated is the exact part. Sum and Squares are over the trials' estimates of the rest: its being cut off with others.
	Isolated, Sum, Squares float64
}

// A nodeWatcher adds up, for each node, the stalls that hold it. A nil one does nothing.
type nodeWatcher struct {
	*Plan
	sums []NodeTally
	// In the current trial, a node's estimate is inAll plus its entry of own, times its chance of not being
	// isolated, less its entry of onRim. Early stalls hold nearly all nodes, which inAll spares a visit each.
	inAll      float64
	own, onRim []float64
	touched    []uint32
	isTouched  nodeSet
}

func newNodeWatcher(p *Plan, wanted bool) *nodeWatcher {
	if !wanted {
		return nil
	}
	n := p.nodes()
	return &nodeWatcher{Plan: p, sums: make([]NodeTally, n), own: make([]float64, n), onRim: make([]float64, n), isTouched: newNodeSet(n)}
}

func (w *nodeWatcher) see(f *follower, s stall) {
	if w == nil || s.left == 1 { // a node by itself is isolated
		return
	}
	chance := s.weight * s.lasts
	if f.early {
		w.inAll += chance
		for _, v := range f.trail {
			w.own[w.touch(v)] -= chance
		}
	} else {
		for _, v := range s.nodes {
			if f.unreached[v] {
				w.own[w.touch(v)] += chance
			}
		}
	}
	for v, unheard := range f.rimOf(s.piece) {
		w.onRim[w.touch(v)] += chance * (unheard - w.unheard[v])
	}
}

func (w *nodeWatcher) touch(v uint32) uint32 {
	if w.isTouched.add(v) {
		w.touched = append(w.touched, v)
	}
	return v
}

func (w *nodeWatcher) endTrial() {
	if w == nil {
		return
	}
	for v := uint32(0); w.inAll > 0 && int(v) < w.nodes(); v++ {
		w.touch(v)
	}
	for _, v := range w.touched {
		estimate := max((w.inAll+w.own[v])*(1-w.unheard[v])-w.onRim[v], 0)
		w.sums[v].Sum += estimate
		w.sums[v].Squares += estimate * estimate
		w.own[v], w.onRim[v] = 0, 0
	}
	w.inAll, w.touched = 0, w.touched[:0]
	w.isTouched.clear()
}

func (w *nodeWatcher) tallies() []NodeTally {
	if w == nil {
		return nil
	}
	given := make([]NodeTally, w.nodes())
	for v, sum := range w.sums {
		live := 1 - w.crash[v]*(1-w.sourceChance(uint32(v)))
		if live == 0 {
			continue
		}
		scale := (1 - w.crash[v]) / live
		given[w.Original[v]] = NodeTally{Isolated: w.isolated[v] / live, Sum: scale * sum.Sum, Squares: scale * scale * sum.Squares}
	}
	return given
}
