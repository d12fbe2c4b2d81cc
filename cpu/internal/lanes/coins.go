package lanes

import (
	"slices"

	"github.com/hearsay-sim/hearsay/internal/timed"
	"github.com/hearsay-sim/hearsay/kernels"
)

// coinsAtOnce is few enough for a coinScratch to stay in the nearest cache.
const coinsAtOnce = 512

type coinScratch struct {
	items, chances, tied, below [coinsAtOnce]uint32
	// places has each coin's place among the results, and left lists those that are still tied.
	places, left [coinsAtOnce]uint32
}

// tossNodes returns a coin for each node. The slice is valid until the next call.
func (w *word) tossNodes(chances timed.Table[kernels.Chance], purpose kernels.Purpose) []mask {
	if w.nodeCoins == nil {
		w.nodeCoins = make([]mask, len(w.nodes))
	}
	w.tossAll(w.nodeCoins, w.nodes, chances, purpose, 0)
	return w.nodeCoins
}

// tossAll sets each result to the lanes in which timed.Draws.Coin is true for its item.
func (w *word) tossAll(results []mask, items []uint32, chances timed.Table[kernels.Chance], purpose kernels.Purpose, chunk int) {
	if allAlways(chances) {
		fill(results, allLanes)
		return
	}
	for some := range slices.Chunk(items, coinsAtOnce) {
		w.coins.load(some, chances)
		w.tossLoaded(results[:len(some)], w.stream(purpose, kernels.BlocksPerUniform*chunk))
		results = results[len(some):]
	}
}

func (c *coinScratch) load(items []uint32, chances timed.Table[kernels.Chance]) {
	count := copy(c.items[:], items)
	if len(chances) == 1 {
		fill(c.chances[:count], uint32(chances[0]))
		fill(c.tied[:count], allLanes)
		clear(c.below[:count])
		return
	}
	for i, item := range items {
		c.chances[i] = uint32(chances[item])
		c.below[i] = -oneIf(chances[item] >= kernels.Always)
		c.tied[i] = ^c.below[i]
	}
}

// tossLoaded draws two blocks for all coins, which decide seven masks in eight, and further ones for the rest.
func (w *word) tossLoaded(results []mask, s stream) {
	const blocksForAll = 2
	c, count := &w.coins, len(results)
	tossBlock := func() {
		w.toss(coins{c.items[:count], c.chances[:], c.tied[:], c.below[:]}, int(w.trials[0]/wordTrials), s)
		s.block++
	}
	for range blocksForAll {
		tossBlock()
	}
	copy(results, c.below[:])
	for block := blocksForAll; block < kernels.BlocksPerUniform; block++ {
		count = c.keepTied(count, block == blocksForAll)
		if count == 0 {
			return
		}
		tossBlock()
		for i, place := range c.places[:count] {
			results[place] |= c.below[i]
		}
	}
}

// keepTied moves the coins that are undecided to the front, and returns their number.
func (c *coinScratch) keepTied(count int, inFirstPlaces bool) int {
	var kept uint32
	for i, tied := range c.tied[:count] {
		c.left[kept%coinsAtOnce] = uint32(i)
		kept += oneIf(tied != 0)
	}
	for to, from := range c.left[:kept] {
		c.items[to], c.chances[to], c.tied[to], c.below[to] = c.items[from], c.chances[from], c.tied[from], 0
		if inFirstPlaces {
			c.places[to] = from
		} else {
			c.places[to] = c.places[from]
		}
	}
	return int(kept)
}
