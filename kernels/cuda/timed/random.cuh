// The draws of one timed trial. Scalar twins: internal/timed/draws.go and distribution.go.
#pragma once
#include "block.cuh"
#include "draws.cuh"

namespace timed {

enum Purpose : u32 {
  FOR_RELAY = 35, FOR_ARC = 36, FOR_EXTRA_PICK = 37, FOR_STOP = 38,
  FOR_WAIT = 39, FOR_RESCUE = 40, FOR_PUSH_PERIOD = 41, FOR_PUSH_PHASE = 42, FOR_HEARTBEAT_PHASE = 43,
  FOR_PULL_PERIOD = 44, FOR_PULL_PHASE = 45, FOR_ORDER = 46,
  FOR_PUSH_PICKS = 47, FOR_ANNOUNCE_PICKS = 48, FOR_PULL_PICKS = 49, FOR_MESSAGES = 50,
};

DEVICE u32 attempt(u32 purpose, u32 round) { return purpose | round << 8; }

// A Stream is the Philox blocks of one purpose and item, from a first one on.
struct Stream {
  const Job& job;
  u32 first, trialOrGroup, purpose, item;

  DEVICE void block(u32 b, u32* words) const { Draw(reread(job.key0), reread(job.key1), trialOrGroup, purpose, item).block(first + b, words); }

  DEVICE u32 word(u32 b, u32 i) const {
    u32 x[4];
    block(b, x);
    const u32 even = i & 2 ? x[2] : x[0], odd = i & 2 ? x[3] : x[1];
    return i & 1 ? odd : even;
  }
};

// tossGroup returns those of some trials of the block's group in which an event of some chance happens.
DEVICE u32 tossGroup(const Block& b, Chance chance, u32 purpose, u32 item, u32 lanes, u32 copy = 0) {
  return coin(Stream{b.sharedJob(), 8 * copy, b.trial / 32, purpose, item}, chance, lanes);
}

// toss is tossGroup for the trial under way.
DEVICE bool toss(const Block& b, Chance chance, u32 purpose, u32 item, u32 copy = 0) {
  return tossGroup(b, chance, purpose, item, 1u << b.trial % 32, copy);
}

DEVICE Stream listOf(const Block& b, u32 purpose, u32 item) { return {b.sharedJob(), 0, b.trial, purpose, item}; }

DEVICE u32 uniformOf(const Block& b, u32 purpose, u32 v) { return listOf(b, purpose, v / 4).word(0, v % 4); }

// drawBelow offers uniform numbers below n to take, until it has accepted count.
template <class Take>
DEVICE void drawBelow(const Stream& stream, u32 n, u32 count, Take take) {
#pragma unroll 1
  for (u32 b = 0; count > 0; b++) {
    u32 x[4];
    stream.block(b, x);
#pragma unroll 1
    for (u32 i = 0; i < 4 && count > 0; i++) {
      const u32 low = x[0] * n;
      const bool biased = low < n && low < divide(0 - n, n).remainder;
      if (!biased && take(__umulhi(x[0], n))) count--;
      x[0] = x[1], x[1] = x[2], x[2] = x[3];
    }
  }
}

// A timed.Curve has two halves of 64-bit entries.
constexpr u32 CURVE_HALF = 1025, CURVE_WORDS = 4 * CURVE_HALF;

DEVICE u32 scaleByCurve(const Block& b, u32 curve, u32 by, u32 uniform) {
  const u32 distance = (uniform & 0x7FFFFFFFu) + 1, octave = highestBit(distance);
  const u32 fraction = distance << (31 - octave) << 1;
  const u32 entry = (uniform >> 31) * CURVE_HALF + 32 * octave + (fraction >> 27), weight = fraction << 5 >> 20;
  const u64* const entries = reinterpret_cast<const u64*>(b.input + curve) + entry;
  const u64 multiple = __ldg(entries) * (4096 - weight) + __ldg(entries + 1) * weight;
  const u64 halves = (multiple >> 32) * by + __umulhi(static_cast<u32>(multiple), by);
  return halves < 2 * MAX_TIME ? (static_cast<u32>(halves) + 1) / 2 : MAX_TIME;
}

// timeAt returns a node's or an arc's time for a uniform.
DEVICE u32 timeAt(const Block& b, const Times& times, u32 item, u32 uniform) {
  const u32 numbers = times.numbers + item * times.stride;
  if (times.shape == CHOICE) return b.word(numbers + __umulhi(uniform, times.width));
  u32 first = times.first, second = times.second;
  if (times.stride > 0) first = b.word(numbers);
  if (times.stride > 1) second = b.word(numbers + 1);
  if (times.shape == FIXED) return first;
  if (times.shape == UNIFORM) return first + __umulhi(uniform, second - first);
  return scaleByCurve(b, times.curves + second * CURVE_WORDS, first, uniform);
}

// timeOf draws a node's time.
DEVICE u32 timeOf(const Block& b, const Times& times, u32 purpose, u32 v) {
  return timeAt(b, times, v, times.shape == FIXED ? 0 : uniformOf(b, purpose, v));
}

// A Crossing is one copy of a message on a link. Its way is its arc, or for a request the one back.
struct Crossing {
  u32 kind, round, copy, arc, way;
};

DEVICE u32 forLoss(u32 kind, u32 round) { return attempt(FOR_MESSAGES + 2 * kind, round); }

DEVICE bool isLost(const Block& b, Crossing c) { return !toss(b, b.chance(b.job.arrives, c.way), forLoss(c.kind, c.round), c.arc, c.copy); }

// withJitter returns when a copy arrives that would otherwise do so at the given time, or NEVER if the trial is over by then.
DEVICE u32 withJitter(const Block& b, Crossing c, u32 time) {
  const Times& jitter = b.job.jitter;
  if (jitter.width) {
    const u32 forJitter = forLoss(c.kind, c.round) + 1;
    const u32 uniform = jitter.shape == FIXED ? 0 : listOf(b, forJitter, c.arc).word(c.copy / 4, c.copy % 4);
    time += timeAt(b, jitter, c.way, uniform);
  }
  return b.inTrial(time);
}

}  // namespace timed
