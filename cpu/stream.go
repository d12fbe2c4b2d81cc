package cpu

import "github.com/hearsay-sim/hearsay/kernels"

// The words that the philox kernel reads: each lane's group, two keys for each
// of ten rounds, and scratch space.
const (
	streamKeys  = 1
	streamWords = streamKeys + 20 + 5*ladderDigits
)

// A stream is the random stream of one batch.
type stream struct {
	key   kernels.Key
	first uint32
	words []uint64
	width int
}

// drawPlanes writes the top planes of each item's uniform to dst.
func (w *worker) drawPlanes(dst []uint64, purpose kernels.Purpose, items []uint32, planes int) {
	w.philox(philoxArgs{dst: dst, stride: planes, stream: w.stream.words, items: items, purpose: int(purpose), blocks: planes / 4})
}

// start makes the word's groups of lanes count up from first.
func (s *stream) start(key kernels.Key, first uint32) {
	s.key, s.first = key, first
	for i := range uint32(s.width) {
		s.words[i] = uint64(first+2*i) | uint64(first+2*i+1)<<32
	}
	for round := range 10 {
		for half, k := range key {
			for i := range s.width {
				s.words[(streamKeys+2*round+half)*s.width+i] = uint64(k) | uint64(k)<<32
			}
		}
		key = kernels.Key{key[0] + kernels.PhiloxW0, key[1] + kernels.PhiloxW1}
	}
}

// placeGroups gives the word's ith group of lanes the draws of the batch's group from[i].
func (s *stream) placeGroups(from []uint32) {
	clear(s.words[:s.width])
	for i, group := range from {
		s.words[i/2] |= uint64(s.first+group) << (i % 2 * kernels.GroupSize)
	}
}

// digit returns the four bits that a block of the stream gives one lane.
func (s *stream) digit(purpose kernels.Purpose, item uint32, block, lane int) uint32 {
	group := groupOf(s.words, lane/kernels.GroupSize)
	return kernels.Digit(s.key, [4]uint32{uint32(block), group, uint32(purpose), item}, lane%kernels.GroupSize)
}

// top returns a lane's uniform as far as the planes give it, with zeros below.
func (s *stream) top(planes []uint64, lane int) (u uint32) {
	for i, bit := lane/64, uint32(1)<<31; i < len(planes); i, bit = i+s.width, bit>>1 {
		u |= bit & -uint32(planes[i]>>(lane%64)&1)
	}
	return u
}

// redraw returns one lane's picks from a chunk, given the chunk's first uniform.
func (s *stream) redraw(f *kernels.Fanout, index int, node uint32, lane int, uniform uint32) (picks [maxChunkPicks]uint32) {
	chunk := f.Chunks[index]
	for attempt := 1; !chunk.Split(uniform, picks[:]); attempt++ {
		uniform = 0
		for b := range chunk.Width / 4 {
			uniform |= s.digit(kernels.ForPicks.Attempt(attempt), node, kernels.BlocksPerUniform*index+b, lane) << (28 - 4*b)
		}
	}
	return picks
}

// breakTie returns a lane's F where the known bits of its uniform u leave it tied with a
// rung. It draws further bits until the rest cannot matter.
func (s *stream) breakTie(ladder kernels.Ladder, purpose kernels.Purpose, item uint32, lane int, u uint32, known int) int {
	unknown := 32 - known
	// A rung counts once it is above the largest value that u can still have.
	fails := ladder.Fails(u | (1<<unknown - 1))
	for {
		for fails < len(ladder) && kernels.Chance(u|(1<<unknown-1)) < ladder[fails] {
			fails++
		}
		if fails == len(ladder) || kernels.Chance(u) >= ladder[fails] {
			return fails
		}
		unknown -= 4
		u |= s.digit(purpose, item, kernels.BlocksPerUniform-1-unknown/4, lane) << unknown
	}
}
