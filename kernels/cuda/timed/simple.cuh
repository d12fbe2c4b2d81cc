// Trials in which a node pushes once, and heeds nothing but its first copy: floods, and rules
// for relays and arcs, with any delays, waits, jitter and faults.
//
// A node's whole state is its key, which holds the time of its best copy so far above its hops:
//
//   150 ms, 3 hops, with 6 bits for hops:   150000 << 6 | 3
//
// A message lowers its receiver's key, and a key is final once a horizon has passed it. A trial that
// outgrows its keys says so, and the host gives the job to the general kernel.
#pragma once
#include "ends.cuh"
#include "windows.cuh"

namespace timed {

struct Simple {
  // Its windows use few of a job's fields, which can then stay in registers.
  static constexpr bool KEEPS_JOB = true;
  // So many threads share a sender's row, which makes their loads consecutive.
  static constexpr u32 TEAM = 4, TEAMS = 32 / TEAM;
  // A window is crowded if so many nodes are due in it.
  static constexpr u32 CROWD = 3;

  // A Push is a node's. Its key is what it would give over a link without delay.
  struct Push {
    u32 node, key, firstQuad, degree;
    bool certain;  // that every message arrives
  };

  // latestTime is the last that a key can hold.
  static DEVICE u32 latestTime(const Job& job) { return (NEVER >> job.hopBits) - 1; }
  static DEVICE u32 hopsOf(const Job& job, u32 key) { return key & ((1u << job.hopBits) - 1); }
  // giveUp spoils the job's tally, which the host then discards.
  static DEVICE void giveUp(const Block& b) { atomicOr(&b.sums().keysTooShort, 1u); }

  // The scratch has each node's wait, which for a silent one outlasts any trial. DECLINES marks a relay that chooses nobody.
  static constexpr u32 DECLINES = 1u << 31;

  static DEVICE u32 drawWait(const Block& b, u32 v, u32 uniform) {
    const Job& job = b.job;
    if (v >= job.nodes || b.bit(job.silentBits, v)) return MAX_TIME + 1;
    const u32 wait = b.isSource(v) ? 0 : timeAt(b, job.wait, v, uniform);
    return job.rule == BY_RELAY && !toss(b, b.chance(job.sends, v), FOR_RELAY, v) ? wait | DECLINES : wait;
  }

  // One draw decides a coin in 32 trials. So where arcs have coins, the scratch has two words for each,
  // with a bit for each trial of the group: whether the rule chooses the arc, and whether its message arrives.
  static DEVICE void tossArcs(const Block& b, u32 lanes) {
    const Job& job = b.job;
#pragma unroll 1
    for (u32 arc = threadIdx.x; arc < job.arcs; arc += blockDim.x) {
      const u32 chosen = job.rule == BY_ARCS ? tossGroup(b, b.chance(job.sends, arc), FOR_ARC, arc, lanes) : lanes;
      const u32 arrives = tossGroup(b, b.chance(job.arrives, arc), forLoss(PUSHED, 0), arc, lanes);
      reinterpret_cast<uint2*>(b.scratch + job.coins)[arc] = {chosen, arrives};
    }
  }

  // start takes the block's trials in this group if this is the first of them, and else 0.
  static DEVICE void start(const Block& block, u32 newLanes) {
    if (newLanes && block.sharedJob().coins) tossArcs(block.with(block.sharedJob()), newLanes);
    castRoles(block, [&](u32 v, Role role) { block.state[v] = role.source ? 0 : NEVER; });
    __syncthreads();
    const Job job = block.sharedJob();
    const Block b = block.with(job);
#pragma unroll 1
    for (u32 first = 4 * threadIdx.x; first < job.seats; first += 4 * blockDim.x) {
      u32 x[4] = {};
      if (job.wait.shape != FIXED) listOf(b, FOR_WAIT, first / 4).block(0, x);
#pragma unroll 1
      for (u32 v = first; v < first + 4; v++) {
        const u32 wait = drawWait(b, v, x[0]);
        x[0] = x[1], x[1] = x[2], x[2] = x[3], x[3] = wait;
      }
      *reinterpret_cast<uint4*>(b.scratch + job.waits + first) = {x[0], x[1], x[2], x[3]};
    }
  }

  // prepare returns a degree of 0 for a node that sends nothing.
  static DEVICE Push prepare(const Block& b, u32 u) {
    const Job& job = b.job;
    const uint2 row = b.pair(job.quadRows + 2 * u);
    const u32 wait = b.scratch[job.waits + u], key = peek(b.state[u]);
    const u32 hops = hopsOf(job, key), time = (key >> job.hopBits) + (wait & ~DECLINES);
    const u32 hopLimit = wait & DECLINES ? min(job.floodHops, job.ttl) : job.ttl;
    const bool sends = time <= job.deadline && hops < hopLimit;
    const bool fits = time <= latestTime(job) && hopsOf(job, hops + 1) > 0;
    if (sends && !fits) giveUp(b);
    return {u, (time << job.hopBits) + hops + 1, row.x, sends && fits ? row.y : 0, time < job.certainBefore};
  }

  // sendCertain sends the pushes of a warp's first threads. A quad is four arcs, each with its delay above
  // its receiver in one word. A row's last quad is filled up with the sender itself, whose key cannot fall.
  static DEVICE void sendCertain(const Block& b, Push own, u32 pushes) {
    const u32 nodeBits = b.job.nodeBits, nodeMask = (1u << nodeBits) - 1, scale = b.job.keyScale;
    const uint4* const quads = reinterpret_cast<const uint4*>(b.input + b.job.quads);
    const u32 degree = own.certain ? own.degree : 0, ownEnd = own.firstQuad + (degree + 3) / 4;
    b.counts.bodies += degree;
    b.counts.received += degree;
    b.counts.forwarders += degree > 0;
#pragma unroll 1
    for (u32 done = 0; done < pushes; done += TEAMS) {
      const u32 owner = done + threadInWarp() / TEAM;
      const u32 key = warpRead(own.key, owner), end = warpRead(ownEnd, owner);
      const auto send = [&](u32 arc) { atomicMin(b.state + (arc & nodeMask), key + (arc >> nodeBits) * scale); };
      const auto sendQuad = [&](uint4 arcs) { send(arcs.x), send(arcs.y), send(arcs.z), send(arcs.w); };
      // Two loads at a time halve the waits for them.
#pragma unroll 1
      for (u32 at = warpRead(own.firstQuad, owner) + threadIdx.x % TEAM; at < end; at += 2 * TEAM) {
        const uint4 one = __ldg(quads + at);
        uint4 other = {};
        if (at + TEAM < end) other = __ldg(quads + at + TEAM);
        sendQuad(one);
        if (at + TEAM < end) sendQuad(other);
      }
    }
  }

  // sendAlong reports whether the rule chose the arc.
  static DEVICE bool sendAlong(const Block& b, u32 u, u32 key, u32 arc) {
    const Job& job = b.job;
    const uint2 link = b.pair(job.links + 2 * arc);
    const uint2 coins = job.coins ? reinterpret_cast<const uint2*>(b.scratch + job.coins)[arc] : uint2{ALL_LANES, ALL_LANES};
    const u32 hops = hopsOf(job, key), v = link.x, lane = 1u << b.trial % 32;
    if (hops > job.floodHops && !(coins.x & lane)) return false;
    b.counts.bodies++;
    if (job.byNode) add(b.sumsOf(u).sent, 1);
    if (!(coins.y & lane) || b.isDown(v)) return true;
    const u32 time = withJitter(b, {PUSHED, 0, 0, arc, arc}, (key >> job.hopBits) + link.y);
    if (time == NEVER) return true;
    b.counts.received++;
    if (job.byNode) add(b.sumsOf(v).received, 1);
    if (time <= latestTime(job)) {
      atomicMin(b.state + v, (time << job.hopBits) + hops);
    } else if (peek(b.state[v]) == NEVER) {
      giveUp(b);
    }
    return true;
  }

  // sendUncertain is sendCertain for the other pushes, one arc at a time.
  static DEVICE void sendUncertain(const Block& block, Push own, u32 pushes) {
    const u32 ownDegree = own.certain ? 0 : own.degree;
    if (!warpAny(ownDegree > 0)) return;
    const Block b = block.with(block.sharedJob());
#pragma unroll 1
    for (u32 done = 0; done < pushes; done += TEAMS) {
      const u32 owner = done + threadInWarp() / TEAM;
      const u32 u = warpRead(own.node, owner), key = warpRead(own.key, owner), degree = warpRead(ownDegree, owner);
      const u32 first = b.word(b.job.rows + u);
      bool chose = false;
#pragma unroll 1
      for (u32 slot = threadIdx.x % TEAM; slot < degree; slot += TEAM) chose |= sendAlong(b, u, key, first + slot);
      const u32 teamChose = warpVotes(chose) >> threadInWarp() & ((1u << TEAM) - 1);
      if (threadIdx.x % TEAM == 0 && teamChose) b.counts.forwarders++;
    }
  }

  // runWindow reports whether there was one left.
  static DEVICE bool runWindow(Block& b) {
    const Job& job = b.job;
    // After a crowded window, some node is likely to be due at once, and a search would gain little.
    u32 horizon = b.crowded ? b.opened + job.lookahead : agreeOnHorizon(b, horizonOfNodes(b, job.hopBits));
    if (horizon == NEVER) return false;
    horizon = min(horizon, latestTime(job) + 1);
    const u32 count = listDue<4>(b, b.opened << job.hopBits, horizon << job.hopBits);
    // The warps, whose number is a power of two, share a short list evenly.
    const u32 warps = blockDim.x / 32, share = min(((count - 1) / TEAMS >> highestBit(warps)) * TEAMS + TEAMS, 32u);
#pragma unroll 1
    for (u32 first = threadIdx.x / 32 * share; first < count; first += warps * share) {
      const u32 pushes = min(count - first, share);
      const Push own = threadInWarp() < pushes ? prepare(b, b.state[job.due + first + threadInWarp()]) : Push{};
      sendCertain(b, own, pushes);
      sendUncertain(b, own, pushes);
    }
    b.crowded = count >= CROWD && !job.lookaheads;
    closeWindow(b, horizon);
    return true;
  }

  static DEVICE FirstCopy firstCopyOf(const Block& b, u32 v) {
    const u32 key = b.state[v];
    return {key == NEVER ? NEVER : key >> b.job.hopBits, hopsOf(b.job, key), false};
  }
};

}  // namespace timed
