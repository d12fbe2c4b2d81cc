// The sources of each trial. Scalar twin: kernels.Replica.Runs and AddSources.
//
// A trial's only source is looked up by every warp that needs it. Several are first
// placed by one warp, a thread for each trial, as bits in the slots' words of hop 0.
#pragma once
#include "draws.cuh"

// runOf returns where the input has the source of a trial, in a table of pairs of first trial and source.
DEVICE u32 runOf(const u32* input, u32 runs, u32 runCount, u32 trial) {
  u32 low = 0;
#pragma unroll 1
  for (u32 count = runCount; count > 1; count -= count / 2) {
    if (__ldg(input + (runs + 2 * (low + count / 2))) <= trial) low += count / 2;
  }
  return runs + 2 * low + 1;
}

// firstSource returns the slot at which the trial that this thread stands for starts.
DEVICE u32 firstSource(const Group& g) {
  const u32 trial = g.firstTrial() + threadInWarp(), source = runOf(g.input, g.job.runs, g.job.runCount, trial);
  return trial < g.job.trials ? g.word(source) : NO_NODE;
}

// placeSources sets this thread's bit in the word of each of its trial's sources. The
// words must be clear. No other thread sets that bit, so an atomic tells if a source is new.
DEVICE void placeSources(const Group& g, u32* words) {
  const Job& job = g.job;
  const u32 bit = 1u << threadInWarp();
  u32 slot = firstSource(g);
  if (slot == NO_NODE) return;
  u32 missing = job.sources;
#pragma unroll 1
  for (u32 next = job.further; slot != NO_NODE; slot = g.word(next++)) {
    atomicOr(words + slot, bit);
    missing--;
  }

  // The counter has the halves of the trial's number in place of a group and an item.
  Draw draw(g, FOR_SOURCES, g.inStream() >> 27);
  draw.group = 32 * g.inStream() + threadInWarp();
#pragma unroll 1
  for (u32 b = 0; missing; b++) {
    u32 x[4];
    draw.block(b, x);
#pragma unroll
    for (u32 i = 0; i < 4; i++) {
      if (!missing || x[i] * job.nodeCount < job.redrawBelow) continue;
      slot = g.word(job.slotOf + __umulhi(x[i], job.nodeCount));
      if (!(atomicOr(words + slot, bit) & bit)) missing--;
    }
  }
}
