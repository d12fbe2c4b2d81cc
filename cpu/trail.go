package cpu

// Past one node in trailShare, a pass over all nodes in order is quicker than following a trail.
const trailShare = 8

// A trail lists the nodes that a word has reached, for as long as they are few. A
// word that dies out early is then counted and cleared away in time that follows
// what it reached, whatever the size of the graph.
type trail struct {
	// visited has a node once for each hop that reached it, unless overflowed.
	visited    []uint32
	overflowed bool
	// resetFor is not empty if the nodes need no reset for a word that uses these lanes:
	// each is open, has sent and received nothing, and waits in them.
	resetFor laneSet
}

func (t *trail) resizeTrail(nodes int) {
	t.visited = resize(t.visited, nodes/trailShare)
	t.resetFor = laneSet{}
}

// reset readies the nodes for a word.
func (w *worker) reset(word trialWord) {
	w.unfinished = w.order
	w.endings = w.endings[:0]
	w.arrivals = 0
	w.wordsSpread++
	if w.resetFor != word.used {
		w.openAll()
		clear(w.senders)
		clear(w.received)
		repeat(w.waiting, word.used[:w.width]...)
		for i, live := range word.live {
			w.waiting[i] &= live
		}
	}
	w.resetFor = laneSet{}
	w.visited = w.visited[:0]
	w.overflowed = w.crash // which changes every node
}

func (w *worker) extendTrail(nodes []uint32) {
	w.overflowed = w.overflowed || len(w.visited)+len(nodes) > w.nodes/trailShare
	if !w.overflowed {
		w.visited = append(w.visited, nodes...)
	}
}

func (w *worker) clearSenders() {
	if w.overflowed {
		clear(w.senders)
		return
	}
	w.fill(w.senders, w.visited, 1, 1, 0)
}

// retrace undoes a word along its trail. It lists each node once, with the lanes in which it was reached.
func (w *worker) retrace(word trialWord) laneList {
	w.fill(w.senders, w.visited, 1, 1, 0)
	if len(w.received) > 0 {
		w.fill(w.received, w.visited, 1, 1, 0)
	}
	found := 0
	for _, v := range w.visited {
		waiting, reached := w.word(w.waiting, v), w.word(w.reached.lanes, uint32(found))
		var union uint64
		for part, lanes := range waiting {
			reached[part] = word.used[part] &^ lanes
			waiting[part] = word.used[part]
			union |= reached[part]
		}
		w.open[v] = 1
		w.reached.ids[found] = v
		found += int(min(union, 1))
	}
	w.resetFor = word.used
	return laneList{w.reached.ids[:found], w.reached.lanes}
}
