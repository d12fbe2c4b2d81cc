// Messages in the general kernel, a thread for each. Scalar twin: internal/timed/twin_messages.go.
//
// Nodes post them to the outbox, which is sent at the end of the window. Most are then entered at
// their receivers. Those that may call for an answer stay in flight, until the window in which they arrive.
#pragma once
#include "nodes.cuh"
#include "random.cuh"
#include "windows.cuh"

namespace timed {

struct alignas(16) Message {
  u32 time;       // when it leaves the uplink, or, in flight, when it arrives
  u32 arc, from;  // a request travels along its arc backwards, to the node that it is from
  u32 roundAndKind;

  DEVICE u32 kind() const { return roundAndKind % 8; }
  DEVICE u32 round() const { return roundAndKind / 8; }
};

DEVICE u32 label(Kind kind, u32 round) { return 8 * round + kind; }

DEVICE Message* outboxOf(const Block& b) { return reinterpret_cast<Message*>(b.scratch + b.job.outbox); }
DEVICE Message* flightsOf(const Block& b, u32 side) { return reinterpret_cast<Message*>(b.scratch + b.job.flights) + side * b.job.room.flights; }

// reserve returns where to post some messages, or null if the outbox has no room.
DEVICE Message* reserve(const Block& b, u32 count) {
  const u32 first = atomicAdd(b.board + OUTBOX_COUNT, count), room = b.job.room.outbox;
  if (first < room && count <= room - first) return outboxOf(b) + first;
  atomicOr(b.board + OUTBOX_FULL, 1u);
  atomicMax(&b.sums().wanted.outbox, max(first, first + count));
  return nullptr;
}

DEVICE void post(const Block& b, Message m) {
  if (Message* const place = reserve(b, 1)) *place = m;
}

// keepInFlight adds to the list that the next window will read.
DEVICE void keepInFlight(const Block& b, Message m) {
  const u32 side = b.side ^ 1, at = atomicAdd(b.board + FLIGHT_COUNTS + side, 1u);
  if (at < b.job.room.flights) {
    flightsOf(b, side)[at] = m;
  } else {
    atomicMax(&b.sums().wanted.flights, at + 1);
  }
}

// receiverOf is for a message in flight.
DEVICE u32 receiverOf(const Block& b, Message m) { return m.kind() >= FETCH ? m.from : b.word(b.job.links + 2 * m.arc); }

// answer posts what a message that arrives calls for.
DEVICE void answer(const Block& b, Message m) {
  const Job& job = b.job;
  if (m.kind() == ANNOUNCEMENT) {
    if (arrivalAt(b, receiverOf(b, m)) > m.time) post(b, {m.time, m.arc, m.from, label(FETCH, m.round())});
    return;
  }
  const u32 u = m.from;
  if (m.kind() == ASK) {
    const u32 judged = job.pullClock == SHARED_TICKS ? m.round() * job.pullPeriod.first : m.time;
    if (arrivalAt(b, u) > judged || !b.gives(u, hopsOf(b, u))) return;
  }
  post(b, {m.time + replyTransfer(b, u, m.time), m.arc, u, label(m.kind() == ASK ? PULLED : FETCHED, m.round())});
}

// outranks reports whether a copy counts as v's first in place of another.
DEVICE bool outranks(const Block& b, u32 v, Origin copy, Origin other) {
  if (copy.timeOrHops != other.timeOrHops) return copy.timeOrHops < other.timeOrHops;
  if (copy.sender() == other.sender()) return copy.senderAndRequested < other.senderAndRequested;
  const u32 hops = hopsOf(b, copy.sender()), otherHops = hopsOf(b, other.sender());
  if (hops != otherHops) return hops < otherHops;
  // A plan has no orders if nothing depends on who the sender is.
  return b.job.orders && prefers(b, v, copy.sender(), other.sender());
}

// compete enters a copy that is no later than any other so far.
DEVICE void compete(const Block& b, u32 v, Origin copy) {
  u64* const place = reinterpret_cast<u64*>(&originOf(b, v));
  u64 expected = ~u64{0};
#pragma unroll 1
  for (;;) {
    const u64 found = atomicCAS(place, expected, u64{copy.timeOrHops} << 32 | copy.senderAndRequested);
    if (found == expected || !outranks(b, v, copy, {static_cast<u32>(found), static_cast<u32>(found >> 32)})) return;
    expected = found;
  }
}

// enterFurtherCopy keeps the list in order: each place keeps the earlier of two times, and passes the later on.
DEVICE void enterFurtherCopy(const Block& b, u32 v, u32 time) {
  const u32 room = b.job.room.copies;
#pragma unroll 1
  for (u32 i = 0; i < room && time != NEVER; i++) time = max(time, atomicMin(furtherCopies(b, v) + i, time));
  if (time != NEVER && room < b.job.cancel) atomicMax(&b.sums().wanted.copies, room + 1);
}

DEVICE void enterBody(const Block& b, Message m, u32 v) {
  const Job& job = b.job;
  b.counts.received++;
  if (job.byNode) add(b.sumsOf(v).received, 1);
  const u32 earliest = atomicMin(&arrivalAt(b, v), m.time);
  if (m.time < earliest) atomicMin(&wakeOf(b, v), m.time);
  if (m.time <= earliest) compete(b, v, {2 * m.from + (m.kind() != PUSHED), m.time});
  if (job.copies) enterFurtherCopy(b, v, max(m.time, earliest));
  if (job.skip == SKIP_KNOWN) atomicMin(&heardOn(b, m.arc), 2 * m.time + 1);
  // Only nodes that share their rounds count useless ones, so the round tells when this was sent.
  if (job.useless && m.kind() == PUSHED && earliest > m.round() * job.period.first) atomicMin(b.scratch + job.uselessRounds + m.from, 0u);
}

// enter takes a message with the time at which it arrives at v.
DEVICE void enter(const Block& b, Message m, u32 v) {
  const u32 kind = m.kind();
  if (kind <= PULLED) return enterBody(b, m, v);
  const bool toTheRest = kind == ANNOUNCEMENT && b.job.toTheRest;
  if (kind == DECLINING || toTheRest) atomicMin(&heardOn(b, m.arc), 2 * m.time + 1);
  if (kind == DECLINING || (kind == ANNOUNCEMENT && peek(arrivalAt(b, v)) <= m.time)) return;
  if (toTheRest) {
    atomicMin(&wakeOf(b, v), m.time);
  } else {
    keepInFlight(b, m);
  }
}

DEVICE void send(const Block& b, Message m) {
  const Job& job = b.job;
  const u32 kind = m.kind(), copies = kind == PUSHED ? job.repeats : 1;
  u32 way = m.arc;
  if (kind >= FETCH && b.word(job.backs + way) != NO_ARC) way = b.word(job.backs + way);
  const uint2 link = b.pair(job.links + 2 * way);
  const u32 receiver = kind >= FETCH ? m.from : link.x, due = m.time + link.y;
  if (kind <= PULLED) {
    b.counts.bodies += copies;
    if (job.byNode) add(b.sumsOf(m.from).sent, copies);
  } else {
    b.counts.control++;
  }
  if (b.isDown(receiver)) return;
#pragma unroll 1
  for (u32 copy = 0; copy < copies; copy++) {
    const Crossing crossing = {kind, m.round(), copy, m.arc, way};
    if (isLost(b, crossing)) continue;
    m.time = withJitter(b, crossing, due);
    if (m.time != NEVER) enter(b, m, receiver);
  }
}

}  // namespace timed
