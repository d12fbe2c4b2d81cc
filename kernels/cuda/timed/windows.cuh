// How a block steps through time.
//
// A trial advances in windows. A window ends at its horizon, the earliest time at which a message
// that has not been sent could arrive (Chandy and Misra, 1979; the bound by node is that of Crauser
// and others, 1998). Nothing that a node does within a window can then affect another within it, so
// the threads take the nodes that are due in any order, and get what the twin gets one event at a time.
//
// The state opens with a word for each seat: when its node next acts, shifted left by some bits.
#pragma once
#include "block.cuh"

namespace timed {

DEVICE uint4 fourOf(const u32* words, u32 first) { return *reinterpret_cast<const uint4*>(words + first); }

// lookaheadOf returns the least that any of a node's messages takes.
DEVICE u32 lookaheadOf(const Block& b, u32 v) { return b.job.lookaheads ? b.word(b.job.lookaheads + v) : b.job.lookahead; }

// horizonOfNodes returns the horizon that this thread's nodes allow, or NEVER if none has anything left to do.
DEVICE u32 horizonOfNodes(const Block& b, u32 shift) {
  const Job& job = b.job;
  // Counted from the opening, what is past wraps round to lie beyond NEVER.
  const u32 opened = b.opened << shift, never = NEVER - opened, seats = job.seats;
  u32 least = NEVER;
  if (!job.lookaheads) {
#pragma unroll 2
    for (u32 v = 4 * threadIdx.x; v < seats; v += 4 * blockDim.x) {
      const uint4 next = fourOf(b.state, v);
      least = min(min(least, next.x - opened), min(next.y - opened, min(next.z - opened, next.w - opened)));
    }
    return least < never ? ((least + opened) >> shift) + job.lookahead : NEVER;
  }
  const auto bound = [&](u32 next, u32 lookahead) { return next - opened < never ? (next >> shift) + lookahead : NEVER; };
#pragma unroll 2
  for (u32 v = 4 * threadIdx.x; v < seats; v += 4 * blockDim.x) {
    const uint4 next = fourOf(b.state, v), ahead = b.quad(job.lookaheads + v);
    least = min(min(least, bound(next.x, ahead.x)), min(bound(next.y, ahead.y), min(bound(next.z, ahead.z), bound(next.w, ahead.w))));
  }
  return least;
}

// agreeOnHorizon returns the least that any thread gives. It is a barrier.
DEVICE u32 agreeOnHorizon(const Block& b, u32 own) {
  own = warpMin(own);
  if (threadInWarp() == 0) atomicMin(b.board + HORIZON, own);
  __syncthreads();
  return b.board[HORIZON];
}

// reserveForWarp adds each thread's count, of at most so many, to a total. It returns where the thread's share starts.
template <u32 most>
DEVICE u32 reserveForWarp(u32& total, u32 count) {
  const u32 earlier = (1u << threadInWarp()) - 1;
  u32 before = 0;
#pragma unroll
  for (u32 bit = 1; bit <= most; bit *= 2) before += bit * static_cast<u32>(__popc(warpVotes(count & bit) & earlier));
  return warpRead(threadInWarp() == 31 ? atomicAdd(&total, before + count) : 0, 31) + before;
}

// listDue lists the nodes whose words lie from one bound up to another, and returns their number. It is a barrier.
// A thread looks at so many quads of nodes before it makes room for those that are due.
template <u32 quads>
DEVICE u32 listDue(Block& b, u32 from, u32 to) {
  const u32 span = to - from, lastQuad = b.job.seats - 4, stride = 4 * blockDim.x;
  u32* const list = b.state + b.job.due;
#pragma unroll 1
  for (u32 first = 4 * threadIdx.x; first - 4 * threadInWarp() < b.job.nodes; first += quads * stride) {
    u32 due = 0;
#pragma unroll
    for (u32 i = 0; i < quads; i++) {
      const uint4 next = fourOf(b.state, min(first + i * stride, lastQuad));
      if (next.x - from < span) due |= 1u << 4 * i;
      if (next.y - from < span) due |= 2u << 4 * i;
      if (next.z - from < span) due |= 4u << 4 * i;
      if (next.w - from < span) due |= 8u << 4 * i;
    }
    u32* entry = list + reserveForWarp<4 * quads>(b.board[DUE_COUNTS + b.side], static_cast<u32>(__popc(due)));
#pragma unroll 1
    while (due) {
      const u32 i = takeBit(due);
      *entry++ = first + i / 4 * stride + i % 4;
    }
  }
  __syncthreads();
  if (leads()) {
    b.board[HORIZON] = NEVER;
    b.board[DUE_COUNTS + (b.side ^ 1)] = 0;
  }
  const u32 count = b.board[DUE_COUNTS + b.side];
  b.spent += 3 * blockDim.x + lastQuad / 32 + count * b.sharedJob().turnCost;
  return count;
}

// closeWindow is a barrier.
DEVICE void closeWindow(Block& b, u32 horizon) {
  b.opened = horizon;
  b.side ^= 1;
  __syncthreads();
}

}  // namespace timed
