package cpu

import "github.com/hearsay-sim/hearsay/kernels"

// This file tosses the coins of arcs lazily: only where the sender has just been
// reached and the receiver lacks the message, and four planes at a time.
//
//	senders  --offer-->  queue  --settle-->  ties  --sift, settle-->  ties ...
//	                               |                          |
//	                               +------->  received  <-----+
//
// Four planes decide 15 lanes in 16. Ties wait for the end of the hop, by when other
// arcs have reached most of their receivers. A coin is named by its arc's index in
// Graph.Targets. A sender with few lanes goes to the queue of lazy_groups.go instead.

// queueTile is how many arcs are offered, and how many coins tossed, at a time.
const queueTile = 256

// mostTies is how many ties may wait for the end of a hop.
func mostTies(arcs int) int { return min(arcs/2, 1<<14) }

// queueWords is the room for a tile of arcs that ends with a whole row.
func queueWords(maxDegree int) int { return queueTile + maxDegree }

// lazyTosser is the state of a hop whose coins are tossed lazily.
type lazyTosser struct {
	// arcChances is the Arcs of the hop's stage, and coins has them in the order of Graph.Targets.
	arcChances []kernels.Chance
	coins      []arcCoin
	// queue and tied are room for coins. tied holds tiedCount of them.
	queue, tied     laneList
	tiedCount       int
	items, itemTops [queueTile]uint32
	// candidates counts the nodes that may have received a message. They are in near, and marked.
	candidates int
	groupQueue
}

// pushCoins sends the messages of the nodes just reached, and lists the nodes that they reach.
func (w *worker) pushCoins(chances []kernels.Chance, last laneList) laneList {
	w.startCoins(chances)
	// The queue of groups tosses every coin of a sender, even where the receiver has the message.
	// Once many receivers do, offer is the quicker, as it leaves those coins out.
	if 8*w.arrivals < int64(w.nodes)*int64(w.lanes) {
		last = w.queueSparseSenders(last)
	}
	for first, end := 0, 0; first < len(last.ids); first = end {
		for arcs := 0; arcs < queueTile && end < len(last.ids); end++ {
			arcs += w.Graph.Degree(int(last.ids[end]))
		}
		w.tossWords(w.part(last, first, end))
	}
	dense := w.reachesMost(last.ids)
	if !dense {
		for _, u := range last.ids {
			w.addCandidates(w.Graph.Neighbours(int(u)))
		}
	}
	return w.finishCoins(dense)
}

// part returns the entries of a list from first to before end.
func (w *worker) part(list laneList, first, end int) laneList {
	return laneList{list.ids[first:end], list.lanes[first*w.width : end*w.width]}
}

func (w *worker) startCoins(chances []kernels.Chance) {
	w.arcChances, w.coins = chances, coinsOf(w.Network, chances)
	w.tiedCount, w.grouped, w.candidates = 0, 0, 0
}

// finishCoins tosses the coins that are left, and lists the nodes that the hop has
// reached. It looks among the candidates, or if the hop is dense among all that are open.
func (w *worker) finishCoins(dense bool) laneList {
	w.tossGroupQueue()
	w.breakTies()
	nodes := w.near[:w.candidates]
	for _, v := range nodes {
		w.marks[v/64] = 0
	}
	if dense {
		nodes = w.stillOpen()
	}
	return w.collectReceived(nodes)
}

// addCandidates lists nodes that may have received a message, unless they are listed already.
func (w *worker) addCandidates(nodes []uint32) {
	marks, near, candidates := w.marks, w.near, w.candidates
	for _, v := range nodes {
		near[candidates] = v
		candidates += int(^marks[v/64] >> (v % 64) & 1)
		marks[v/64] |= 1 << (v % 64)
	}
	w.candidates = candidates
}

// tossWords draws the first block for the coins of some senders' arcs.
func (w *worker) tossWords(last laneList) {
	queued := w.offer(offerArgs{
		last: last, offsets: w.Graph.Offsets, targets: w.Graph.Targets,
		senders: w.senders, received: w.received, queue: w.queue,
	})
	for first := 0; first < queued; first += queueTile {
		w.tossBlock(w.part(w.queue, first, min(first+queueTile, queued)), 0)
	}
	if w.tiedCount > mostTies(len(w.coins)) {
		w.breakTies()
	}
}

// breakTies draws block after block for the tied coins, until none is left.
func (w *worker) breakTies() {
	for block := 1; w.tiedCount > 0; block++ {
		count := w.tiedCount
		w.tiedCount = 0 // the new ties overwrite those already read
		for first := 0; first < count; first += queueTile {
			tied := w.part(w.tied, first, min(first+queueTile, count))
			queued := w.sift(siftArgs{coins: tied, targets: w.Graph.Targets, received: w.received, queue: w.queue})
			w.tossBlock(w.part(w.queue, 0, queued), block)
		}
	}
}

// tossBlock compares one block of some coins' planes, and adds what that leaves undecided to the ties.
func (w *worker) tossBlock(coins laneList, block int) {
	if block == kernels.BlocksPerUniform {
		w.settleLast(coins)
		return
	}
	items, tops := w.items[:len(coins.ids)], w.itemTops[:len(coins.ids)]
	table, shift := w.coins, 4*block&31
	for i, arc := range coins.ids {
		items[i], tops[i] = table[arc].item, table[arc].top<<shift
	}
	w.philox(philoxArgs{dst: w.planes, stride: 4, stream: w.stream.words, items: items, purpose: int(kernels.ForArc), firstBlock: block, blocks: 1})
	w.tiedCount += w.settle(settleArgs{
		coins: coins, targets: w.Graph.Targets, planes: w.planes, chances: tops, received: w.received,
		ties: w.part(w.tied, w.tiedCount, w.tiedCount+len(coins.ids)),
	})
}

// settleLast decides the coins whose uniforms equal their tops in all 32 bits.
func (w *worker) settleLast(coins laneList) {
	for i, arc := range coins.ids {
		if !w.winsLastTie(arc) {
			continue
		}
		received := w.word(w.received, w.Graph.Targets[arc])
		for part, lanes := range w.word(coins.lanes, uint32(i)) {
			received[part] |= lanes
		}
	}
}

// winsLastTie is true only for a chance of Always, whose top is one less than the chance itself.
func (w *worker) winsLastTie(arc uint32) bool {
	return w.arcChances[w.coins[arc].item] == kernels.Always
}
