package cpu

import (
	"math/bits"
	"slices"

	"github.com/hearsay-sim/hearsay/kernels"
)

// countHop tallies the nodes reached at a hop, just after deliver.
func (w *worker) countHop(hop int, members []*member, reached laneList) {
	for group, m := range members {
		arrivals := groupOf(w.summary[w.width:], group)
		w.arrivals += int64(arrivals)
		m.tally.AddHop(hop, uint64(arrivals), 0)
		var counts []uint32
		switch {
		case hop == 0:
			counts = m.tally.Sourced
		case hop == w.plan.TTL:
			counts = m.tally.Expired
		case hop < w.plan.FloodHops:
			counts = m.tally.Flooded
		}
		if counts == nil {
			continue
		}
		for i, v := range reached.ids {
			counts[v] += countIn(reached.lanes[i*w.width:], group)
		}
	}
}

// countDown tallies the crashed nodes of a batch, which all members share.
func (w *worker) countDown() {
	if !w.crash {
		return
	}
	for v := range uint32(w.nodes) {
		down := 0
		for i, live := range w.word(w.drawn.live, v) {
			down += bits.OnesCount64(w.drawn.used[i] &^ live)
		}
		for m := range w.members {
			w.members[m].tally.Down[v] += uint32(down)
		}
	}
}

// countEnds tallies the missed nodes, and each trial's outcome.
func (w *worker) countEnds(word trialWord) {
	byLane := slices.ContainsFunc(word.members, (*member).needsCounts)
	if word.draws.tally.MissedBy != nil {
		w.listMissed(word)
	}
	if w.overflowed {
		open := w.stillOpen()
		w.countOpen(word, open)
		if byLane {
			w.countMissedAmong(word, open)
		}
	} else {
		reached := w.retrace(word)
		w.countReached(word, reached)
		if byLane {
			w.countMissedBeside(reached)
		}
	}
	if byLane {
		w.judge(word)
	}
	for i := range w.endings {
		end := &w.endings[i]
		for group, m := range word.members {
			ended := groupOf(end.lanes[:], group)
			complete := uint64(bits.OnesCount32(ended &^ groupOf(w.outcomes.failed[:], group)))
			m.tally.AddHop(end.hop, 0, uint64(bits.OnesCount32(ended)))
			m.tally.Complete += complete
			m.tally.CompleteHops += complete * uint64(end.hop)
		}
	}
}

// listMissed adds the word's groups to MissedBy. A job that asks for that shares its words with no other.
func (w *worker) listMissed(word trialWord) {
	open := slices.Sorted(slices.Values(w.stillOpen()))
	tally := word.draws.tally
	for group := range word.members {
		var misses []kernels.Miss
		for _, v := range open {
			if lanes := groupOf(w.word(w.waiting, v), group); lanes != 0 {
				misses = append(misses, kernels.Miss{Node: v, Lanes: lanes})
			}
		}
		tally.MissedBy = append(tally.MissedBy, misses)
	}
}

// countOpen tallies the lanes in which nodes still wait.
func (w *worker) countOpen(word trialWord, open []uint32) {
	var failed laneSet
	words, width, missed := w.waiting, w.width, word.draws.tally.Missed
	for _, v := range open {
		waiting := words[int(v)*width:][:width]
		count := 0
		for i, lanes := range waiting {
			failed[i] |= lanes
			count += bits.OnesCount64(lanes)
		}
		if !word.packed {
			missed[v] += uint32(count)
			continue
		}
		for group, m := range word.members {
			m.tally.Missed[v] += countIn(waiting, group)
		}
	}
	w.outcomes.failed = failed
}

// countReached tallies a word that left most nodes alone. It takes those that it reached
// off their misses, which may wrap round until countUnreached has added a miss for all.
func (w *worker) countReached(word trialWord, reached laneList) {
	for group, m := range word.members {
		m.unreached += countIn(word.used[:], group)
	}
	for i, v := range reached.ids {
		lanes := w.word(reached.lanes, uint32(i))
		if !word.packed {
			word.draws.tally.Missed[v] -= countAll(lanes)
			continue
		}
		for group, m := range word.members {
			m.tally.Missed[v] -= countIn(lanes, group)
		}
	}
	w.outcomes.failed = word.used
}

// countUnreached completes the work of countReached, once for a whole job.
func (m *member) countUnreached() {
	if m.unreached == 0 {
		return
	}
	for v := range m.tally.Missed {
		m.tally.Missed[v] += m.unreached
	}
	m.unreached = 0
}
