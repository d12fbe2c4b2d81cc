package cpu

import "math/bits"

// A frontier chooses the nodes to visit in each hop.
type frontier struct {
	// open is 1 for the nodes that may still have a waiting lane.
	open []uint8
	// unfinished holds at least the open nodes, in the layout's order.
	unfinished, unfinishedSpace []uint32
	// marks is a bit set of nodes, clear between calls.
	marks []uint64
	near  []uint32
}

func (f *frontier) resizeFrontier(nodes int) {
	f.open = resize(f.open, nodes)
	f.unfinishedSpace = resize(f.unfinishedSpace, nodes)
	f.near = resize(f.near, nodes+1)      // addCandidates writes one place past the last
	f.marks = resize(f.marks, nodes/64+4) // the last bitBlock may reach past the nodes
}

func (w *worker) openAll() {
	repeat(w.open, 1)
	w.unfinished = w.order
}

// stillOpen returns all open nodes.
func (f *frontier) stillOpen() []uint32 {
	open, kept, n := f.open, f.unfinishedSpace, 0
	for _, v := range f.unfinished {
		kept[n] = v
		n += int(open[v])
	}
	f.unfinished = kept[:n]
	return f.unfinished
}

func (w *worker) markNeighbours(nodes []uint32) {
	marks, bitBlockAt, bitBlocks := w.marks, w.bitBlockAt, w.bitBlocks
	if bitBlocks == nil {
		for _, u := range nodes {
			for _, v := range w.Graph.Neighbours(int(u)) {
				marks[v/64] |= 1 << (v % 64)
			}
		}
		return
	}
	for _, u := range nodes {
		for i := bitBlockAt[u]; i < bitBlockAt[u+1]; i++ {
			p := &bitBlocks[i]
			part := (*[4]uint64)(marks[p.first:])
			part[0] |= p.members[0]
			part[1] |= p.members[1]
			part[2] |= p.members[2]
			part[3] |= p.members[3]
		}
	}
}

// neighboursOf returns the open nodes beside the given ones, each once. Without
// arcs to follow, it returns all open nodes.
func (w *worker) neighboursOf(nodes []uint32) []uint32 {
	if w.Graph.OmitsArcs() {
		return w.stillOpen()
	}
	w.markNeighbours(nodes)
	found := 0
	if len(w.marks) <= 16*len(nodes) {
		for index, members := range w.marks {
			if members != 0 {
				found = w.takeMarks(uint32(index), found)
			}
		}
		return w.near[:found]
	}
	// A scan of all marks in every hop would be quadratic on a long path.
	for _, u := range nodes {
		for _, v := range w.Graph.Neighbours(int(u)) {
			found = w.takeMarks(v/64, found)
		}
	}
	return w.near[:found]
}

// takeMarks moves the open nodes of one part of marks to near, and returns its new length.
func (f *frontier) takeMarks(index uint32, found int) int {
	open, near := f.open[64*index:], f.near
	for members := f.marks[index]; members != 0; members &= members - 1 {
		bit := uint32(bits.TrailingZeros64(members))
		near[found] = 64*index + bit
		found += int(open[bit])
	}
	f.marks[index] = 0
	return found
}

// toVisit returns at least the open neighbours of the changed nodes.
func (w *worker) toVisit(changed []uint32) []uint32 {
	if w.reachesMost(changed) {
		return w.stillOpen()
	}
	return w.neighboursOf(changed)
}

// reachesMost guesses whether most open nodes lie beside a changed one, so that
// visiting them all, in a predictable order, is cheaper than finding those that do.
func (w *worker) reachesMost(changed []uint32) bool {
	if 2*len(changed) > len(w.unfinished) {
		return true
	}
	if w.levels >= deepLevels {
		return false // changed nodes share most of their neighbours
	}
	arcs := 0
	for _, u := range changed {
		arcs += w.Graph.Degree(int(u))
	}
	return 2*arcs > 3*len(w.unfinished)
}

// pushIsCheaper guesses whether a few senders should push, and all open nodes then
// look at what came, rather than most of those nodes pull over all their arcs.
func (w *worker) pushIsCheaper(senders int) bool {
	open := len(w.unfinished)
	return w.levels < deepLevels && 2*senders < open && open <= 16*senders
}
