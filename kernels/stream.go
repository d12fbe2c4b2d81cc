package kernels

import (
	"math"
	"math/bits"
)

// StreamVersion rises whenever the same seed would give other draws.
const StreamVersion = 1

// GroupSize is the number of trials that share a Philox counter, one bit each.
const GroupSize = 32

// A Key is the Philox key of one replica's draws.
type Key [2]uint32

// Philox's multipliers, and the steps of its key between rounds.
const (
	PhiloxM0 = 0xD2511F53
	PhiloxM1 = 0xCD9E8D57
	PhiloxW0 = 0x9E3779B9
	PhiloxW1 = 0xBB67AE85
)

// Philox is Philox4x32-10 (Salmon, Moraes, Dror and Shaw, 2011).
func Philox(counter [4]uint32, key Key) [4]uint32 {
	c0, c1, c2, c3 := counter[0], counter[1], counter[2], counter[3]
	k0, k1 := key[0], key[1]
	for range 10 {
		hi0, lo0 := bits.Mul32(PhiloxM0, c0)
		hi1, lo1 := bits.Mul32(PhiloxM1, c2)
		c0, c1, c2, c3 = hi1^c1^k0, lo1, hi0^c3^k1, lo0
		k0 += PhiloxW0
		k1 += PhiloxW1
	}
	return [4]uint32{c0, c1, c2, c3}
}

// A Purpose keeps draws that serve different ends independent.
type Purpose uint32

// The purposes. Each draws one uniform per node and trial, but for ForArc (one
// per arc) and ForPicks (one per node, chunk and attempt).
const (
	ForLive Purpose = iota
	ForAwake
	ForOpeningLadder
	ForLadder
	ForRelay
	ForArc
	ForFirstPick
	ForPicks

	forKey
	forFirstSources
	// ForSources draws a trial's further sources, as Replica.AddSources describes.
	ForSources
	// ForStalls seeds the draws that follow a weak trial further, for rare failures.
	ForStalls
)

// Attempt returns the purpose of a draw that follows n rejected ones.
func (p Purpose) Attempt(n int) Purpose { return p | Purpose(n)<<8 }

// BlocksPerUniform is the number of Philox outputs that hold a uniform's 32 bits.
const BlocksPerUniform = 8

// Planes returns a 32-bit uniform for each trial of a group, as bit planes: bit
// j of word i is the i-th most significant bit of the j-th trial's uniform.
//
// Words 4b to 4b+3 are the Philox output for the counter
// (8*chunk+b, group, purpose, item), where item is a node or an arc. Nothing
// names a thread, a width or a grid point, so all of those see the same draws.
func Planes(key Key, purpose Purpose, item, chunk, group uint32) (planes [32]uint32) {
	for b := range uint32(BlocksPerUniform) {
		out := Philox([4]uint32{BlocksPerUniform*chunk + b, group, uint32(purpose), item}, key)
		copy(planes[4*b:], out[:])
	}
	return planes
}

// Digit returns four bits of one lane's uniform: those of the counter, which is as in Planes.
func Digit(key Key, counter [4]uint32, lane int) (digit uint32) {
	for _, plane := range Philox(counter, key) {
		digit = digit<<1 | plane>>lane&1
	}
	return digit
}

// A Chance is a probability in units of 2^-32. An event of chance c happens
// when a 32-bit uniform is below c.
type Chance uint64

// Never and Always are exact, and need no draw.
const (
	Never  Chance = 0
	Always Chance = 1 << 32
)

// chanceOf rounds a probability to the nearest 2^-32.
func chanceOf(p float64) Chance { return Chance(math.Round(p * float64(Always))) }

// of returns the share c of x, rounded down.
func (c Chance) of(x uint64) uint64 {
	hi, lo := bits.Mul64(uint64(c), x)
	return hi<<32 | lo>>32
}
