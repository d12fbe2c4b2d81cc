// The entry points for timed trials. Every parameter is 64 bits wide, as gorgonia.org/cu requires.
//
// A block runs some of a job's trials, one after another, and its threads share each trial's nodes and
// messages. Read windows.cuh first, and then simple.cuh or general.cuh. Scalar twin: timed.Twin.
//
// No plan tells how long a trial is. So a block pauses between windows once it has spent its
// allowance, and the host launches the kernel again until no block has paused.
#include "general.cuh"
#include "simple.cuh"

// A copy of the block's job, its board, and then a resident state.
extern __shared__ u32 sharedWords[];

namespace timed {

// The tallies open with the number of the last launch in which any block paused. From
// PAUSES on, they have the same for each block.
constexpr u32 PAUSES = 32;

struct Launch {
  const u32* input;
  u64 table, jobs;
  u32 *tallies, *scratch;
  u64 scratchWords;
  u32 number, allowance;
};

// A Share is a block's trials, as the random stream numbers them.
struct Share {
  u32 first, last;

  // newLanes has a bit for each of them in a trial's group, if that trial is the first of those.
  DEVICE u32 newLanes(u32 trial) const {
    if (trial != first && trial % 32 != 0) return 0;
    return ALL_LANES >> (31 - min(last - trial, 31u)) << trial % 32;
  }
};

DEVICE Share shareOf(const Job& job) {
  const u32 before = (blockIdx.x - job.firstBlock) * job.trialsEach;
  return {job.firstTrial + before, job.firstTrial + min(before + job.trialsEach, job.trials) - 1};
}

// A Place is where a block paused.
struct alignas(16) Place {
  u32 trial, opened, side, flights;
};

DEVICE void copyState(const Block& b, const u32* from, u32* to) {
#pragma unroll 1
  for (u32 i = 4 * threadIdx.x; i < b.sharedJob().lasting; i += 4 * blockDim.x) *reinterpret_cast<uint4*>(to + i) = fourOf(from, i);
}

template <bool resident>
DEVICE void pause(const Block& b, const Launch& launch) {
  if (resident) copyState(b, b.state, b.scratch + PLACE_WORDS);
  if (!leads()) return;
  *reinterpret_cast<Place*>(b.scratch) = {b.trial, b.opened, b.side, b.board[FLIGHT_COUNTS + b.side]};
  b.tallies[PAUSES + blockIdx.x] = launch.number;
  atomicMax(b.tallies, launch.number);
}

template <bool resident>
DEVICE void resume(Block& b) {
  if (resident) copyState(b, b.scratch + PLACE_WORDS, b.state);
  const Place place = *reinterpret_cast<const Place*>(b.scratch);
  b.trial = place.trial, b.opened = place.opened, b.side = place.side;
  if (leads()) b.board[FLIGHT_COUNTS + b.side] = place.flights;
  __syncthreads();
}

template <class Trials, bool resident>
DEVICE void run(const Launch& launch) {
  // Launches count from 1, and the tallies start as zeros.
  if (launch.tallies[PAUSES + blockIdx.x] != launch.number - 1) return;
  u32* const board = sharedWords + JOB_WORDS;
#pragma unroll 1
  for (u32 i = threadIdx.x; i < BOARD_WORDS; i += blockDim.x) board[i] = i == HORIZON ? NEVER : 0;
  copyJob<JOB_WORDS>(launch.input + launch.table, launch.jobs, blockIdx.x, sharedWords);
  const Job& job = *reinterpret_cast<const Job*>(sharedWords);
  u32* const scratch = launch.scratch + blockIdx.x * launch.scratchWords;
  Counts counts = {};
  const Job kept = job;
  Block b = {Trials::KEEPS_JOB ? kept : job, launch.input, board, resident ? board + BOARD_WORDS : scratch + PLACE_WORDS, scratch, launch.tallies, counts};

  b.trial = shareOf(job).first;
  bool underWay = launch.number > 1;
  if (underWay) resume<resident>(b);
#pragma unroll 1
  for (;;) {
    if (!underWay) {
      b.opened = 0;
      Trials::start(b, shareOf(job).newLanes(b.trial));
      __syncthreads();
    }
    underWay = Trials::runWindow(b);
    if (!underWay) {
      countTrial(b, [](const Block& ended, u32 v) { return Trials::firstCopyOf(ended, v); });
      if (b.trial++ == shareOf(job).last) break;
    } else if (b.spent >= launch.allowance) {
      pause<resident>(b, launch);
      break;
    }
  }
  handIn(b.with(job));
}

}  // namespace timed

// The bounds leave a thread 72 registers in timed_simple_shared, 96 in timed_general_shared, and 128 in the others.
#define TIMED(name, Trials, resident, threads)                                                                  \
  extern "C" __global__ void __launch_bounds__(threads, 1) name(                                                \
      const u32* input, u64 table, u64 jobs, u32* tallies, u32* scratch, u64 words, u64 number, u64 allowance) { \
    timed::run<timed::Trials, resident>(                                                                        \
        {input, table, jobs, tallies, scratch, words, static_cast<u32>(number), static_cast<u32>(allowance)});   \
  }

TIMED(timed_simple_shared, Simple, true, 896)
TIMED(timed_simple_global, Simple, false, 512)
TIMED(timed_general_shared, General, true, 640)
TIMED(timed_general_global, General, false, 512)
