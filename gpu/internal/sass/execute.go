package sass

import "encoding/binary"

// A vector holds a word for each thread of a warp.
type vector = [lanes]uint32

// readAll is read for every thread at once. It may fill and return the spare vector.
func (w *warp) readAll(o *operand, active uint32, spare *vector) *vector {
	switch {
	case (o.kind == register || o.kind == predicate) && len(o.registers) > 0 && !o.invert && !o.negate:
		return &w.registers[o.registers[0]]
	case o.kind != special && len(o.registers) == 0:
		x := w.read(o, 0)
		for lane := range spare {
			spare[lane] = x
		}
	default:
		for lane := range each(active) {
			spare[lane] = w.read(o, lane)
		}
	}
	return spare
}

func (w *warp) read(o *operand, lane int) uint32 {
	x := w.word(o, lane, 0)
	switch {
	case o.kind == predicate && o.invert:
		return x ^ 1
	case o.invert:
		return ^x
	case o.negate:
		return -x
	}
	return x
}

// word returns the i-th word of an operand, before any sign.
func (w *warp) word(o *operand, lane, i int) uint32 {
	switch {
	case o.kind == immediate:
		return uint32(o.value >> (32 * i))
	case o.kind == constant && o.bank == 0:
		return binary.LittleEndian.Uint32(w.parameters[int(w.address(o, lane))+4*i:])
	case o.kind == constant:
		return binary.LittleEndian.Uint32(w.constants[int(w.address(o, lane))+4*i:])
	case o.kind == special:
		return w.special(o.name, lane)
	case len(o.registers) > 0:
		return w.registers[o.registers[0]+i][lane]
	}
	return truth(o.kind == predicate)
}

func (w *warp) special(name string, lane int) uint32 {
	switch name {
	case "SRZ":
		return 0
	case "SR_TID.X":
		return uint32(lanes*w.number + lane)
	case "SR_LANEID":
		return uint32(lane)
	case "SR_LTMASK":
		return 1<<lane - 1
	case "SR_CTAID.X":
		return uint32(w.column)
	case "SR_CTAID.Y":
		return uint32(w.row)
	}
	panic("unknown register " + name)
}

func (w *warp) address(o *operand, lane int) uint64 {
	at, scale := o.value, o.scale
	for _, r := range o.registers {
		at, scale = at+scale*uint64(w.registers[r][lane]), 1
	}
	if o.wide {
		return at + uint64(w.registers[o.registers[0]+1][lane])<<32
	}
	return uint64(uint32(at))
}

func (w *warp) write(o *operand, lane int, words ...uint32) {
	if len(o.registers) > 0 {
		for i, x := range words {
			w.registers[o.registers[0]+i][lane] = x
		}
	}
}

func (w *warp) execute(step *Step, active uint32) {
	in, targets := step.Instruction, active
	if in.Uniform && active != 0 {
		targets = allLanes
	}
	switch in.Op {
	case "LDS", "STS", "ATOMS", "LDG", "STG", "ATOMG", "RED":
		w.access(step, active)
	case "SHFL", "VOTE", "REDUX", "R2UR":
		w.exchange(step, active, targets)
	case "P2R", "R2P":
		for lane := range each(targets) {
			w.movePredicates(in, lane)
		}
	default:
		w.compute(in, targets)
	}
}

// exchange runs an instruction whose threads read each other's registers.
func (w *warp) exchange(step *Step, active, targets uint32) {
	in, results := step.Instruction, step.results
	var values [lanes]uint32
	var votes, union, sum, most uint32
	least := ^uint32(0)
	for lane := range each(active) {
		x := w.read(&in.operands[results], lane)
		values[lane], votes, union, sum = x, votes|x&1<<lane, union|x, sum+x
		least, most = min(least, x), max(most, x)
	}
	for lane := range each(targets) {
		last := &in.operands[results-1]
		switch {
		case in.Op == "SHFL" && (in.Has("BFLY") || in.Has("IDX")):
			from := int(w.read(&in.operands[3], lane)) ^ lane*int(truth(in.Has("BFLY")))
			w.write(last, lane, values[from%lanes])
			step.Passes = 1
		case in.Op == "SHFL" && in.Has("UP"):
			from := lane - int(w.read(&in.operands[3], lane))
			w.write(&in.operands[0], lane, truth(from >= 0))
			if from < 0 {
				from = lane
			}
			w.write(last, lane, values[from])
			step.Passes = 1
		case in.Op == "VOTE" && (in.Has("ANY") || in.Has("ALL")):
			w.write(&in.operands[0], lane, votes)
			w.write(last, lane, truth(votes == active || in.Has("ANY") && votes != 0))
		case in.Op == "R2UR" || in.Has("OR"):
			w.write(last, lane, union)
		case in.Has("MAX") && !in.Has("S32"):
			w.write(last, lane, most)
		case in.Has("MIN") && !in.Has("S32"):
			w.write(last, lane, least)
		case in.Has("SUM"):
			w.write(last, lane, sum)
		default:
			panic("unknown instruction " + in.Text)
		}
	}
}

func truth(yes bool) uint32 {
	if yes {
		return 1
	}
	return 0
}
