package cpu

import (
	"math"
	"math/bits"

	"github.com/hearsay-sim/hearsay/kernels"
)

// This file draws a node's picks as ordinary numbers, at a cost that does not
// depend on its degree. A list has one 32-bit number for each lane. It is 32 words,
// the transpose of 32 planes, so the lanes of a group lie a word apart. With words
// of two groups:
//
//	entry   0   1   2   3   4   5  ...  62  63
//	lane    0  32   1  33   2  34  ...  31  63
//
// A node's picks are one list after another.

const (
	// maxChunkPicks is more than any chunk holds, as ten picks have at least 10! outcomes.
	maxChunkPicks = 10
	// maxPairedPicks bounds the picks of a node that are compared in pairs to find repeats.
	maxPairedPicks = 128
	// noPick is the first pick of a lane that does not make it.
	noPick = math.MaxUint32
)

// lister is scratch space for one chunk's lists.
type lister struct {
	uniformList, chunkLists []uint32
	taken                   []uint64
}

// entryOf returns a lane's place in a list.
func (w *worker) entryOf(lane int) int {
	return lane&(kernels.GroupSize-1)*2*w.width + lane/kernels.GroupSize
}

// rejectBits is how many top bits of what is left of a uniform are 0 if the chunk is rejected.
func rejectBits(chunk kernels.Chunk) int { return chunk.Width - bits.Len32(max(chunk.Reject, 1)-1) }

// listable reports whether listPicks can serve a fanout.
func listable(f *kernels.Fanout) bool { return !f.Invert && f.Picks <= maxPairedPicks }

// listPicks fills a list for each pick with the slots that node u takes.
func (w *worker) listPicks(f *kernels.Fanout, u uint32, lists []uint32) {
	for index, chunk := range f.Chunks {
		w.listChunk(f, index, u, lists[(chunk.Range-f.Chunks[0].Range)*w.lanes:])
	}
	w.separate(lists, f.Degree-f.Picks+1)
}

// listChunk fills a list for each pick of a chunk with its digits, which may repeat.
func (w *worker) listChunk(f *kernels.Fanout, index int, u uint32, lists []uint32) {
	chunk := f.Chunks[index]
	w.tops[0] = u
	w.philox(philoxArgs{
		dst: w.planes, stream: w.stream.words, items: w.tops[:1],
		purpose: int(kernels.ForPicks), firstBlock: kernels.BlocksPerUniform * index, blocks: chunk.Width / 4,
	})
	w.transpose(w.uniformList, w.planes)
	found := w.split(splitArgs{
		uniforms: w.uniformList, picks: lists[:chunk.Picks*w.lanes], firstRange: chunk.Range,
		drawnBits: -1 << (32 - chunk.Width), topBits: -1 << (32 - rejectBits(chunk)), suspects: w.ties,
	})
	for i, bit := range w.ties.ids[:found] {
		for group := range 2 * w.width {
			if groupOf(w.word(w.ties.lanes, uint32(i)), group) == 0 {
				continue
			}
			lane := group*kernels.GroupSize + int(bit)
			picks := w.stream.redraw(f, index, u, lane, w.uniformList[w.entryOf(lane)])
			for k, pick := range picks[:chunk.Picks] {
				lists[k*w.lanes+w.entryOf(lane)] = pick
			}
		}
	}
	if index == 0 && f.First < kernels.Always {
		w.dropFirstPicks(f.First, u, lists)
	}
}

// dropFirstPicks sets a first pick to noPick in the lanes that lose its coin, which is how a fanout gets its fraction.
func (w *worker) dropFirstPicks(chance kernels.Chance, u uint32, list []uint32) {
	node := w.uniformList[:1]
	node[0] = u
	skipped := w.word(w.firstPicks, 0)
	w.drawCoins(kernels.ForFirstPick, node)
	w.tossAlike(skipped, tileRows[:1], kernels.ForFirstPick, node, chance)
	for i := range skipped {
		skipped[i] = ^skipped[i]
	}
	for lane := range lanesOf(skipped) {
		list[w.entryOf(lane)] = noPick
	}
}

// takeByLane sets w.taken to a word for each slot of node u: those of the given
// lanes that pick it. It serves any number of picks.
func (w *worker) takeByLane(f *kernels.Fanout, u uint32, lanes []uint64) {
	w.taken = resize(w.taken, f.Degree*w.width)
	clear(w.taken)
	for index, chunk := range f.Chunks {
		w.listChunk(f, index, u, w.chunkLists)
		for lane := range lanesOf(lanes) {
			taken := w.taken[lane/64:]
			bit := uint64(1) << (lane % 64)
			for k := range chunk.Picks {
				pick := w.chunkLists[k*w.lanes+w.entryOf(lane)]
				if pick == noPick {
					continue
				}
				slot := int(pick)
				if taken[slot*w.width]&bit != 0 {
					slot = chunk.Range + k - 1
				}
				taken[slot*w.width] |= bit
			}
		}
	}
}
