package builder

import "math/bits"

// A bitset is a set of nodes or of arcs, by index.
type bitset []uint64

func newBitset(size int) bitset { return make(bitset, size/64+1) }

func (s bitset) add(i uint32) { s[i/64] |= 1 << (i % 64) }

func (s bitset) has(i uint32) bool { return s[i/64]>>(i%64)&1 != 0 }

func (s bitset) count() int {
	count := 0
	for _, word := range s {
		count += bits.OnesCount64(word)
	}
	return count
}
