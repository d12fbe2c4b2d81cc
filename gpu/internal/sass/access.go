package sass

import (
	"fmt"
	"math/bits"
	"slices"
)

// access runs a load, a store or an atomic, and counts its traffic.
func (w *warp) access(step *Step, active uint32) {
	in := step.Instruction
	// ptxas loads half of a word where the code uses no more.
	half := in.Has("U16") && (in.Op == "LDS" || in.Op == "LDG")
	if in.Has("U8") || in.Has("S8") || in.Has("U16") && !half || in.Has("S16") {
		panic("unknown instruction " + in.Text)
	}
	size := uint64(4 * in.words)
	if half {
		size = 2
	}
	memory, how := w.Memory, atomic
	if in.Op == "LDS" || in.Op == "STS" || in.Op == "ATOMS" {
		memory = w.shared
	}
	var update func(old, x, carry uint32) (uint32, uint32)
	switch in.Op {
	case "LDS", "LDG":
		how = load
	case "STS", "STG":
		how, update = store, replace
	default:
		update = atomicUpdate(in)
	}
	// No kernel writes what it reads through the read-only cache.
	readOnly := in.Has("CONSTANT")

	touched := make([]uint32, 0, 4*lanes)
	for lane := range each(active) {
		at := w.address(&in.operands[in.results], lane)
		if at%size != 0 {
			panic("a misaligned address in " + in.Text)
		}
		if at/4+uint64(in.words) > uint64(len(memory.Words)) {
			panic(fmt.Sprintf("%s uses address %#x, which is beyond %s memory", in.Text, at, memory.name))
		}
		cells := memory.Words[at/4:][:in.words]
		var old [4]uint32
		var carry uint32
		swaps := in.Has("CAS") && w.matches(in, lane, cells)
		for i := range cells {
			index := uint32(at/4) + uint32(i)
			touched = append(touched, index)
			if readOnly {
				memory.checkWritten(in, index)
			} else {
				w.record(in, memory, index, how, lane)
			}
			old[i] = cells[i]
			switch {
			case swaps:
				cells[i] = w.word(&in.operands[in.results+2], lane, i)
			case in.Has("INC"):
				cells[i]++
			case update != nil:
				cells[i], carry = update(old[i], w.word(&in.operands[in.results+1], lane, i), carry)
			}
		}
		if half {
			old[0] = old[0] >> (8 * (at % 4)) & 0xFFFF
		}
		if in.results > 0 {
			w.write(&in.operands[in.results-1], lane, old[:in.words]...)
		}
	}
	if memory == w.shared {
		step.countConflicts(touched, how)
	} else {
		step.countSectors(touched)
	}
}

// matches reports whether a compare-and-swap finds what it expects.
func (w *warp) matches(in *Instruction, lane int, cells []uint32) bool {
	for i, cell := range cells {
		if cell != w.word(&in.operands[in.results+1], lane, i) {
			return false
		}
	}
	return true
}

func replace(_, x, _ uint32) (word, carry uint32) { return x, 0 }

func atomicUpdate(in *Instruction) func(old, x, carry uint32) (uint32, uint32) {
	switch {
	case in.Has("CAS") || in.Has("POPC") && in.Has("INC"):
		return nil // access does these itself
	case in.Has("MIN") && !in.Has("S32") && in.words == 1:
		return func(old, x, _ uint32) (uint32, uint32) { return min(old, x), 0 }
	case in.Has("ADD"):
		return bits.Add32
	case in.Has("OR"):
		return func(old, x, _ uint32) (uint32, uint32) { return old | x, 0 }
	case in.Has("XOR"):
		return func(old, x, _ uint32) (uint32, uint32) { return old ^ x, 0 }
	case in.Has("MAX") && !in.Has("S32") && in.words == 1:
		return func(old, x, _ uint32) (uint32, uint32) { return max(old, x), 0 }
	}
	panic("unknown instruction " + in.Text)
}

// countConflicts lets threads that load or store one word share a pass.
func (step *Step) countConflicts(words []uint32, how use) {
	var banks [lanes][2 * lanes]uint32
	var counts [lanes]uint8
	for _, word := range words {
		bank := word % lanes
		if how == atomic || !slices.Contains(banks[bank][:counts[bank]], word) {
			banks[bank][counts[bank]] = word
			counts[bank]++
		}
	}
	step.Passes = slices.Max(counts[:])
}

func (step *Step) countSectors(words []uint32) {
	const wordsPerSector, sectorsPerLine = 8, 4
	for i := range words {
		words[i] /= wordsPerSector
	}
	sectors := slices.Compact(words)
	slices.Sort(sectors)
	step.Sectors = slices.Clone(slices.Compact(sectors))
	for i, sector := range step.Sectors {
		if i == 0 || sector/sectorsPerLine != step.Sectors[i-1]/sectorsPerLine {
			step.Passes++
		}
	}
}
