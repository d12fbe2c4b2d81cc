package launch

import (
	"unsafe"

	"github.com/hearsay-sim/hearsay/kernels"
)

// A record is the struct Job of kernels/cuda/job.cuh, which explains the fields.
type record struct {
	launchGroup, firstGroup, trials, key0, key1 uint32
	slices, lightSlices, slots                  uint32
	floodHops, ttl                              uint32
	live, awake                                 chance
	opening, gossip                             stage
	nodeCount, sources, quorum, redrawBelow     uint32

	sliceTables, adjacent, neighbours, mirrors                   uint32
	nodes, slotOf, firstArcs, degreeClasses, senderClasses       uint32
	relay, fanouts, nodeLive, nodeAwake, runs, runCount, further uint32

	copiedTables, sent, waiting, forwards, fails, hubFails, picks uint32

	complete, reached, lastHop, missed, down, flooded, expired, sourced, byCoverage uint32
}

const (
	recordWords = int(unsafe.Sizeof(record{})) / wordBytes
	wordBytes   = 4
	// marksAt is MARKS in job.cuh.
	marksAt = 161
)

type chance struct{ below, always uint32 }

func chanceOf(c kernels.Chance) chance { return chance{uint32(c), uint32(c >> 32)} }

type stage struct{ ladders, purpose, arcs uint32 }

// asWords views memory as the device will, both being little-endian.
func asWords[T record | sumRecord | timedRecord | kernels.Chance | uint64 | uint16 | byte](values []T) []uint32 {
	var one T
	return unsafe.Slice((*uint32)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*int(unsafe.Sizeof(one))/wordBytes)
}
