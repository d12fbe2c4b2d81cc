// Exchanges between the 32 threads of a warp. All 32 must make each call.
#pragma once
#include "job.cuh"

DEVICE u32 threadInWarp() { return threadIdx.x % 32; }

DEVICE bool warpAny(bool yes) { return __any_sync(ALL_LANES, yes); }
DEVICE u32 warpVotes(bool yes) { return __ballot_sync(ALL_LANES, yes); }
DEVICE u32 warpRead(u32 x, u32 thread) { return __shfl_sync(ALL_LANES, x, thread); }

DEVICE u32 warpOr(u32 x) {
#pragma unroll
  for (u32 step = 16; step > 0; step /= 2) x |= __shfl_xor_sync(ALL_LANES, x, step);
  return x;
}

DEVICE u32 warpSum(u32 x) {
#pragma unroll
  for (u32 step = 16; step > 0; step /= 2) x += __shfl_xor_sync(ALL_LANES, x, step);
  return x;
}

DEVICE u32 warpMin(u32 x) {
#pragma unroll
  for (u32 step = 16; step > 0; step /= 2) x = min(x, __shfl_xor_sync(ALL_LANES, x, step));
  return x;
}

DEVICE u32 warpMax(u32 x) { return ~warpMin(~x); }

// warpTranspose returns the word whose bit i is this thread's bit of thread i's word.
DEVICE u32 warpTranspose(u32 x) {
#pragma unroll 1
  for (u32 step = 16, low = 0xFFFF; step > 0; step /= 2, low ^= low << step) {
    const u32 other = __shfl_xor_sync(ALL_LANES, x, step);
    x = threadIdx.x & step ? (x & ~low) | (other >> step & low) : (x & low) | (other << step & ~low);
  }
  return x;
}

DEVICE u32 highestBit(u32 mask) { return 31 - static_cast<u32>(__clz(static_cast<int>(mask))); }

// takeBit clears a bit of the mask, and returns its position.
DEVICE u32 takeBit(u32& mask) {
  const u32 position = highestBit(mask);
  mask ^= 1u << position;
  return position;
}

// A Seat is a thread's place in a slice. All threads of a hub's warp have its slot
// and help with its row, but only the first owns it.
struct Seat {
  u32 slice, slot;
  bool hub;

  DEVICE Seat(const Job& job, u32 ofSlice, bool isHub)
      : slice(ofSlice), slot(isHub ? 31 * job.lightSlices + ofSlice : 32 * ofSlice + threadInWarp()), hub(isHub) {}
  // owner reports whether this is the one thread that may use the slot's state.
  DEVICE bool owner() const { return !hub || threadInWarp() == 0; }
  // hubTrial is where a hub keeps a number for the trial that this thread stands for.
  DEVICE u32 hubTrial(const Job& job) const { return job.hubFails + 32 * (slice - job.lightSlices) + threadInWarp(); }
};
