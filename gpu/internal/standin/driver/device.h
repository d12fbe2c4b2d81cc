// What CUDA C++ gives a kernel, supplied to g++ so that it compiles the same source.
#pragma once
#include <cstdint>

#define __device__
#define __global__
#define __shared__
#define __forceinline__ inline
#define __launch_bounds__(threads, blocks)

struct alignas(8) uint2 {
  unsigned x, y;
};
struct alignas(16) uint4 {
  unsigned x, y, z, w;
};
struct Dim {
  unsigned x, y;
};

extern Dim threadIdx, blockIdx, blockDim, gridDim;

// Threads that meet must all be making the same call.
enum class Meeting { exit, barrier, barrierOr, syncWarp, any, ballot, shuffle, shuffleXor };

// meetWarp waits for the thread's warp, and returns the value of each of its threads.
const unsigned* meetWarp(Meeting call, unsigned mask, unsigned value);
// meetBlock waits for the whole block, and returns whether any thread said yes.
bool meetBlock(Meeting call, bool yes);

inline unsigned votes(const unsigned* values) {
  unsigned mask = 0;
  for (unsigned i = 0; i < 32; i++) mask |= values[i] << i;
  return mask;
}

inline void __syncthreads() { meetBlock(Meeting::barrier, false); }
inline int __syncthreads_or(int yes) { return meetBlock(Meeting::barrierOr, yes); }
inline void __syncwarp(unsigned mask = ~0u) { meetWarp(Meeting::syncWarp, mask, 0); }
inline int __any_sync(unsigned mask, int yes) { return votes(meetWarp(Meeting::any, mask, yes != 0)) != 0; }
inline unsigned __ballot_sync(unsigned mask, int yes) { return votes(meetWarp(Meeting::ballot, mask, yes != 0)); }
inline unsigned __shfl_sync(unsigned mask, unsigned value, unsigned thread) {
  return meetWarp(Meeting::shuffle, mask, value)[thread % 32];
}
inline unsigned __shfl_xor_sync(unsigned mask, unsigned value, unsigned flip) {
  const unsigned* values = meetWarp(Meeting::shuffleXor, mask, value);
  return values[(threadIdx.x ^ flip) % 32];
}

// Only one thread runs at a time, so plain operations are atomic.
template <class T>
T atomicAdd(T* to, T value) {
  const T old = *to;
  *to = old + value;
  return old;
}
inline unsigned atomicOr(unsigned* to, unsigned value) {
  const unsigned old = *to;
  *to = old | value;
  return old;
}
inline unsigned atomicXor(unsigned* to, unsigned value) {
  const unsigned old = *to;
  *to = old ^ value;
  return old;
}
inline unsigned atomicMax(unsigned* to, unsigned value) {
  const unsigned old = *to;
  *to = old > value ? old : value;
  return old;
}
inline unsigned atomicMin(unsigned* to, unsigned value) {
  const unsigned old = *to;
  *to = old < value ? old : value;
  return old;
}
template <class T>
T atomicCAS(T* to, T expected, T value) {
  const T old = *to;
  if (old == expected) *to = value;
  return old;
}

template <class T>
T __ldg(const T* from) {
  return *from;
}
inline int __popc(unsigned x) { return __builtin_popcount(x); }
inline int __clz(int x) { return x ? __builtin_clz(static_cast<unsigned>(x)) : 32; }
inline int __popcll(unsigned long long x) { return __builtin_popcountll(x); }
inline int __clzll(long long x) { return x ? __builtin_clzll(static_cast<unsigned long long>(x)) : 64; }
inline unsigned __funnelshift_l(unsigned low, unsigned high, unsigned shift) {
  return static_cast<unsigned>((uint64_t{high} << 32 | low) << shift % 32 >> 32);
}
inline unsigned __umulhi(unsigned a, unsigned b) { return static_cast<unsigned>(uint64_t{a} * b >> 32); }
// Each nibble of the selector names a byte of the result, from the lowest of low to the highest of high.
inline unsigned __byte_perm(unsigned low, unsigned high, unsigned selector) {
  const uint64_t bytes = uint64_t{high} << 32 | low;
  unsigned result = 0;
  for (unsigned i = 0; i < 4; i++) result |= static_cast<unsigned>(bytes >> 8 * (selector >> 4 * i & 7) & 0xFF) << 8 * i;
  return result;
}
inline unsigned min(unsigned a, unsigned b) { return a < b ? a : b; }
inline unsigned max(unsigned a, unsigned b) { return a < b ? b : a; }
