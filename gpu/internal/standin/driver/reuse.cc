// For timing the host on grids that the stand-in would take minutes over. The
// benchmark's points all compile to the same integers, so of the jobs on one set
// of trials only the first is run, and the rest get a copy of its results.
//
// The benchmark also builds this against the released kernels, which add nothing up and time nothing.
#include <algorithm>
#include <array>

#include "state.h"

#include "job.cuh"
#if __has_include("sums.cuh")
#include "sums.cuh"
#define ADDS_UP
#endif
#if __has_include("timed/plan.cuh")
#include "timed/plan.cuh"
#define IS_TIMED
#endif

namespace {

using Words = std::vector<u32>;
using Memo = std::map<std::array<u32, 4>, Words>;

Words& memoOf(Memo& memo, const Job& job) { return memo[{job.key0, job.key1, job.firstGroup, job.trials}]; }

// With no TTL or faults, a job's tallies end with two rows of one length.
u32 endOfTallies(const Job& job) { return job.missed + (job.missed - job.lastHop); }

Job* jobsOf(const Launch& launch) { return reinterpret_cast<Job*>(reinterpret_cast<u32*>(launch.arguments[0]) + launch.arguments[1]); }
u32* talliesOf(const Launch& launch) { return reinterpret_cast<u32*>(launch.arguments[3]); }

std::string reuseTrials(const Launch& launch) {
  static Memo memo;
  for (u32 i = 0; i < launch.arguments[2]; i++) {
    Job& job = jobsOf(launch)[i];
    u32* const tallies = talliesOf(launch) + job.complete;
    Words& known = memoOf(memo, job);
    if (!known.empty()) {
      std::copy(known.begin(), known.end(), tallies);
      continue;
    }
    Launch alone = launch;
    alone.arguments[1] += i * JOB_WORDS;
    alone.arguments[2] = 1;
    alone.grid.x = (job.trials + 31) / 32;
    job.launchGroup = 0;
    if (const std::string fault = alone.run(); !fault.empty()) return fault;
    known.assign(tallies, talliesOf(launch) + endOfTallies(job));
  }
  return "";
}

#ifdef ADDS_UP
constexpr u32 SUMMARY_WORDS = sizeof(Summary) / sizeof(u32);

// addUpAlone leaves one job's summary, and then its hops, in results.
std::string addUpAlone(const Launch& launch, u32 index, Words& results) {
  const Job& job = jobsOf(launch)[index];
  const u32 end = endOfTallies(job);
  Words tallies(end + SUMMARY_WORDS + HOP_WORDS * (job.missed - job.lastHop));
  std::copy(talliesOf(launch) + job.complete, talliesOf(launch) + end, &tallies[job.complete]);
  Launch alone = launch;
  alone.arguments[1] += index * JOB_WORDS;
  alone.arguments[2] += index * sizeof(Sum) / sizeof(u32);
  alone.arguments[3] = reinterpret_cast<uint64_t>(tallies.data());
  alone.arguments[4] = end;
  alone.grid.x = 1;
  const std::string fault = alone.run();
  results.assign(&tallies[end], &tallies[end] + SUMMARY_WORDS + HOP_WORDS * tallies[PACKED_HOPS]);
  return fault;
}

std::string reuseSums(const Launch& launch) {
  static Memo memo;
  u32* const tallies = talliesOf(launch);
  Summary* const summaries = reinterpret_cast<Summary*>(tallies + launch.arguments[4]);
  u32* const packed = reinterpret_cast<u32*>(summaries + launch.grid.x);
  for (u32 i = 0; i < launch.grid.x; i++) {
    Words& known = memoOf(memo, jobsOf(launch)[i]);
    if (known.empty()) {
      if (const std::string fault = addUpAlone(launch, i, known); !fault.empty()) return fault;
    }
    summaries[i] = *reinterpret_cast<const Summary*>(known.data());
    summaries[i].firstHop = tallies[PACKED_HOPS];
    std::copy(known.begin() + SUMMARY_WORDS, known.end(), packed + HOP_WORDS * tallies[PACKED_HOPS]);
    tallies[PACKED_HOPS] += summaries[i].hops;
  }
  return "";
}
#endif

#ifdef IS_TIMED
timed::Job* timedJobsOf(const Launch& launch) { return reinterpret_cast<timed::Job*>(jobsOf(launch)); }

// reuseTimed is for jobs that have room enough, and no counts by node. One block runs a job, and never pauses.
std::string reuseTimed(const Launch& launch) {
  static Memo memo;
  for (u32 i = 0; i < launch.arguments[2]; i++) {
    timed::Job& job = timedJobsOf(launch)[i];
    u32* const tallies = talliesOf(launch) + job.sums;
    Words& known = memo[{job.key0, job.key1, job.firstTrial, job.trials}];
    if (!known.empty()) {
      std::copy(known.begin(), known.end(), tallies);
      continue;
    }
    Launch alone = launch;
    alone.arguments[1] += i * timed::JOB_WORDS;
    alone.arguments[2] = alone.grid.x = 1;
    alone.arguments.back() = timed::NEVER;
    job.firstBlock = 0;
    job.trialsEach = job.trials;
    if (const std::string fault = alone.run(); !fault.empty()) return fault;
    known.assign(tallies, talliesOf(launch) + job.lastBins + (job.lastBins - job.arrivalBins));
  }
  return "";
}
#endif

}  // namespace

std::string runOrReuse(const Launch& launch) {
  // The check before a run has smaller graphs, and jobs that differ.
  const long fewestSlots = setting("REUSE_FROM", 0);
#ifdef IS_TIMED
  if (launch.name.rfind("timed_", 0) == 0) return fewestSlots > 0 && timedJobsOf(launch)->nodes >= fewestSlots ? reuseTimed(launch) : launch.run();
#endif
  if (fewestSlots == 0 || jobsOf(launch)->slots < fewestSlots) return launch.run();
#ifdef ADDS_UP
  if (launch.name == "add_up") return reuseSums(launch);
#endif
  return launch.name.rfind("resident_", 0) == 0 ? reuseTrials(launch) : launch.run();
}
