// What the general kernel knows of a node.
//
// A message is entered at its receiver as soon as it is sent, with the time at which it will arrive.
// A node that acts at some time heeds only the entries up to that time, all of which are final by then.
#pragma once
#include "block.cuh"

namespace timed {

// wakeOf is when the node must next be looked at. Looking too early does no harm.
DEVICE u32& wakeOf(const Block& b, u32 v) { return b.state[v]; }

// arrivalAt is the time of its earliest copy. That is 0 for a source, and for a node that is down.
DEVICE u32& arrivalAt(const Block& b, u32 v) { return b.state[b.job.arrivals + v]; }

// An Origin says where its first copy came from. A source's is the source itself.
// While copies compete for that place, the upper word holds the best one's time; then, the node's hops.
struct Origin {
  u32 senderAndRequested, timeOrHops;

  DEVICE u32 sender() const { return senderAndRequested / 2; }
  DEVICE bool requested() const { return senderAndRequested % 2; }
};

DEVICE Origin& originOf(const Block& b, u32 v) { return reinterpret_cast<Origin*>(b.state + b.job.origins)[v]; }

// hopsOf is for a node that has had its first copy.
DEVICE u32 hopsOf(const Block& b, u32 v) { return originOf(b, v).timeOrHops; }

// prefers is timed.Draws.Before.
DEVICE bool prefers(const Block& b, u32 v, u32 one, u32 other) {
  const u32* const orders = b.state + b.job.orders;
  const u32 rank = orders[one] ^ orders[v], otherRank = orders[other] ^ orders[v];
  return rank < otherRank || (rank == otherRank && one < other);
}

// furtherCopies holds the times of its next copies after the first, in order.
DEVICE u32* furtherCopies(const Block& b, u32 v) { return b.scratch + b.job.copies + v * b.job.room.copies; }

DEVICE bool hasFurtherCopies(const Block& b, u32 v, u32 count, u32 now) {
  return count <= b.job.room.copies && furtherCopies(b, v)[count - 1] <= now;
}

// heardOn says when an arc's receiver learns that its sender has the message. It
// holds twice that time, and one more until the receiver has fetched from the sender.
DEVICE u32& heardOn(const Block& b, u32 arc) { return b.scratch[b.job.heard + arc]; }

// An Agenda holds its next turns, which only the thread that has the node uses. A time may be NEVER.
struct alignas(16) Agenda {
  // These are of its next request while it lacks the message, and then of its next push.
  // The round after the last is the rescue.
  u32 turnAt, round;
  // This is the end of its patience with a fetch, or 0, while it lacks the message, and then its next heartbeat.
  u32 beatAt;
  // The heartbeats that it has had are above the neighbours that it has pushed to, which stop counting at MOST_TARGETS.
  u32 beatsAndTargets;

  static constexpr u32 MOST_TARGETS = 0xFFFF;
  DEVICE u32 beats() const { return beatsAndTargets >> 16; }
  DEVICE u32 targets() const { return beatsAndTargets & MOST_TARGETS; }
  DEVICE void addBeat() { beatsAndTargets += 1u << 16; }
  DEVICE void addTargets(u32 count) { beatsAndTargets += min(count, MOST_TARGETS - targets()); }
};

DEVICE Agenda& agendaOf(const Block& b, u32 v) { return reinterpret_cast<Agenda*>(b.scratch + b.job.agendas)[v]; }

// transferOf is timed.Plan.TransferOf.
DEVICE u32 transferOf(const Job& job, u64 bodies) {
  const u64 each = u64{job.transferHigh} << 32 | job.transferLow;
  return each && bodies > job.mostBodies ? MAX_TIME : static_cast<u32>((bodies * each + (1u << 15)) >> 16);
}

// A Burst is the bodies of one push, which share the node's uplink from start to end.
struct alignas(16) Burst {
  u32 start, end;
  u64 bodies;
};

DEVICE Burst* burstsOf(const Block& b, u32 u) { return reinterpret_cast<Burst*>(b.scratch + b.job.bursts) + u * b.job.room.bursts; }

// noteBurst takes the place of one that ended before this window, if there is any.
DEVICE void noteBurst(const Block& b, u32 u, Burst burst) {
  Burst* const bursts = burstsOf(b, u);
  u32& count = b.scratch[b.job.burstCounts + u];
  u32 at = 0;
#pragma unroll 1
  while (at < count && bursts[at].end > b.opened) at++;
  if (at == b.job.room.bursts) {
    atomicMax(&b.sums().wanted.bursts, at + 1);
    return;
  }
  bursts[at] = burst;
  count = max(count, at + 1);
}

// replyTransfer returns what a reply takes on an uplink that it shares with the pushes under way.
DEVICE u32 replyTransfer(const Block& b, u32 u, u32 now) {
  if (!b.job.bursts) return 0;
  u64 sharing = 1;
#pragma unroll 1
  for (u32 i = 0; i < b.scratch[b.job.burstCounts + u]; i++) {
    const Burst burst = burstsOf(b, u)[i];
    if (burst.start < now && now < burst.end) sharing += burst.bodies;
  }
  return transferOf(b.job, sharing);
}

}  // namespace timed
