package cpu

import (
	"math"
	"math/bits"
	"slices"

	"github.com/hearsay-sim/hearsay/kernels"
)

// A digit is one pick's slot as drawn, before Floyd's algorithm replaces repeats.
// It has a byte for each lane, in digitWords words: the transpose of eight planes.
//
//	word 0   lanes 0  8 16 ...
//	word 1   lanes 1  9 17 ...
//	word 7   lanes 7 15 23 ...
//
// Above degree 255, as many words of high bytes follow.
const digitWords = 8

// digitSizes lists the numbers of bits in a digit for which the pick kernel has code.
var digitSizes = []int{4, 5, 6, 7, 8, 9, 11}

// maxDigitDegree leaves the greatest digit free, to stand for no pick.
const maxDigitDegree = 1<<11 - 1

// The pick kernel gives each pick a table of words: the planes of its slot, then
// the lanes for each value of the lowest three, then those for each value of the rest.
const tableLow, tableHigh = 11, 19

// digitSize returns the index in digitSizes for the slots of a node.
func digitSize(degree int) int {
	size, _ := slices.BinarySearch(digitSizes, bits.Len(uint(degree)))
	return size
}

// tableWords returns the size of such a table.
func tableWords(digitBits int) int { return tableHigh + 1<<(digitBits-3) }

// twice repeats a number in both halves of 32 bits.
func twice(x int) uint32 { return uint32(x) * 0x10001 }

// newDigitChunk puts a chunk in the form that findDigits reads. Two runs are enough: a chunk's product is below 2^21, and a range below 2^11.
func newDigitChunk(chunk kernels.Chunk) digitChunk {
	c := digitChunk{width: uint32(chunk.Width), firstRange: twice(chunk.Range)}
	if chunk.Reject > 0 {
		c.limit = twice(int((chunk.Reject-1)<<(32-chunk.Width)>>16) + 1)
	}
	m, end := chunk.Range, chunk.Range+chunk.Picks
	for i := range c.runs {
		first, product := m, 1
		for ; m < end && product*m <= math.MaxUint16; m++ {
			product *= m
		}
		c.runs[i] = digitRun{product: twice(product), picks: twice(m - first)}
	}
	return c
}

// setDigit writes one lane of a digit.
func setDigit(digit []uint64, width, lane int, value uint32) {
	for at := lane % 8 * width; at < len(digit); at += digitWords * width {
		part, shift := &digit[at+lane/64], lane%64&^7
		*part = *part&^(0xFF<<shift) | uint64(value&0xFF)<<shift
		value >>= 8
	}
}
