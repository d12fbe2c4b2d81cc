package cpu

import "context"

// Hop by hop, the lanes of a word get to a node at many different hops, and it is visited at each. On a
// deep graph that makes a word cost its nodes times the diameter. Who is reached does not depend on the
// order of the messages, though. So where hops do not matter, the message flows through the nodes in the
// order of their numbers, forwards and backwards, and a few such passes serve all lanes.

// canFlow reports whether a word that has got to a hop can finish in that way, and gains by it.
func (w *worker) canFlow(hop int) bool {
	return w.ignoresHops && w.levels >= deepLevels && hop >= w.plan.FloodHops && w.plan.TTL == 0 && !w.lazy && !w.lists
}

// flow reaches all that a word still can, given the nodes that a hop has just reached. It counts them at the next hop.
func (w *worker) flow(ctx context.Context, hop int, word trialWord, last laneList) error {
	w.passOn(word, last.ids)
	for backwards, found := false, true; found && ctx.Err() == nil; backwards = !backwards {
		found = false
		for i := range w.marks {
			if backwards {
				i = len(w.marks) - 1 - i
			}
			for w.marks[i] != 0 {
				found = true
				w.visitMarked(hop+1, word, uint32(i))
			}
		}
	}
	clear(w.marks) // if ctx has ended, some are left
	return ctx.Err()
}

// visitMarked lets the nodes of one part of marks take their messages, and forward them at once.
func (w *worker) visitMarked(hop int, word trialWord, part uint32) {
	nodes := w.near[:w.takeMarks(part, 0)]
	var reached laneList
	if w.pushes {
		reached = w.collectReceived(nodes)
	} else {
		reached = w.pull(hop, word, nodes)
	}
	if len(reached.ids) > 0 {
		w.countVisits(len(reached.ids))
		w.deliver(hop, word, reached)
		w.countHop(hop, word.members, reached)
		w.passOn(word, reached.ids)
	}
}

// passOn marks the nodes that new senders may reach.
func (w *worker) passOn(word trialWord, senders []uint32) {
	if w.pushes {
		w.pushFrom(word, senders)
	}
	w.markNeighbours(senders)
}
