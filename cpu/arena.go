package cpu

// An arenaAllocator cuts a worker's large arrays from one allocation. With no
// arena, it only adds up their sizes.
type arenaAllocator struct {
	arena []uint64
	width int
	words int
}

func (a *arenaAllocator) take(needed bool, words int) []uint64 {
	start := a.words
	if needed {
		a.words += words
	}
	return a.since(start)
}

// since returns all that has been taken from a word on, as one array.
func (a *arenaAllocator) since(start int) []uint64 { return a.arena[start*a.width : a.words*a.width] }

func (a *arenaAllocator) takeFails(needed bool, f *failCounts, l *layout) {
	f.low = a.take(needed, lowPlanes*l.nodes)
	f.high = a.take(needed, int(l.highAt[l.nodes]))
	f.highAt = l.highAt
}

func (w *worker) allocate(a *arenaAllocator) {
	w.waiting = a.take(true, w.nodes)
	w.senders = a.take(true, w.nodes+1)
	w.reached.lanes = a.take(true, w.nodes)
	w.received = a.take(w.pushes || w.sendsToAll() || w.tossesArcs(), w.nodes+1)
	w.queue.lanes = a.take(w.tossesArcs(), queueWords(w.maxDegree()))
	w.tied.lanes = a.take(w.tossesArcs(), mostTies(len(w.Graph.Targets))+queueWords(w.maxDegree()))
	w.spareLists = asLists(a.take(w.lists, 32*w.listedPicks))
	w.keptLists = asLists(a.take(w.lists, 32*w.listedPicks*w.keptNodes))
	for i, part := range []*sharedDraws{&w.drawn, &w.packed} {
		start := a.words
		needed := i == 0 || len(w.members) > 1
		part.live = a.take(needed && w.crash, w.nodes)
		part.awake = a.take(needed && w.silent, w.nodes)
		a.takeFails(needed && w.opening, &part.opening, w.layout)
		part.faults = a.since(start)
	}
	for i := range w.members {
		m := &w.members[i]
		start := a.words
		a.takeFails(w.ladders, &m.fails, w.layout)
		m.forwards = a.take(w.relay, w.nodes)
		m.arcs = a.take(w.masksArcs(), max(len(w.incoming.neighbours), len(w.outgoing.neighbours)))
		m.draws = a.since(start)
	}
}

// arenaWords returns the size of a cohort's large arrays.
func arenaWords(l *layout, needs features, members int) int {
	var a arenaAllocator
	var cohort [maxCohort]member
	(&worker{layout: l, features: needs, members: cohort[:members]}).allocate(&a)
	return a.words
}
