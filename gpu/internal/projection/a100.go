package main

import (
	"github.com/hearsay-sim/hearsay/gpu/internal/launch"
	"github.com/hearsay-sim/hearsay/gpu/internal/sass"
)

// The A100, as the projection takes it to be. docs/internals/gpu-projection.md lists these figures.
const (
	a100Target = "sm_80"
	clockHertz = 1.41e9
	// A processor has four schedulers, each with its own arithmetic pipes.
	schedulers            = 4
	registersPerProcessor = 64 << 10
	warpsPerProcessor     = 64
	sharedReserved        = 1 << 10
	// l1Sectors is what is left of 192 KiB when shared memory takes all it can.
	l1Sectors = (192 - 164) << 10 / 32
	// l2Latency also serves for every atomic on global memory.
	l1Latency, l2Latency = 35, 260
)

var a100 = launch.Limits{Processors: 108, SharedPerBlock: 163 << 10, SharedPerProcessor: 164 << 10}

// A pipe is a unit that an instruction keeps busy.
type pipe int

const (
	logic pipe = iota
	multiply
	bitCount
	uniform
	branch
	// The schedulers share the rest.
	memory
	l2
	pipes
)

var pipeNames = [pipes]string{"logic", "multiply", "bit count", "uniform", "branch", "shared/L1", "L2"}

// A cost is the cycles for which a step holds its pipe, and those until its result is ready.
type cost struct {
	pipe          pipe
	busy, latency int
}

// costOf charges a step in full however few of its threads are active.
func costOf(step sass.Step) cost {
	if step.Uniform {
		return cost{uniform, 2, 12}
	}
	switch step.Op {
	case "IMAD":
		if step.Has("WIDE") || step.Has("HI") {
			return cost{multiply, 4, 8}
		}
		return cost{multiply, 2, 5}
	case "POPC", "FLO", "BREV":
		return cost{bitCount, 8, 18}
	case "S2R", "B2R", "LDC":
		return cost{bitCount, 8, 30}
	case "LDS", "STS", "SHFL", "LDG", "STG", "RED", "ATOMG":
		// A processor takes 16 threads' addresses a cycle.
		return cost{memory, max(int(step.Passes), 2), l1Latency}
	case "ATOMS":
		return cost{memory, 2 * max(int(step.Passes), 1), 2 * l1Latency}
	case "BRA", "BRX", "CALL", "RET", "BSSY", "BSYNC", "BREAK", "WARPSYNC", "BAR", "EXIT", "YIELD", "NOP":
		return cost{branch, 2, 10}
	case "ISETP", "PLOP3", "VOTE":
		return cost{logic, 2, 13}
	}
	return cost{logic, 2, 5}
}

// blocksPerProcessor is the occupancy. Registers are allotted to threads in eights.
func blocksPerProcessor(call launch.Call, registers int) int {
	const maxBlocks = 32
	return min(maxBlocks, warpsPerProcessor*32/call.Threads,
		registersPerProcessor/((registers+7)/8*8*call.Threads),
		a100.SharedPerProcessor/(call.SharedBytes+sharedReserved))
}
