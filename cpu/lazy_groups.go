package cpu

import (
	"math/bits"

	"github.com/hearsay-sim/hearsay/kernels"
)

// Where the trials of a word go their own ways, most of a word's planes would be
// wasted. So this file tosses a coin for one group of 32 lanes, and fills a vector
// with the coins of different arcs.

// groupTile is how many such coins are tossed at a time; a multiple of the groups in any two words.
const groupTile = 512

// A groupQueue holds coins as the lists that tossGroups reads.
type groupQueue struct {
	grouped int
	// coinArcs indexes Graph.Targets, and coinPlaces the groups of a word.
	coinArcs, coinPlaces, coinLanes [groupTile]uint32
	coinItems, coinGroups, coinTops [groupTile]uint32
	coinWins                        [groupTile]uint32
	// chosen lists some of the coins, and winners the receivers of those that have won.
	chosen, winners [groupTile]uint32
	// warmed keeps the compiler from dropping the reads of warmRows.
	warmed uint32
}

// queueSparseSenders queues the coins of the nodes that were reached in few groups, and returns the other nodes.
func (w *worker) queueSparseSenders(last laneList) laneList {
	const readAhead = 32
	width, kept := w.width, 0
	for i, u := range last.ids {
		if i%readAhead == 0 {
			w.warmRows(last.ids[i:min(i+readAhead, len(last.ids))])
		}
		lanes, forwards := last.lanes[i*width:][:width], w.senders[int(u)*width:][:width]
		places := placesOf(lanes)
		if bits.OnesCount32(places) > width/2 {
			copy(w.reached.lanes[kept*width:], lanes)
			w.reached.ids[kept] = u
			kept++
			continue
		}
		for ; places != 0; places &= places - 1 {
			place := bits.TrailingZeros32(places)
			if sending := groupOf(lanes, place) & groupOf(forwards, place); sending != 0 {
				w.queueCoins(w.Graph.Offsets[u], w.Graph.Offsets[u+1], place, sending)
			}
		}
	}
	return w.part(w.reached, 0, kept)
}

// placesOf has a bit for each group of a word in which a lane is set.
func placesOf(word []uint64) (places uint32) {
	for i := len(word) - 1; i >= 0; i-- {
		places = 4*places + 2*anyLane(uint32(word[i]>>32)) + anyLane(uint32(word[i]))
	}
	return places
}

// anyLane returns 1 if a lane is set, else 0, with no branch.
func anyLane(lanes uint32) uint32 { return uint32(-uint64(lanes) >> 63) }

// warmRows reads some nodes' rows into the cache. Reads that follow each other so
// closely overlap, where each would otherwise wait for memory in its turn.
func (w *worker) warmRows(nodes []uint32) {
	offsets, coins, targets := w.Graph.Offsets, w.coins, w.Graph.Targets
	var sum uint32
	for _, u := range nodes {
		if first, end := offsets[u], offsets[u+1]; first < end {
			sum += coins[first].top + coins[first+(end-first)/2].top + coins[end-1].top + targets[first]
		}
	}
	w.warmed = sum
}

// queueCoins queues the coins of the arcs from first to before end, for some lanes of the group at a place in the word.
func (w *worker) queueCoins(first, end uint32, place int, lanes uint32) {
	q, group := &w.groupQueue, groupOf(w.stream.words, place)
	for first < end {
		coins := w.coins[first:min(end, first+uint32(groupTile-q.grouped))]
		start := uint(q.grouped)
		for i, coin := range coins {
			at := (start + uint(i)) % groupTile // which spares the checks of bounds
			q.coinArcs[at], q.coinPlaces[at], q.coinLanes[at] = first+uint32(i), uint32(place), lanes
			q.coinItems[at], q.coinGroups[at], q.coinTops[at] = coin.item, group, coin.top
		}
		first += uint32(len(coins))
		q.grouped += len(coins)
		if q.grouped == groupTile {
			w.tossGroupQueue()
		}
	}
}

// tossGroupQueue draws block after block, until no coin is left.
func (w *worker) tossGroupQueue() {
	pair := 4 * w.width // the groups in two words
	for block := 0; w.grouped > 0 && block < kernels.BlocksPerUniform; block++ {
		n := (w.grouped + pair - 1) &^ (pair - 1)
		w.tossGroups(tossGroupsArgs{
			stream: w.stream.words, purpose: int(kernels.ForArc), block: block,
			items: w.coinItems[:n], groups: w.coinGroups[:n], chances: w.coinTops[:n], lanes: w.coinLanes[:n], won: w.coinWins[:n],
		})
		w.receiveWins()
		w.keepTied()
	}
	for i, arc := range w.coinArcs[:w.grouped] {
		w.coinWins[i] = 0
		if w.winsLastTie(arc) {
			w.coinWins[i] = w.coinLanes[i]
		}
	}
	w.receiveWins()
	w.grouped = 0
}

// choose lists the coins that have a lane set in one of the queue's lists.
func (q *groupQueue) choose(list *[groupTile]uint32) []uint32 {
	var n uint32
	for i, lanes := range list[:q.grouped] {
		q.chosen[n%groupTile] = uint32(i)
		n += anyLane(lanes)
	}
	return q.chosen[:n]
}

// receiveWins gives the message to the receivers of the coins that have won. Its loops
// are short and have no branch, so that their reads of memory overlap.
func (w *worker) receiveWins() {
	won := w.choose(&w.coinWins)
	winners, targets := w.winners[:len(won)], w.Graph.Targets
	for i, coin := range won {
		winners[i] = targets[w.coinArcs[coin]]
	}
	received, width := w.received, w.width
	for i, coin := range won {
		place := w.coinPlaces[coin]
		received[int(winners[i])*width+int(place/2)] |= uint64(w.coinWins[coin]) << (place % 2 * kernels.GroupSize)
	}
	w.addCandidates(winners)
}

// keepTied leaves the tied coins in the queue, ready for their next block.
func (q *groupQueue) keepTied() {
	tied := q.choose(&q.coinLanes)
	for to, from := range tied {
		q.coinArcs[to], q.coinPlaces[to], q.coinLanes[to] = q.coinArcs[from], q.coinPlaces[from], q.coinLanes[from]
		q.coinItems[to], q.coinGroups[to], q.coinTops[to] = q.coinItems[from], q.coinGroups[from], q.coinTops[from]<<4
	}
	q.grouped = len(tied)
}
