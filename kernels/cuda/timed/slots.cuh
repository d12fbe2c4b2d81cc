// Sets of a node's arcs, with which one thread chooses whom the node sends to.
#pragma once
#include "messages.cuh"

namespace timed {

constexpr u64 ALL_SLOTS = ~u64{0};

// meshWord has a bit for each of 64 arcs of a row. Each row starts a word of its own.
DEVICE u64 meshWord(const Block& b, u32 u, Row row, u32 i) {
  return __ldg(reinterpret_cast<const u64*>(b.input + b.job.mesh) + (u + row.first / 64 + i));
}

// Slots has a bit for each arc of a row. Each thread has room for two such sets.
struct Slots {
  Row row;
  u32* state;
  u32 first;  // its place there
  u32 count = 0;

  DEVICE Slots(const Block& b, Row ofRow, u32 which)
      : row(ofRow), state(b.state), first(b.job.slots + which * b.job.slotWords * blockDim.x + 2 * threadIdx.x) {}

  // The threads' words are interleaved, so that they lie in different banks.
  DEVICE u64& word(u32 i) const { return *reinterpret_cast<u64*>(state + first + 2 * i * blockDim.x); }

  // fill takes pattern(i) for the i-th word.
  template <class Pattern>
  DEVICE void fill(Pattern pattern) {
    count = 0;
#pragma unroll 1
    for (u32 i = 0; 64 * i < row.degree; i++) {
      const u64 bits = pattern(i) & ALL_SLOTS >> (64 - min(row.degree - 64 * i, 64u));
      word(i) = bits;
      count += static_cast<u32>(__popcll(bits));
    }
  }

  // eachIn calls visit with the index in its table of each arc of the i-th word, and with its bit.
  template <class Visit>
  DEVICE void eachIn(u32 i, Visit visit) const {
#pragma unroll 1
    for (u64 bits = word(i); bits;) {
      const u32 slot = 63 - static_cast<u32>(__clzll(static_cast<long long>(bits)));
      bits ^= u64{1} << slot;
      visit(row.first + 64 * i + slot, u64{1} << slot);
    }
  }

  template <class Visit>
  DEVICE void each(Visit visit) const {
#pragma unroll 1
    for (u32 i = 0; count > 0 && 64 * i < row.degree; i++) eachIn(i, [&](u32 arc, u64) { visit(arc); });
  }

  template <class Unwanted>
  DEVICE void removeIf(Unwanted unwanted) {
#pragma unroll 1
    for (u32 i = 0; count > 0 && 64 * i < row.degree; i++) {
      u64 removed = 0;
      eachIn(i, [&](u32 arc, u64 bit) { removed |= unwanted(arc) ? bit : 0; });
      word(i) ^= removed;
      count -= static_cast<u32>(__popcll(removed));
    }
  }

  // takeAll makes this set what another was, and leaves that empty.
  DEVICE void takeAll(Slots& from) {
    first = from.first;
    count = from.count;
    from.count = 0;
  }

  // pick makes this set a uniform sample of another, or all if there are too few, which it takes from that.
  DEVICE void pick(Slots& from, const Stream& draws, u32 wanted) {
    if (wanted >= from.count) return takeAll(from);
    // What the draws remove from the one set is the other.
    fill([&](u32 i) { return from.word(i); });
    drawBelow(draws, row.degree, wanted, [&](u32 slot) {
      const u64 before = from.word(slot / 64), bit = u64{1} << slot % 64;
      from.word(slot / 64) = before & ~bit;
      return (before & bit) != 0;
    });
    fill([&](u32 i) { return word(i) ^ from.word(i); });
    from.count -= wanted;
  }
};

// postAlong posts a message from u along each arc of a set.
DEVICE void postAlong(const Block& b, const Slots& arcs, u32 u, u32 time, u32 roundAndKind) {
  if (arcs.count == 0) return;
  if (Message* next = reserve(b, arcs.count)) arcs.each([&](u32 arc) { *next++ = {time, arc, u, roundAndKind}; });
}

}  // namespace timed
