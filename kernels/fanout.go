package kernels

import "math/bits"

// A Fanout says how a node chooses among the slots of its row, by Floyd's
// algorithm: for each range m from Degree-Picks+1 to Degree, draw a slot below m,
// and take slot m-1 instead if that one is taken. Every set is equally likely.
type Fanout struct {
	Degree, Picks int
	// First is the chance that the first pick is made at all, drawn
	// ForFirstPick. It is below Always for a fractional fanout.
	First Chance
	// Invert sends to the slots not picked, when they are the larger set.
	Invert bool
	// Chunks splits the picks, in order.
	Chunks []Chunk
}

// A Chunk takes several picks from one uniform x of Width bits, the top bits of
// the draw ForPicks at the chunk's index. For each range m in turn, the pick is
// x*m >> Width, and x becomes the low Width bits of that product. If x ends below
// Reject, the chunk is drawn again with the next Purpose.Attempt, which makes
// the picks exactly uniform (Brackett-Rozinsky and Lemire, "Batched Ranged
// Random Integer Generation").
type Chunk struct {
	// The ranges are Range to Range+Picks-1.
	Range, Picks int
	// Width is a multiple of 4, at most 32.
	Width  int
	Reject uint32
}

// spareBits is how much wider than its picks a chunk's uniform is, where 32 bits
// allow it. A rejection is then rarer than 2^-11.
const spareBits = 11

// newFanout takes the mean number of neighbours in units of 2^-32.
func newFanout(degree int, mean uint64) Fanout {
	f := Fanout{Degree: degree}
	if skipped := uint64(degree)<<32 - mean; skipped < mean {
		f.Invert, mean = true, skipped
	}
	f.Picks, f.First = int(mean>>32), Always
	if fraction := Chance(mean) % Always; fraction > 0 {
		f.Picks, f.First = f.Picks+1, fraction
	}
	for m := degree - f.Picks + 1; m <= degree; {
		chunk, outcomes := Chunk{Range: m, Picks: 1}, uint64(m)
		for m++; m <= degree && outcomes*uint64(m) < 1<<(32-spareBits); m++ {
			outcomes *= uint64(m)
			chunk.Picks++
		}
		chunk.Width = min(32, (bits.Len64(outcomes)+spareBits+3)&^3)
		chunk.Reject = uint32(1 << chunk.Width % outcomes)
		f.Chunks = append(f.Chunks, chunk)
	}
	return f
}

// Split writes the chunk's picks for a 32-bit uniform to picks[:c.Picks], and
// reports whether they stand.
func (c Chunk) Split(uniform uint32, picks []uint32) bool {
	x := uint64(uniform) >> (32 - c.Width)
	for i := range c.Picks {
		x *= uint64(c.Range + i)
		picks[i] = uint32(x >> c.Width)
		x &= 1<<c.Width - 1
	}
	return x >= uint64(c.Reject)
}

// choose reports for each slot whether it is sent to, given whether the first pick is made, and each chunk's uniforms.
func (f *Fanout) choose(first bool, uniform func(chunk, attempt int) uint32) []bool {
	picked := make([]bool, f.Degree)
	for index, chunk := range f.Chunks {
		picks := make([]uint32, chunk.Picks)
		for attempt := 0; !chunk.Split(uniform(index, attempt), picks); {
			attempt++
		}
		for i, slot := range picks {
			if index == 0 && i == 0 && !first {
				continue
			}
			if picked[slot] {
				slot = uint32(chunk.Range + i - 1)
			}
			picked[slot] = true
		}
	}
	for slot := range picked {
		picked[slot] = picked[slot] != f.Invert
	}
	return picked
}
