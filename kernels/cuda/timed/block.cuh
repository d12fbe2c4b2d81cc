// A block runs one trial at a time. It has four kinds of memory:
//
//   board    shared memory: the job, what the threads agree on, and the busiest tallies
//   state    what every window reads of the nodes: in shared memory if it fits, else in the scratch
//   scratch  global memory that is the block's own: messages, and what is seldom read
//   tallies  global memory that all of a job's blocks add to
#pragma once
#include "plan.cuh"
#include "warp.cuh"

namespace timed {

// The words of the board, after the job. ARRIVALS counts first copies in the bins of
// time from Job::firstBin on, and LEVELS nodes by hop, in several copies as many threads
// have the same hop. The rest go straight to the tallies.
constexpr u32 HORIZON = 0, LAST_ARRIVAL = 1, DUE_COUNTS = 2, FLIGHT_COUNTS = 4;
constexpr u32 LIVE_COUNT = 6, REACHED_COUNT = 7, LATENCY = 8, LATEST = 9, OUTBOX_COUNT = 10, OUTBOX_FULL = 11, BEATING_COUNT = 12;
constexpr u32 LEVELS = 16, LEVEL_BINS = 28, LEVEL_COPIES = 4, ARRIVALS = 128, ARRIVAL_BINS = 512, BOARD_WORDS = 640;

// The scratch opens with the place at which the block paused. The state, or its copy, follows.
constexpr u32 PLACE_WORDS = 32;

// Counts is one thread's part of the job's Sums.
struct Counts {
  u64 bodies, control, arrivalSum;
  u32 received, requested, forwarders;
};

struct Block {
  const Job& job;
  const u32* input;
  u32 *board, *state, *scratch, *tallies;
  Counts& counts;

  u32 trial = 0;   // in the random stream
  u32 opened = 0;  // all that happens before this time has happened
  u32 side = 0;    // windows take turns to use two counts, and two lists of messages in flight
  // spent estimates the launch's work so far, in units of 1,024 cycles of one thread.
  u32 spent = 0;
  bool crowded = false;  // many nodes were due in the last window

  // with returns the block with a copy of its job. The compiler keeps what a loop uses of that
  // in registers, where it would have to load it from shared memory again after every store.
  DEVICE Block with(const Job& copy) const { return {copy, input, board, state, scratch, tallies, counts, trial, opened, side, spent}; }
  DEVICE const Job& sharedJob() const { return *reinterpret_cast<const Job*>(board - JOB_WORDS); }

  DEVICE u32 word(u32 offset) const { return __ldg(input + offset); }
  DEVICE uint2 pair(u32 offset) const { return __ldg(reinterpret_cast<const uint2*>(input + offset)); }
  DEVICE uint4 quad(u32 offset) const { return __ldg(reinterpret_cast<const uint4*>(input + offset)); }
  DEVICE Chance chance(const Chances& of, u32 item) const { return chanceAt(input, of.table, item, of.common); }

  DEVICE bool bit(u32 bits, u32 v) const { return state[bits + v / 32] >> v % 32 & 1; }
  DEVICE bool isSource(u32 v) const { return bit(job.sourceBits, v); }
  DEVICE bool isDown(u32 v) const { return bit(job.downBits, v); }
  // gives reports whether a node that has the message passes it on in any way.
  DEVICE bool gives(u32 v, u32 hops) const { return !bit(job.silentBits, v) && hops < job.ttl; }
  // inTrial returns NEVER for a time past the deadline.
  DEVICE u32 inTrial(u32 time) const { return time <= job.deadline ? time : NEVER; }

  DEVICE Sums& sums() const { return *reinterpret_cast<Sums*>(tallies + sharedJob().sums); }
  DEVICE NodeSums& sumsOf(u32 v) const { return reinterpret_cast<NodeSums*>(tallies + job.byNode)[v]; }
};

DEVICE bool leads() { return threadIdx.x == 0; }

// add is for a count that other blocks add to as well.
DEVICE void add(u64& count, u64 more) { atomicAdd(&count, more); }

// peek reads a word that other threads may be lowering.
DEVICE u32 peek(u32& word) { return atomicMin(&word, NEVER); }

// A Row is the arcs that leave a node, or those that reach it.
struct Row {
  u32 first, degree;
};

DEVICE Row rowOf(const Block& b, u32 rows, u32 v) {
  const u32 first = b.word(rows + v);
  return {first, b.word(rows + v + 1) - first};
}

DEVICE u32 bitLength(u32 x) { return 32 - static_cast<u32>(__clz(static_cast<int>(x))); }

struct Division {
  u32 quotient, remainder;
};

// divide works bit by bit, as a GPU's own division goes by way of floating point.
DEVICE Division divide(u32 x, u32 by) {
  u32 quotient = 0;
#pragma unroll 1
  for (u32 shift = x < by ? 0 : bitLength(x) - bitLength(by) + 1; shift-- > 0;) {
    if (x >> shift < by) continue;
    x -= by << shift;
    quotient |= 1u << shift;
  }
  return {quotient, x};
}

}  // namespace timed
