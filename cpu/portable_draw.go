package cpu

import "github.com/hearsay-sim/hearsay/kernels"

func philoxPortable(a philoxArgs) {
	key := kernels.Key{uint32(a.stream[streamKeys]), uint32(a.stream[streamKeys+1])}
	for i, item := range a.items {
		for b := range a.blocks {
			block := uint32(a.firstBlock + b)
			first := kernels.Philox([4]uint32{block, uint32(a.stream[0]), uint32(a.purpose), item}, key)
			second := kernels.Philox([4]uint32{block, uint32(a.stream[0] >> 32), uint32(a.purpose), item}, key)
			for p := range 4 {
				a.dst[i*a.stride+4*b+p] = uint64(first[p]) | uint64(second[p])<<32
			}
		}
	}
}

func tossPortable(a tossArgs) (ties int) {
	for i, slot := range a.slots {
		below, level := uint64(0), allLanes
		for p, u := range a.planes[i*coinPlanes:][:coinPlanes] {
			bit := uint64(int32(a.chances[i]<<p) >> 31)
			below |= level & bit &^ u
			level &^= bit ^ u
		}
		a.dst[slot] = below
		ties = a.ties.keepIfAny(ties, uint32(i), level)
	}
	return ties
}

func tabulatePortable(a tabulateArgs) {
	pairIs := func(high, low uint64) [4]uint64 {
		return [4]uint64{^(high | low), low &^ high, high &^ low, high & low}
	}
	var planes [ladderTile * ladderPlanes]uint64
	philoxPortable(philoxArgs{dst: planes[:], stride: ladderPlanes, stream: a.stream, items: a.items, purpose: a.purpose, blocks: ladderDigits})
	for d := range ladderDigits * len(a.items) {
		high, low := pairIs(planes[4*d], planes[4*d+1]), pairIs(planes[4*d+2], planes[4*d+3])
		table := a.dst[d*digitEntries:][:digitEntries]
		for k := range 15 {
			table[k+1] = table[k] | high[k/4]&low[k%4]
		}
	}
}

func countRungsPortable(a countRungsArgs) (ties int) {
	for i, v := range a.nodes {
		table := a.tables[i*ladderDigits*digitEntries:]
		var count [32]uint64
		var anyLevel uint64
		planes := lowPlanes
		for r, below := 0, allLanes; r < len(a.rungs) && below != 0; r += ladderDigits {
			level := allLanes
			below = 0
			for _, entry := range a.rungs[r:][:ladderDigits] {
				below |= level & table[entry]
				level &= table[entry+1] &^ table[entry]
			}
			anyLevel |= level
			for p, carry := 0, below; carry != 0; p++ {
				count[p] ^= carry
				carry &^= count[p]
				planes = max(planes, p+1)
			}
		}
		copy(a.fails.low[lowPlanes*v:], count[:lowPlanes])
		copy(a.fails.high[a.fails.highAt[v]:], count[lowPlanes:planes])
		a.fails.depth[v] = uint8(planes)
		ties = a.ties.keepIfAny(ties, uint32(i), anyLevel)
	}
	return ties
}
