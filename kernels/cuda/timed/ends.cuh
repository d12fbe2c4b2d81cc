// How a timed trial starts and is counted. Scalar twin: start and end in internal/timed/twin.go.
#pragma once
#include "outcomes.cuh"
#include "random.cuh"
#include "sources.cuh"

namespace timed {

// placeSources is for one thread. The bits must be clear.
DEVICE void placeSources(const Block& b) {
  const Job& job = b.job;
  const auto place = [&](u32 v) {
    const bool isNew = !b.isSource(v);
    b.state[job.sourceBits + v / 32] |= 1u << v % 32;
    return isNew;
  };
  u32 missing = job.sources, next = job.further;
#pragma unroll 1
  for (u32 v = b.word(runOf(b.input, job.runs, job.runCount, b.trial - job.firstTrial)); v != NO_NODE; v = b.word(next++)) {
    place(v);
    missing--;
  }
  drawBelow(listOf(b, FOR_SOURCES, 0), job.nodes, missing, place);
}

// A Role is what a node is in one trial. A seat without a node is down.
struct Role {
  bool source, down;
};

// castRoles draws a trial's sources and faults, and calls seat(v, role) for every seat.
template <class Seat>
DEVICE void castRoles(const Block& block, Seat seat) {
  const Job& job = block.sharedJob();
  const Block b = block.with(job);
  const u32 seats = job.seats, nodes = job.nodes, sourceBits = job.sourceBits, downBits = job.downBits;
  // The three sets of bits are of one size, and lie in a row.
#pragma unroll 1
  for (u32 i = threadIdx.x; i < 3 * (downBits - sourceBits); i += blockDim.x) b.state[sourceBits + i] = 0;
  __syncthreads();
  if (leads()) placeSources(b);
  __syncthreads();
  const bool faults = job.live.table || job.awake.table || !job.live.common.always || !job.awake.common.always;
#pragma unroll 1
  for (u32 v = threadIdx.x; v < seats; v += blockDim.x) {
    Role role = {b.bit(sourceBits, v), v >= nodes};
    if (faults && !role.source && !role.down) {
      const u32 bit = 1u << v % 32;
      role.down = !toss(b, b.chance(job.live, v), FOR_LIVE, v);
      if (role.down) atomicOr(b.state + downBits + v / 32, bit);
      if (!toss(b, b.chance(job.awake, v), FOR_AWAKE, v)) atomicOr(b.state + job.silentBits + v / 32, bit);
    }
    seat(v, role);
  }
}

// timeBin is timed.TimeBin.
DEVICE u32 timeBin(u32 time) {
  const u32 dropped = bitLength(time >> 8);
  return (dropped << 7) + (time >> dropped);
}

DEVICE void addToBin(const Block& b, u32 histogram, u32 bin, u32 count) { add(reinterpret_cast<u64*>(b.tallies + histogram)[bin], count); }

// A FirstCopy describes a node's. Its time is NEVER if there was none, and 0 for a source.
struct FirstCopy {
  u32 time, level;
  bool requested;
};

DEVICE void countForNode(const Block& b, u32 v, u32 time) {
  NodeSums& sums = b.sumsOf(v);
  add(sums.live, 1);
  if (time == NEVER) {
    add(sums.missed, 1);
  } else if (time > 0) {
    add(sums.arrived, 1);
    add(sums.arrivalSum, time);
  }
}

DEVICE void countFirstCopy(const Block& b, FirstCopy copy) {
  const Job& job = b.job;
  if (copy.level < LEVEL_BINS) {
    atomicAdd(b.board + LEVELS + LEVEL_COPIES * copy.level + threadIdx.x % LEVEL_COPIES, 1u);
  } else if (copy.level < job.room.levels) {
    addToBin(b, job.reached, copy.level, 1);
  }
  if (copy.time == 0) return;
  const u32 bin = timeBin(copy.time);
  if (bin - job.firstBin < ARRIVAL_BINS) {
    atomicAdd(b.board + ARRIVALS + (bin - job.firstBin), 1u);
  } else {
    addToBin(b, job.arrivalBins, bin, 1);
  }
  b.counts.arrivalSum += copy.time;
  b.counts.requested += copy.requested;
}

// scoreTrial is timed.Tally.AddTrial, for one thread. It leaves the board clear for the next trial.
DEVICE void scoreTrial(const Block& b) {
  const Job& job = b.job;
  u32* const board = b.board;
  const u32 live = board[LIVE_COUNT], reached = board[REACHED_COUNT], latency = board[LATENCY], last = board[LATEST];
  board[LIVE_COUNT] = board[REACHED_COUNT] = board[LATENCY] = board[LATEST] = board[LAST_ARRIVAL] = 0;
  Sums& sums = b.sums();
  add(sums.live, live);
  add(sums.lastSum, last);
  add(sums.byCoverage[coverageBin(reached, live)], 1);
  addToBin(b, job.lastBins, timeBin(last), 1);
  if (latency < job.room.levels) {
    addToBin(b, job.lastHop, latency, 1);
  } else {
    atomicMax(&sums.wanted.levels, latency + 1);
  }
  if (u64{reached} * WHOLE_QUORUM >= u64{live} * job.quorum) {
    add(sums.completeHops, latency);
  } else {
    add(sums.failures, 1);
  }
}

// countTrial counts a trial that has ended, given firstCopyOf(block, v) for its live nodes.
template <class FirstCopyOf>
DEVICE void countTrial(const Block& block, FirstCopyOf firstCopyOf) {
  const Job job = block.sharedJob();
  const Block b = block.with(job);
  const u32 nodes = b.job.nodes;
  u32 live = 0, reached = 0, latency = 0, last = 0;
#pragma unroll 1
  for (u32 v = threadIdx.x; v < nodes; v += blockDim.x) {
    if (b.isDown(v)) continue;
    const FirstCopy copy = firstCopyOf(b, v);
    live++;
    if (b.job.byNode) countForNode(b, v, copy.time);
    if (copy.time == NEVER) continue;
    reached++;
    latency = max(latency, copy.level);
    last = max(last, copy.time);
    countFirstCopy(b, copy);
  }
  live = warpSum(live), reached = warpSum(reached), latency = warpMax(latency), last = warpMax(last);
  if (threadInWarp() == 0) {
    atomicAdd(b.board + LIVE_COUNT, live);
    atomicAdd(b.board + REACHED_COUNT, reached);
    atomicMax(b.board + LATENCY, latency);
    atomicMax(b.board + LATEST, last);
  }
  __syncthreads();
  if (leads()) scoreTrial(block.with(block.sharedJob()));
}

DEVICE void addOverWarp(u64& sum, u64 own) {
#pragma unroll 1
  for (u32 step = 16; step > 0; step /= 2) {
    const u32 low = __shfl_xor_sync(ALL_LANES, static_cast<u32>(own), step);
    const u32 high = __shfl_xor_sync(ALL_LANES, static_cast<u32>(own >> 32), step);
    own += u64{high} << 32 | low;
  }
  if (threadInWarp() == 0 && own) add(sum, own);
}

// handIn adds to the tallies what the block has kept to itself in this launch.
DEVICE void handIn(const Block& b) {
  const Job& job = b.job;
  Sums& sums = b.sums();
  addOverWarp(sums.bodies, b.counts.bodies);
  addOverWarp(sums.control, b.counts.control);
  addOverWarp(sums.arrivalSum, b.counts.arrivalSum);
  addOverWarp(sums.received, b.counts.received);
  addOverWarp(sums.requested, b.counts.requested);
  addOverWarp(sums.forwarders, b.counts.forwarders);
#pragma unroll 1
  for (u32 i = LEVELS + threadIdx.x; i < BOARD_WORDS; i += blockDim.x) {
    const u32 count = b.board[i];
    if (!count) continue;
    if (i < ARRIVALS) {
      addToBin(b, job.reached, (i - LEVELS) / LEVEL_COPIES, count);
    } else {
      addToBin(b, job.arrivalBins, job.firstBin + i - ARRIVALS, count);
    }
  }
}

}  // namespace timed
