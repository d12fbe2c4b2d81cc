// What the host sends to the kernels. gpu/internal/launch writes these records.
//
// A launch has three buffers of 32-bit words: input, tallies and, for each group
// of 32 trials, its state. Records hold offsets into them, never pointers.
#pragma once

using u32 = unsigned int;
using u64 = unsigned long long;

#define DEVICE __device__ __forceinline__

constexpr u32 ALL_LANES = 0xFFFFFFFFu;
constexpr u32 NO_NODE = 0xFFFFFFFFu;

// The purposes of kernels/stream.go that the kernels name themselves.
enum Purpose : u32 { FOR_LIVE = 0, FOR_AWAKE = 1, FOR_RELAY = 4, FOR_ARC = 5, FOR_FIRST_PICK = 6, FOR_PICKS = 7, FOR_SOURCES = 10 };

// A Chance is kernels.Chance in two halves: always is 1 for a certainty, else 0.
struct Chance {
  u32 below, always;
};

// chanceAt returns a node's entry in a table of the input, or the common chance if there is no table.
DEVICE Chance chanceAt(const u32* input, u32 table, u32 node, Chance common) {
  if (!table) return common;
  const uint2 halves = __ldg(reinterpret_cast<const uint2*>(input + table) + node);
  return {halves.x, halves.y};
}

// A Stage says where its ladders are, or its chances for each arc. Offset 0 of the input means none.
struct Stage {
  u32 ladders, purpose, arcs;
};

// A Job is consecutive groups of trials under one plan.
//
// Nodes sit in slots. A slice is what a warp takes at once: 32 slots of similar
// degree, or one hub. A slot's row lists whom its node hears from. The last slot
// holds no node, and pads every row.
struct Job {
  u32 launchGroup;  // the number of its first group within the launch
  u32 firstGroup;   // and within the random stream
  u32 trials;
  u32 key0, key1;
  u32 slices, lightSlices, slots;
  u32 floodHops, ttl;
  Chance live, awake;
  Stage opening, gossip;
  u32 nodeCount, sources, quorum;
  u32 redrawBelow;  // 2^32 mod nodeCount

  // Offsets into the input.
  u32 sliceTables;    // see sliceEntry and pickEntry
  u32 adjacent;       // the slices that a slice's messages can reach, and from which threads
  u32 neighbours;     // for each cell, the neighbour's slot
  u32 mirrors;        // for each cell, where that neighbour keeps its pick of this arc
  u32 nodes;          // for each slot, its node or NO_NODE
  u32 slotOf;         // for each node
  u32 firstArcs;      // for each slot
  u32 degreeClasses;  // for each slot, its index into ladders: its class, or its in-degree
  u32 senderClasses;  // for each slot, its index into relay or fanouts
  u32 relay, fanouts;
  u32 nodeLive, nodeAwake;  // for each node, if their chances differ
  u32 runs, runCount;       // pairs of first trial and source slot
  u32 further;              // the slots of the other named sources, and then NO_NODE

  // Offsets into the state.
  u32 copiedTables, sent, waiting, forwards, fails, hubFails, picks;

  // Offsets into the tallies. The first two name 64-bit counts.
  u32 complete, reached, lastHop, missed, down, flooded, expired, sourced, byCoverage;
};

constexpr u32 JOB_WORDS = sizeof(Job) / sizeof(u32);

// A group's state opens with each trial's latency, the trials that missed a
// node, two pools of news (see hops.cuh) and two rows of marks (see team.cuh).
// Counts for each trial may follow (see outcomes.cuh).
constexpr u32 LATENCIES = 0, INCOMPLETE = 32, POOLS = 33, MARKS = 161;

// copyJob gives a block its record, which is the last of a table to open with at most the given number. It is a barrier.
template <u32 words>
DEVICE void copyJob(const u32* job, u64 jobs, u32 number, u32* to) {
  if (threadIdx.x < 32) {
#pragma unroll 1
    for (u32 count = static_cast<u32>(jobs); count > 1; count -= count / 2) {
      if (__ldg(job + count / 2 * words) <= number) job += count / 2 * words;
    }
#pragma unroll 1
    for (u32 i = threadIdx.x; i < words; i += 32) to[i] = __ldg(job + i);
  }
  __syncthreads();
}

// reread is a load that the compiler may neither reuse nor merge with another.
DEVICE u32 reread(const volatile u32& word) { return word; }

// A Group is 32 trials of a job, one in each bit of every word of state.
struct Group {
  const Job& job;
  const u32* input;
  u32* tallies;
  u32* state;
  u32 inLaunch;  // its number there

  DEVICE u32 word(u32 offset) const { return __ldg(input + offset); }
  DEVICE uint2 pair(u32 offset) const { return __ldg(reinterpret_cast<const uint2*>(input + offset)); }
  DEVICE uint4 quad(u32 offset) const { return __ldg(reinterpret_cast<const uint4*>(input + offset)); }
  DEVICE Chance chance(u32 offset) const {
    const uint2 halves = pair(offset);
    return {halves.x, halves.y};
  }

  // Left to itself, NVRTC 11.8 merges this load with that of trials on some runs
  // and not on others, and the PTX could not be checked against its source.
  DEVICE u32 firstTrial() const { return (inLaunch - reread(job.launchGroup)) * 32; }
  DEVICE u32 inStream() const { return inLaunch - job.launchGroup + job.firstGroup; }
  // lanes has a bit for each trial that exists; a job's last group may be short.
  DEVICE u32 lanes() const {
    const u32 left = reread(job.trials) - firstTrial();
    return left >= 32 ? ALL_LANES : (1u << left) - 1;
  }

  DEVICE void add64(u32 offset, u32 count) const { atomicAdd(reinterpret_cast<u64*>(tallies + offset), u64{count}); }
  DEVICE void countLanes(u32 perNode, u32 node, u32 mask) const {
    if (mask) atomicAdd(tallies + perNode + node, static_cast<u32>(__popc(mask)));
  }
};
