// What the host sends to the timed kernels. gpu/internal/launch writes these records,
// and internal/timed/plan.go explains the fields that come from a plan.
//
// Records hold offsets in words, never pointers. Offset 0 means none.
#pragma once
#include "job.cuh"

namespace timed {

// Times are in microseconds.
constexpr u32 NEVER = 0xFFFFFFFFu, MAX_TIME = 1000000000;
constexpr u32 NO_ARC = 0xFFFFFFFFu;

enum Shape : u32 { FIXED = 0, UNIFORM = 1, EXPONENTIAL = 2, LOG_NORMAL = 3, CHOICE = 4 };
enum Clock : u32 { WHEN_READY = 0, OWN_TICKS = 1, SHARED_TICKS = 2 };
enum Skip : u32 { SKIP_NONE = 0, SKIP_SENDER = 1, SKIP_KNOWN = 2 };
// A Rule says how a node chooses whom to push to.
enum Rule : u32 { TO_ALL = 0, BY_MESH = 1, BY_RELAY = 2, BY_ARCS = 3, BY_FANOUT = 4 };
// The first three kinds of message carry the body, and the last two ask for it.
enum Kind : u32 { PUSHED = 0, FETCHED = 1, PULLED = 2, ANNOUNCEMENT = 3, DECLINING = 4, FETCH = 5, ASK = 6 };

// Times is a timed.Distribution. With a stride of 0, first and second repeat its numbers.
struct Times {
  u32 shape, width, stride, numbers, curves, first, second;
};

// Chances has a table by node or by arc, or else one value for all.
struct Chances {
  Chance common;
  u32 table;
};

// Room is the size of each list whose length no plan can foretell. A trial that needs
// more says so in its tally, and the host runs the job again with more.
struct Room {
  u32 outbox, flights;  // messages
  u32 copies, bursts;   // for each node
  u32 levels;           // entries of the tallies by hop or round
};

// A Job is consecutive trials under one plan.
struct alignas(16) Job {
  u32 firstBlock;  // the number of its first block within the launch
  u32 firstTrial, trials, trialsEach;
  u32 key0, key1;
  u32 nodes, seats, arcs;  // seats is whole warps, and the last four hold no node
  u32 deadline, quorum, sources, ttl, floodHops;  // ttl is NEVER for no limit
  Chances live, awake, arrives;
  Times jitter, wait;
  u32 transferLow, transferHigh, mostBodies;  // more bodies than that take MAX_TIME

  u32 pushClock, rounds, repeats, rule;
  Chances sends;  // of a relay, an arc or a fanout
  Times period, rescue;
  u32 skip, skipSources, skipAfterChoosing, decline, cancel, budget, useless, untilAll;
  Chance stop;
  u32 windows, heartbeat, toTheRest, fetchWait, patience;
  u32 asks, pullClock, pullRounds;
  Times pullPeriod;

  u32 lookahead;      // no message takes less
  u32 endsAtOnce;     // 1 if no turn depends on a message once all nodes have the body
  u32 turnCost;       // see Block::spent
  u32 firstBin;       // see ARRIVALS
  u32 hopBits;        // see simple.cuh for these four
  u32 keyScale;       // 1 << hopBits, as a product and a sum are one instruction
  u32 nodeBits;
  u32 certainBefore;
  u32 slotWords;      // see Slots
  Room room;

  // Offsets into the input.
  u32 rows, links;      // for each node its first arc, and for each arc its receiver and its delay
  u32 backs;            // for each arc, the opposite one or NO_ARC
  u32 inRows, inLinks;  // the arcs that reach each node, as pairs of arc and sender
  u32 mesh;             // see meshWord
  u32 peers;            // for each node, how many a heartbeat announces to
  u32 lookaheads;       // for each seat, if they differ much
  u32 quadRows, quads;  // see simple.cuh
  u32 runs, runCount;   // pairs of first trial and source
  u32 further;          // the other named sources, and then NO_NODE

  // Offsets into the state, which opens with each seat's next time to act.
  u32 sourceBits, downBits, silentBits, arrivals, origins, orders;
  u32 lasting;  // the words up to here outlast a window
  u32 due, slots;

  // Offsets into the scratch.
  u32 waits, coins, agendas, beating, outbox, flights, heard, copies, bursts, burstCounts, uselessRounds;

  // Offsets into the tallies.
  u32 sums, reached, lastHop, arrivalBins, lastBins, byNode;

  u32 padding;  // to a multiple of 16 bytes
};

constexpr u32 JOB_WORDS = sizeof(Job) / sizeof(u32);

// Sums opens a job's tallies. It and the tallies after it are those of timed.Tally.
struct Sums {
  u64 failures, completeHops, live, lastSum;
  u64 bodies, received, control, requested, forwarders, arrivalSum;
  u64 byCoverage[21];
  Room wanted;       // where that is more than the job had
  u32 keysTooShort;  // see simple.cuh
};

struct NodeSums {
  u64 live, missed, arrived, arrivalSum, sent, received;
};

}  // namespace timed
