// The random stream. Scalar twin: kernels/stream.go.
#pragma once
#include "warp.cuh"

// A Draw names one uniform for each trial of a group.
struct Draw {
  u32 key0, key1, group, purpose, item;

  // Reading the key anew stops the compiler from holding 20 round keys between draws.
  DEVICE Draw(const Group& g, u32 forPurpose, u32 ofItem)
      : key0(reread(g.job.key0)), key1(reread(g.job.key1)), group(g.inStream()), purpose(forPurpose), item(ofItem) {}

  DEVICE Draw(u32 low, u32 high, u32 inGroup, u32 forPurpose, u32 ofItem) : key0(low), key1(high), group(inGroup), purpose(forPurpose), item(ofItem) {}

  // block writes planes 4b to 4b+3, by Philox4x32-10. Blocks drawn side by side
  // share their round keys and part of their first three rounds.
  DEVICE void block(u32 b, u32* planes) const {
    u32 c0 = b, c1 = group, c2 = purpose, c3 = item;
#pragma unroll
    for (u32 round = 0; round < 10; round++) {
      const u64 left = u64{0xD2511F53u} * c0, right = u64{0xCD9E8D57u} * c2;
      c0 = high(right) ^ c1 ^ (key0 + round * 0x9E3779B9u);
      c2 = high(left) ^ c3 ^ (key1 + round * 0xBB67AE85u);
      c1 = static_cast<u32>(right);
      c3 = static_cast<u32>(left);
    }
    planes[0] = c0, planes[1] = c1, planes[2] = c2, planes[3] = c3;
  }

  static DEVICE u32 high(u64 x) { return static_cast<u32>(x >> 32); }
};

// A LeanDraw works out its round keys for every block, where there are no registers to hold them.
struct LeanDraw {
  const Group& g;
  u32 purpose, item;

  DEVICE void block(u32 b, u32* planes) const { Draw(g, purpose, item).block(b, planes); }
};

// spreadBit returns all ones if the i-th most significant bit of x is set, else 0.
DEVICE u32 spreadBit(u32 x, u32 i) { return static_cast<u32>(static_cast<int>(x << i) >> 31); }

// coin returns those of the lanes whose uniform is below the chance. It stops
// drawing planes once none of them ties.
template <class AnyDraw>
DEVICE u32 coin(const AnyDraw& draw, Chance chance, u32 lanes) {
  if (chance.always) return lanes;
  u32 below = 0, tied = lanes;
#pragma unroll 1
  for (u32 b = 0, rest = chance.below; tied && rest; b++, rest <<= 4) {
    u32 planes[4];
    draw.block(b, planes);
#pragma unroll
    for (u32 i = 0; i < 4; i++) {
      const u32 bit = spreadBit(rest, i);
      below |= tied & bit & ~planes[i];
      tied &= ~(bit ^ planes[i]);
    }
  }
  return below;
}

// trialUniform gives each thread of a warp the whole uniform of one trial.
DEVICE u32 trialUniform(const Draw& draw, u32 chunk) {
  const u32 plane = 31 - threadInWarp();
  u32 planes[4];
  draw.block(8 * chunk + plane / 4, planes);
  const u32 even = plane & 2 ? planes[2] : planes[0], odd = plane & 2 ? planes[3] : planes[1];
  return warpTranspose(plane & 1 ? odd : even);
}
