// Trials under any plan. A window has four phases, with barriers between them:
//
//   1. the threads agree on the horizon, and list the nodes that are due (windows.cuh);
//   2. those nodes take their turns, and post messages (turns.cuh);
//   3. heartbeats announce, and the messages in flight that arrive are answered (messages.cuh);
//   4. all that was posted is sent.
#pragma once
#include "ends.cuh"
#include "turns.cuh"

namespace timed {

struct General {
  static constexpr bool KEEPS_JOB = false;

  static DEVICE void fillScratch(const Block& b, u32 offset, u32 words, u32 value) {
    if (!offset) return;
#pragma unroll 1
    for (u32 i = 4 * threadIdx.x; i < words; i += 4 * blockDim.x) *reinterpret_cast<uint4*>(b.scratch + offset + i) = {value, value, value, value};
  }

  static DEVICE void start(const Block& b, u32) {
    const Job& job = b.job;
    castRoles(b, [&](u32 v, Role role) {
      const bool lacks = !role.source && !role.down;
      const u32 asksAt = lacks ? firstAsk(b, v) : NEVER;
      wakeOf(b, v) = role.source ? 0 : asksAt;
      arrivalAt(b, v) = lacks ? NEVER : 0;
      originOf(b, v) = {role.source ? 2 * v : NEVER, NEVER};
      agendaOf(b, v) = {asksAt, 0, 0, 0};
    });
    if (job.orders) {
#pragma unroll 1
      for (u32 v = 4 * threadIdx.x; v < job.seats; v += 4 * blockDim.x) {
        u32 x[4];
        listOf(b, FOR_ORDER, v / 4).block(0, x);
        *reinterpret_cast<uint4*>(b.state + job.orders + v) = {x[0], x[1], x[2], x[3]};
      }
    }
    fillScratch(b, job.heard, job.arcs, NEVER);
    fillScratch(b, job.copies, job.nodes * job.room.copies, NEVER);
    fillScratch(b, job.burstCounts, job.nodes, 0);
    fillScratch(b, job.uselessRounds, job.nodes, 0);
  }

  static DEVICE u32 horizonOfFlights(const Block& b, u32 flights) {
    u32 least = NEVER;
#pragma unroll 1
    for (u32 i = threadIdx.x; i < flights; i += blockDim.x) {
      const Message m = flightsOf(b, b.side)[i];
      least = min(least, m.time + lookaheadOf(b, receiverOf(b, m)));
    }
    return least;
  }

  // offerLastArrival has the threads agree, by the next barrier, on a time by which every live node has a copy.
  static DEVICE void offerLastArrival(const Block& b) {
    const Job& job = b.job;
    u32 last = 0;
#pragma unroll 2
    for (u32 v = 4 * threadIdx.x; v < job.seats; v += 4 * blockDim.x) {
      const uint4 arrivals = fourOf(b.state + job.arrivals, v);
      last = max(max(last, arrivals.x), max(arrivals.y, max(arrivals.z, arrivals.w)));
    }
    last = warpMax(last);
    if (threadInWarp() == 0) atomicMax(b.board + LAST_ARRIVAL, last);
  }

  static DEVICE void answerFlights(const Block& b, u32 flights, u32 horizon) {
#pragma unroll 1
    for (u32 i = threadIdx.x; i < flights; i += blockDim.x) {
      const Message m = flightsOf(b, b.side)[i];
      if (m.time < horizon) {
        answer(b, m);
      } else {
        keepInFlight(b, m);
      }
    }
  }

  static DEVICE void sendOutbox(Block& b) {
    const u32 posted = b.board[OUTBOX_COUNT];
    // An outbox that ran out of room has gaps. Its job is run again.
    if (b.board[OUTBOX_FULL]) return;
    b.spent += 2 * posted * b.job.repeats;
    if (threadIdx.x >= posted) return;
    const Job job = b.job;
    const Block sender = b.with(job);
#pragma unroll 1
    for (u32 i = threadIdx.x; i < posted; i += blockDim.x) send(sender, outboxOf(sender)[i]);
  }

  // runWindow reports whether there was one left.
  static DEVICE bool runWindow(Block& b) {
    const Job& job = b.job;
    const u32 flights = min(b.board[FLIGHT_COUNTS + b.side], job.room.flights);
    const bool watchesAll = job.untilAll || job.windows;
    if (leads()) b.board[OUTBOX_COUNT] = b.board[OUTBOX_FULL] = b.board[BEATING_COUNT] = 0;
    if (watchesAll) offerLastArrival(b);
    u32 horizon = agreeOnHorizon(b, min(horizonOfNodes(b, 0), horizonOfFlights(b, flights)));
    if (horizon == NEVER) return false;
    const u32 lastArrival = watchesAll ? b.board[LAST_ARRIVAL] : NEVER;
    // Heartbeats go on for long after the last arrival, and one window can take them all.
    if (job.endsAtOnce && lastArrival < b.opened) horizon = MAX_TIME + 1;

    const u32 due = listDue<2>(b, b.opened, horizon);
    if (leads()) b.board[LAST_ARRIVAL] = b.board[FLIGHT_COUNTS + b.side] = 0;
#pragma unroll 1
    for (u32 i = threadIdx.x; i < due; i += blockDim.x) Turns(b, horizon, lastArrival, b.state[job.due + i]).take();
    __syncthreads();
    const u32 beating = b.board[BEATING_COUNT];
    if (flights || beating) {
      b.spent += flights + beating * job.turnCost;
      // The last threads take the heartbeats, as the first have the messages.
#pragma unroll 1
      for (u32 i = blockDim.x - 1 - threadIdx.x; i < beating; i += blockDim.x) Turns(b, horizon, lastArrival, b.scratch[job.beating + i]).beat();
      answerFlights(b, flights, horizon);
      __syncthreads();
    }
    sendOutbox(b);
    closeWindow(b, horizon);
    return true;
  }

  static DEVICE FirstCopy firstCopyOf(const Block& b, u32 v) {
    const Job& job = b.job;
    const u32 time = arrivalAt(b, v), period = job.period.first;
    const Origin origin = originOf(b, v);
    if (time == NEVER || job.pushClock != SHARED_TICKS) return {time, origin.timeOrHops, origin.requested()};
    return {time, divide(time + period - 1, period).quotient, origin.requested()};
  }
};

}  // namespace timed
