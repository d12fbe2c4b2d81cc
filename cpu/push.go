package cpu

import (
	"context"
	"slices"

	"github.com/hearsay-sim/hearsay/kernels"
)

// pusher is the state of hops in which senders push their messages to receivers.
type pusher struct {
	// received has a word a node: the lanes in which a message has got through.
	received []uint64
	// On the listPath, a node draws its picks when it sends, which it does at several
	// hops, in other lanes each time. So keptLists holds the picks of the first nodes,
	// and listed says which are there. Other nodes draw theirs again, in spareLists.
	keptLists, spareLists []uint32
	listed                []bool
}

// push sends the gossip of the nodes just reached, and lists those of the given
// nodes that it reaches.
func (w *worker) push(ctx context.Context, word trialWord, last laneList, nodes []uint32) (laneList, error) {
	if 8*len(nodes) < len(last.ids) { // with more nodes, nearly every sender is useful
		last = w.usefulSenders(last, nodes)
	}
	if w.lists {
		w.pushPicks(ctx, last)
	} else {
		w.pushFrom(word, last.ids)
	}
	return w.collectReceived(nodes), ctx.Err()
}

// pushFrom sends some nodes' gossip along their arcs, in all the lanes in which they are senders.
func (w *worker) pushFrom(word trialWord, nodes []uint32) {
	a := pushArgs{nodes: nodes, rowAt: w.outgoing.rowAt, neighbours: w.outgoing.neighbours, senders: w.senders, received: w.received}
	if w.fanouts {
		a.masks, a.maskAt = word.draws.arcs, w.maskAt()
		w.pushMasks(a)
	} else {
		w.pushAll(a)
	}
}

// collectReceived lists those of the nodes that have received a message in a waiting lane.
func (w *worker) collectReceived(nodes []uint32) laneList {
	n := w.collect(pullArgs{nodes: nodes, senders: w.received, waiting: w.waiting, reached: w.reached})
	return laneList{w.reached.ids[:n], w.reached.lanes}
}

// usefulSenders keeps the lanes in which one of the nodes still waits. In the last
// hops most trials have none, and many senders drop out.
func (w *worker) usefulSenders(last laneList, nodes []uint32) laneList {
	var unfinished laneSet
	for _, v := range nodes {
		for part, lanes := range w.word(w.waiting, v) {
			unfinished[part] |= lanes
		}
	}
	kept := 0
	for i, u := range last.ids {
		useful := w.word(w.reached.lanes, uint32(kept))
		var union uint64
		for part, lanes := range w.word(last.lanes, uint32(i)) {
			useful[part] = lanes & unfinished[part]
			union |= useful[part]
		}
		w.reached.ids[kept] = u
		if union != 0 {
			kept++
		}
	}
	return laneList{w.reached.ids[:kept], w.reached.lanes}
}

// pushPicks sends gossip on the listPath. It stops early if ctx ends, as one hop on a large graph can take seconds.
func (w *worker) pushPicks(ctx context.Context, last laneList) {
	gossip := &w.plan.Gossip
	for i, u := range last.ids {
		if ctx.Err() != nil {
			return
		}
		lanes := w.word(w.scratch, 0)
		for part, forwards := range w.word(w.senders, u) {
			lanes[part] = last.lanes[i*w.width+part] & forwards
		}
		if slices.Max(lanes) == 0 {
			continue
		}
		fanout := &gossip.Fanouts[gossip.Senders.Of[u]]
		if listable(fanout) {
			w.pushLists(fanout, u, lanes)
		} else {
			w.pushSlots(fanout, u, lanes)
		}
	}
}

// pushPicksWithCoins lists the nodes that a hop reaches, where each message has its arc's coin to win.
func (w *worker) pushPicksWithCoins(ctx context.Context, last laneList) laneList {
	w.startCoins(w.plan.Gossip.Arcs)
	w.pushPicks(ctx, last)
	return w.finishCoins(false)
}

// listsOf returns the picks of node u.
func (w *worker) listsOf(fanout *kernels.Fanout, u uint32) []uint32 {
	size := fanout.Picks * w.lanes
	if int(u) >= len(w.listed) {
		w.listPicks(fanout, u, w.spareLists[:size])
		return w.spareLists[:size]
	}
	lists := w.keptLists[int(u)*len(w.spareLists):][:size]
	if !w.listed[u] {
		w.listPicks(fanout, u, lists)
		w.listed[u] = true
	}
	return lists
}

// pushLists sends the messages of a node whose picks are listable.
func (w *worker) pushLists(fanout *kernels.Fanout, u uint32, lanes []uint64) {
	if fanout.Picks == 0 {
		return
	}
	lists := w.listsOf(fanout, u)
	if fanout.First < kernels.Always {
		picking := w.word(w.scratch, 1)
		clear(picking)
		for lane := range lanesOf(lanes) {
			setLane(picking, lane, uint64(^lists[w.entryOf(lane)]>>31)) // only noPick has its top bit set
		}
		w.sendLists(u, lists[:w.lanes], picking)
		lists = lists[w.lanes:]
	}
	w.sendLists(u, lists, lanes)
}

// sendLists sends node u's messages to the slots in the lists.
func (w *worker) sendLists(u uint32, lists []uint32, lanes []uint64) {
	to := w.receiversOf(u)
	if !w.ladders && !w.arcCoins {
		w.markPicks(markPicksArgs{lists: lists, lanes: lanes, sender: int(u), row: to.row, received: w.received})
		return
	}
	for lane := range lanesOf(lanes) {
		for at := w.entryOf(lane); at < len(lists); at += w.lanes {
			w.send(to, lists[at], lane/64, 1<<(lane%64))
		}
	}
}

// pushSlots serves a node that sends to most of its neighbours, or to very many.
func (w *worker) pushSlots(fanout *kernels.Fanout, u uint32, lanes []uint64) {
	w.takeByLane(fanout, u, lanes)
	to := w.receiversOf(u)
	for slot := range uint32(fanout.Degree) {
		for part, picked := range w.word(w.taken, slot) {
			if fanout.Invert {
				picked ^= lanes[part]
			}
			if picked != 0 {
				w.send(to, slot, part, picked)
			}
		}
	}
}

// send sends a message to a slot, in some lanes of one element of a word. It gets through
// where its arc's coin wins, or where taking 1 from the receiver's F goes below zero.
func (w *worker) send(to receivers, slot uint32, part int, lanes uint64) {
	if w.arcCoins {
		arc := w.Graph.Offsets[to.sender] + slot
		for half := range 2 {
			if group := uint32(lanes >> (half * kernels.GroupSize)); group != 0 {
				w.queueCoins(arc, arc+1, 2*part+half, group)
			}
		}
		return
	}
	v := to.at(slot)
	if w.ladders {
		f := &w.members[0].fails
		for p := uint8(0); p < f.depth[v] && lanes != 0; p++ {
			plane := w.plane(f, v, p)
			plane[part] ^= lanes
			lanes &= plane[part]
		}
	}
	w.word(w.received, v)[part] |= lanes
}

// receivers maps the slots of a sender's row to nodes.
type receivers struct {
	sender uint32
	// row is nil if the sender is joined to every other node.
	row []uint32
}

func (w *worker) receiversOf(u uint32) receivers {
	if w.Graph.Degree(int(u)) == w.nodes-1 {
		return receivers{sender: u}
	}
	return receivers{u, w.Graph.Neighbours(int(u))}
}

func (r receivers) at(slot uint32) uint32 {
	if r.row != nil {
		return r.row[slot]
	}
	return slot + (r.sender-1-slot)>>31 // 1 more from the sender on, with no branch
}
