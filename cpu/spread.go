package cpu

import "context"

// spreader is the state of one word of trials as it goes hop by hop.
type spreader struct {
	frontier
	trail
	// waiting has a word a node: the lanes in which it is live and not yet reached.
	// senders has those in which it was reached in this stage and forwards.
	waiting, senders []uint64
	// reached has room to list the nodes that a hop reaches.
	reached laneList
	// endings lists the hops that were some lanes' last.
	endings []ending
	// arrivals counts the nodes reached so far, in all lanes.
	arrivals         int64
	outcomes         outcomes
	scratch, summary []uint64
}

type ending struct {
	hop   int
	lanes laneSet
}

func (s *spreader) resizeLists(nodes int) {
	s.resizeFrontier(nodes)
	s.resizeTrail(nodes)
	s.reached.ids = resize(s.reached.ids, nodes)
}

// spread runs one word of trials to its end, and tallies it.
func (w *worker) spread(ctx context.Context, word trialWord) error {
	w.reset(word)
	reached := word.sources
	active := word.used
	hop := 0
	for ; len(reached.ids) > 0; hop++ {
		w.countVisits(len(reached.ids))
		w.deliver(hop, word, reached)
		w.countHop(hop, word.members, reached)
		active = w.endIdleLanes(hop, active)
		if w.canFlow(hop) {
			if err := w.flow(ctx, hop, word, reached); err != nil {
				return err
			}
			hop++
			break
		}
		var err error
		reached, err = w.nextHop(ctx, hop+1, word, reached)
		if err != nil {
			return err
		}
	}
	w.endings = append(w.endings, ending{hop - 1, active})
	w.countEnds(word)
	return nil
}

// endIdleLanes ends the active trials in which a hop reached no node, and returns the rest.
func (w *worker) endIdleLanes(hop int, active laneSet) (rest laneSet) {
	ended := ending{hop: hop - 1}
	for i, lanes := range w.summary[:w.width] {
		ended.lanes[i] = active[i] &^ lanes
		rest[i] = lanes
	}
	if ended.lanes != (laneSet{}) {
		w.endings = append(w.endings, ended)
	}
	return rest
}

// deliver makes the nodes reached at a hop the senders of the next.
func (w *worker) deliver(hop int, word trialWord, reached laneList) {
	if hop > 0 && hop == w.plan.FloodHops {
		w.clearSenders()
	}
	w.extendTrail(reached.ids)
	a := commitArgs{reached: reached, waiting: w.waiting, senders: w.senders, forwards: w.everyLane, open: w.open, summary: w.summary}
	if w.relay && hop >= w.plan.FloodHops {
		a.forwards, a.perNode = word.draws.forwards, -1
	} else if w.silent {
		a.forwards, a.perNode = word.awake, -1
	}
	w.commit(a)
}

// nextHop returns the nodes that a hop reaches, given those that the last one did.
func (w *worker) nextHop(ctx context.Context, hop int, word trialWord, last laneList) (laneList, error) {
	if w.plan.TTL > 0 && hop > w.plan.TTL {
		return laneList{}, ctx.Err()
	}
	gossip := hop > w.plan.FloodHops
	switch {
	case !gossip && w.openingCoins:
		return w.pushCoins(w.plan.Opening.Arcs, last), ctx.Err()
	case gossip && w.lazy && w.lists:
		return w.pushPicksWithCoins(ctx, last), ctx.Err()
	case gossip && w.lazy:
		return w.pushCoins(word.draws.plan.Gossip.Arcs, last), ctx.Err()
	case gossip && w.sendsToAll() && w.pushIsCheaper(len(last.ids)):
		return w.push(ctx, word, last, w.stillOpen())
	}
	var nodes []uint32
	if hop == 1 && w.opening {
		nodes = w.neighboursOf(last.ids) // drawOpening may have drawn for no others
	} else {
		nodes = w.toVisit(last.ids)
	}
	if gossip && w.pushes {
		return w.push(ctx, word, last, nodes)
	}
	if w.Graph.OmitsArcs() {
		return w.floodComplete(word, nodes), ctx.Err()
	}
	return w.pull(hop, word, nodes), ctx.Err()
}

// pull lists those of the nodes that a hop reaches.
func (w *worker) pull(hop int, word trialWord, nodes []uint32) laneList {
	kernel, f := w.pullAny, &word.draws.fails
	switch {
	case hop <= w.plan.FloodHops:
		if w.opening {
			kernel, f = w.pullCount, &word.opening
		}
	case w.ladders && w.masksArcs():
		kernel = w.pullCountArcs
	case w.ladders:
		kernel = w.pullCount
	case w.masksArcs():
		kernel = w.pullAnyArcs
	}
	n := kernel(pullArgs{
		nodes: nodes, rowAt: w.incoming.rowAt, neighbours: w.incoming.neighbours,
		senders: w.senders, waiting: w.waiting, arcs: word.draws.arcs,
		fails: *f, scratch: w.scratch, reached: w.reached,
	})
	return laneList{w.reached.ids[:n], w.reached.lanes}
}
