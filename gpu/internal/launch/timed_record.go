package launch

import (
	"unsafe"

	"github.com/hearsay-sim/hearsay/kernels"
)

// A timedRecord is the struct Job of kernels/cuda/timed/plan.cuh, which explains the fields.
type timedRecord struct {
	firstBlock, firstTrial, trials, trialsEach, key0, key1 uint32
	nodes, seats, arcs                                     uint32
	deadline, quorum, sources, ttl, floodHops              uint32
	live, awake, arrives                                   chances
	jitter, wait                                           times
	transferLow, transferHigh, mostBodies                  uint32

	pushClock, rounds, repeats, rule                                                 uint32
	sends                                                                            chances
	period, rescue                                                                   times
	skip, skipSources, skipAfterChoosing, decline, cancel, budget, useless, untilAll uint32
	stop                                                                             chance
	windows, heartbeat, toTheRest, fetchWait, patience                               uint32
	asks, pullClock, pullRounds                                                      uint32
	pullPeriod                                                                       times

	lookahead, endsAtOnce, turnCost, firstBin, hopBits, keyScale, nodeBits, certainBefore, slotWords uint32
	room                                                                                             room

	rows, links, backs, inRows, inLinks, mesh, peers, lookaheads, quadRows, quads uint32
	runs, runCount, further                                                       uint32

	sourceBits, downBits, silentBits, arrivals, origins, orders, lasting, due, slots uint32

	waits, coins, agendas, beating, outbox, flights, heard, copies, bursts, burstCounts, uselessRounds uint32

	sums, reached, lastHop, arrivalBins, lastBins, byNode uint32

	_ uint32
}

type times struct{ shape, width, stride, numbers, curves, first, second uint32 }

type chances struct {
	common chance
	table  uint32
}

type room struct{ outbox, flights, copies, bursts, levels uint32 }

// timedSums and nodeSums are the structs Sums and NodeSums.
type timedSums struct {
	failures, completeHops, live, lastSum                        uint64
	bodies, received, control, requested, forwarders, arrivalSum uint64
	byCoverage                                                   [kernels.CoverageBins]uint64
	wanted                                                       room
	keysTooShort                                                 uint32
}

type nodeSums struct{ live, missed, arrived, arrivalSum, sent, received uint64 }

// These have the same names in the kernels.
const (
	toAll uint32 = iota
	byMesh
	byRelay
	byArcs
	byFanout
)

const (
	timedRecordWords = int(unsafe.Sizeof(timedRecord{})) / wordBytes
	timedSumsWords   = int(unsafe.Sizeof(timedSums{})) / wordBytes
	nodeSumsWords    = int(unsafe.Sizeof(nodeSums{})) / wordBytes

	// These too have the same names in the kernels.
	boardWords, placeWords, pausesAt = 640, 32, 32
	noArc                            = 1<<32 - 1
)

func oneIf(yes bool) uint32 {
	if yes {
		return 1
	}
	return 0
}

// viewAs reads words of a buffer as count values of another type.
func viewAs[T timedRecord | timedSums | nodeSums | uint64](words []uint32, count int) []T {
	var one T
	words = words[:count*int(unsafe.Sizeof(one))/wordBytes]
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(words))), count)
}
