package cpu

import "github.com/hearsay-sim/hearsay/kernels"

// findSources lists the sources of a batch, each once, with the lanes that start there.
func (w *worker) findSources(replica *kernels.Replica, first int64, trials int) {
	w.drawn.sources.reset()
	random := w.plan.Sources > 1+len(replica.Further())
	replica.Runs(first, trials, func(source uint32, offset, length int) {
		setLanes(w.sourceLanes(source), offset, length)
		for _, v := range replica.Further() {
			setLanes(w.sourceLanes(v), offset, length)
		}
		for lane := offset; random && lane < offset+length; lane++ {
			replica.AddSources(first+int64(lane), source, w.plan.Sources, func(v uint32) bool {
				part, bit := &w.sourceLanes(v)[lane/64], uint64(1)<<(lane%64)
				isNew := *part&bit == 0
				*part |= bit
				return isNew
			})
		}
	})
}

// sourceLanes returns a node's word in the list of sources, and adds one if it has none.
//
// It borrows w.near, which is free between words, for each source's place in the list.
// A stale place does no harm, as the list has another node there.
func (w *worker) sourceLanes(v uint32) []uint64 {
	sources := &w.drawn.sources
	if place := w.near[v]; int(place) >= len(sources.ids) || sources.ids[place] != v {
		w.near[v] = uint32(len(sources.ids))
		var none laneSet
		sources.append(v, none[:w.width])
	}
	return w.word(sources.lanes, w.near[v])
}
