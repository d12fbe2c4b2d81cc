// The entry points. Every parameter is 64 bits wide, as gorgonia.org/cu requires.
//
// A resident kernel gives each group of trials one block, which keeps the state
// in shared memory and runs all the phases. A stepped kernel keeps the state in
// global memory, shares each group among many blocks and runs one phase, so that
// a launch is short and fills the device however large the graph is.
#include "hops.cuh"
#include "sums.cuh"

// A copy of the block's job, then a resident group's state.
extern __shared__ u32 sharedWords[];

// The phases that a stepped kernel takes in place of a hop.
constexpr u32 SEED = 0xFFFFFFFCu, CLEAR = 0xFFFFFFFDu, FINISH = 0xFFFFFFFEu, SCORE = 0xFFFFFFFFu;

// findGroup takes a group's number within the launch, and the table of jobs.
DEVICE Group findGroup(const u32* input, u64 table, u64 jobs, u32 group, u32* tallies, u32* state) {
  copyJob<JOB_WORDS>(input + table, jobs, group, sharedWords);
  const Job& job = *reinterpret_cast<const Job*>(sharedWords);
  return {job, input, tallies, state, group};
}

template <Arcs arcs>
DEVICE void resident(const u32* input, u64 table, u64 jobs, u32* tallies) {
  const Group g = findGroup(input, table, jobs, blockIdx.x, tallies, sharedWords + JOB_WORDS);
  const Team team = {threadIdx.x / 32, blockDim.x / 32};
  clear(g, team);
  if (g.job.sources > 1) {
    clearSeeds(g, team);
    __syncthreads();
    seed(g, team);
  }
  __syncthreads();
  start<arcs>(g, team);
  __syncthreads();
  advanceToEnd<arcs>(g, team);
  finish(g, team);
  __syncthreads();
  score(g, team);
}

// stepped runs groups firstGroup onward, one for each row of the grid. The first
// word of the tallies tells the host the last hop that reached a node.
template <Arcs arcs>
DEVICE void stepped(const u32* input, u64 table, u64 jobs, u32* tallies, u32* states, u64 stateWords, u64 firstGroup, u32 phase) {
  const u32 group = static_cast<u32>(firstGroup) + blockIdx.y, warps = blockDim.x / 32;
  const Group g = findGroup(input, table, jobs, group, tallies, states + blockIdx.y * stateWords);
  const Team team = {blockIdx.x * warps + threadIdx.x / 32, gridDim.x * warps};
  if (phase == CLEAR) {
    clear(g, team);
    if (g.job.sources > 1) clearSeeds(g, team);
    if (blockIdx.x == 0 && blockIdx.y == 0 && threadIdx.x == 0) tallies[0] = 0;
  } else if (phase == SEED) {
    if (g.job.sources > 1) seed(g, team);
  } else if (phase == 0) {
    start<arcs>(g, team);
  } else if (phase == FINISH) {
    finish(g, team);
  } else if (phase == SCORE) {
    score(g, team);
  } else if (advance<arcs>(g, team, phase) && threadInWarp() == 0) {
    atomicMax(tallies, phase);
  }
}

// The bounds leave a resident thread 64 registers, 80 where it holds 32 uniforms, and 128 for coins.
#define RESIDENT(arcs, threads)                                              \
  extern "C" __global__ void __launch_bounds__(threads, 1)                   \
      resident_##arcs(const u32* input, u64 table, u64 jobs, u32* tallies) { \
    resident<Arcs::arcs>(input, table, jobs, tallies);                       \
  }
#define STEPPED(arcs, blocks)                                                                                   \
  extern "C" __global__ void __launch_bounds__(128, blocks) stepped_##arcs(                                     \
      const u32* input, u64 table, u64 jobs, u32* tallies, u32* states, u64 stateWords, u64 first, u64 phase) { \
    stepped<Arcs::arcs>(input, table, jobs, tallies, states, stateWords, first, static_cast<u32>(phase));       \
  }

RESIDENT(open, 1024)
RESIDENT(coins, 512)
RESIDENT(picks, 768)
STEPPED(open, 5)
STEPPED(coins, 4)
STEPPED(picks, 3)

// add_up follows a batch's trials. Each column of the grid takes one job, and its
// blocks share the nodes. The offsets jobs and sums are of the input, and results of the tallies.
extern "C" __global__ void __launch_bounds__(128, 1) add_up(const u32* input, u64 jobs, u64 sums, u32* tallies, u64 results) {
  const Job job = reinterpret_cast<const Job*>(input + jobs)[blockIdx.x];
  const Sum sum = reinterpret_cast<const Sum*>(input + sums)[blockIdx.x];
  Summary* const summaries = reinterpret_cast<Summary*>(tallies + results);
  Summary& out = summaries[blockIdx.x];
  addUpNodes(job, sum, input, tallies, blockIdx.y * blockDim.x + threadIdx.x, gridDim.y * blockDim.x, out);
  if (blockIdx.y == 0 && threadIdx.x < 32) packHops(job, sum, tallies, reinterpret_cast<u32*>(summaries + gridDim.x), out);
}
