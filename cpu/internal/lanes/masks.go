package lanes

import (
	"iter"
	"math/bits"
)

// This file has the small operations on masks and slices.

// lanesOf yields the lanes that are set in a mask.
func lanesOf(lanes mask) iter.Seq[int] {
	return func(yield func(int) bool) {
		for lanes != 0 && yield(bits.TrailingZeros32(lanes)%wordTrials) {
			lanes &= lanes - 1
		}
	}
}

func countOf(lanes mask) uint64 { return uint64(bits.OnesCount32(lanes)) }

// oneIf returns 1 or 0, and compiles to no branch. Its negative is a mask of all lanes or none.
func oneIf(condition bool) uint32 {
	if condition {
		return 1
	}
	return 0
}

// scaledBelow scales a uniform to one below n.
func scaledBelow(uniform, n uint32) uint32 { return uint32(uint64(uniform) * uint64(n) >> 32) }

// fill sets every element to a value. It doubles what it has filled, as copy is much faster than a loop.
func fill[T any](values []T, value T) {
	if len(values) == 0 {
		return
	}
	values[0] = value
	for done := 1; done < len(values); done *= 2 {
		copy(values[done:], values[:done])
	}
}

func filled[T any](length int, value T) []T {
	values := make([]T, length)
	fill(values, value)
	return values
}

// upTo returns the numbers below n.
func upTo(n int) []uint32 {
	numbers := make([]uint32, n)
	for i := range numbers {
		numbers[i] = uint32(i)
	}
	return numbers
}

// countAll adds up the lanes of some masks, counting only those within another.
func countAll(masks []mask, within mask) (sum uint64) {
	for _, lanes := range masks {
		sum += countOf(lanes & within)
	}
	return sum
}

func sumOf(parts *row) (sum uint64) {
	for _, part := range parts {
		sum += uint64(part)
	}
	return sum
}
