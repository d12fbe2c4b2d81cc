package lanes

import (
	"math"

	"github.com/hearsay-sim/hearsay/kernels"
)

var portableKernels = kernelSet{
	uniforms: uniforms, toss: toss, scale: scale,
	promising: promising, lower: lower, earliest: earliest, arrivedBy: arrivedBy,
	add: add, atMost: atMost, count: count, countBits: countBits, summarise: summarise,
}

func (s stream) philox(second, item uint32) [4]uint32 {
	return kernels.Philox([4]uint32{uint32(s.block), second, uint32(s.purpose), item}, kernels.Key{s.keys[0][0], s.keys[1][0]})
}

func uniforms(rows []row, trials *row, firstItem int, s stream) {
	for i := range len(rows) / 4 {
		for lane, trial := range trials {
			for j, x := range s.philox(trial, uint32(firstItem+i)) {
				rows[4*i+j][lane] = x
			}
		}
	}
}

func toss(c coins, group int, s stream) {
	for i, item := range c.items {
		for _, plane := range s.philox(uint32(group), item) {
			bit := -(c.chances[i] >> 31)
			decided := c.tied[i] & (bit ^ plane)
			c.below[i] |= decided & bit
			c.tied[i] ^= decided
			c.chances[i] <<= 1
		}
	}
}

func scale(rows []row, least, width, unit int) {
	for i := range rows {
		for lane, x := range &rows[i] {
			rows[i][lane] = (uint32(least) + scaledBelow(x, uint32(width))) * uint32(unit)
		}
	}
}

// offer sets offers to those of an arc that is entered with some keys.
func (c *crossing) offer(offers *row, arc uint32, keys *row) {
	delay := c.delays[arc]
	for lane, key := range keys {
		offers[lane] = key + delay
	}
	if len(c.jitters) > 0 {
		for lane, jitter := range &c.jitters[arc] {
			offers[lane] = min(offers[lane], c.constants.never[lane]) + jitter
		}
	}
	if len(c.open) > 0 {
		for lane := range lanesOf(^c.open[arc]) {
			offers[lane] = math.MaxUint32
		}
	}
}

// lowerRow reports whether any offer was less.
func lowerRow(best, offers *row) bool {
	var changed uint32
	for lane, old := range best {
		least := min(old, offers[lane])
		best[lane] = least
		changed |= old ^ least
	}
	return changed != 0
}

func promising(arcs, nodes []uint32, s scanning, c crossing) (length int) {
	var leaves row
	for _, u := range nodes {
		add(&leaves, &s.first[u], &s.waits[u], int(c.constants.never[0]))
		for arc := s.offsets[u]; arc < s.offsets[u+1]; arc++ {
			delay := c.delays[arc]
			for lane, key := range &s.first[c.ends[arc]] {
				if leaves[lane]+delay < key {
					arcs[length] = arc
					length++
					break
				}
			}
		}
	}
	return length
}

func lower(lowered, arcs []uint32, s scanning, c crossing) (length int) {
	var leaves, offers row
	for _, arc := range arcs {
		u := s.senders[arc]
		add(&leaves, &s.first[u], &s.waits[u], int(c.constants.never[0]))
		c.offer(&offers, arc, &leaves)
		if lowerRow(&s.first[c.ends[arc]], &offers) {
			lowered[length] = arc
			length++
		}
	}
	return length
}

func earliest(best *row, arcs []uint32, rows []row, c crossing) {
	var offers row
	for _, arc := range arcs {
		c.offer(&offers, arc, &rows[c.ends[arc]])
		lowerRow(best, &offers)
	}
}

func arrivedBy(masks []mask, limit *row, slack int, arcs []uint32, rows []row, c crossing) {
	var offers row
	for i, arc := range arcs {
		c.offer(&offers, arc, &rows[c.ends[arc]])
		var lanes mask
		for lane, offer := range &offers {
			lanes |= oneIf(offer <= limit[lane]|uint32(slack)) << lane
		}
		masks[i] = lanes
	}
}

func add(sum, x, y *row, most int) {
	for lane := range sum {
		sum[lane] = min(x[lane]+y[lane], uint32(most))
	}
}

func atMost(values *row, kept, limit int) int {
	var lanes mask
	for lane, value := range values {
		lanes |= oneIf(value&uint32(kept) <= uint32(limit)) << lane
	}
	return int(lanes)
}

func count(counts *row, masks []mask, _ *constants) {
	for _, lanes := range masks {
		for lane := range lanesOf(lanes) {
			counts[lane]++
		}
	}
}

func countBits(sums *row, masks []mask) { sums[0] = uint32(countAll(masks, allLanes)) }

func summarise(t *totals, bins, keys []row, hopMask, never int) {
	t.sum = row{}
	for i := range keys {
		for lane, key := range &keys[i] {
			if key == uint32(never) {
				bins[i][lane] = 0
				continue
			}
			hops, time := key&uint32(hopMask), key&^uint32(hopMask)
			t.last[lane], t.hops[lane] = max(t.last[lane], time), max(t.hops[lane], hops)
			t.reached[lane]++
			t.sum[lane] += time >> fewestHopBits
			// With its ninth bit clear, rounding cannot carry into a time's first eight.
			bins[i][lane] = math.Float32bits(float32(time&^(time>>8)))&0xFFFF0000 | hops
		}
	}
}
