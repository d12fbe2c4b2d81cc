// What a node does of its own accord in a window, a thread for each node that is due.
// Scalar twins: internal/timed/twin_push.go and twin_requests.go.
//
// No message is being entered meanwhile, so a thread may read any node's entries.
#pragma once
#include "slots.cuh"

namespace timed {

DEVICE u32 pullPeriodOf(const Block& b, u32 v) { return max(timeOf(b, b.job.pullPeriod, FOR_PULL_PERIOD, v), 1u); }

// firstAsk returns when a node that lacks the message first asks for it.
DEVICE u32 firstAsk(const Block& b, u32 v) {
  const Job& job = b.job;
  if (job.asks == 0 || rowOf(b, job.inRows, v).degree == 0) return NEVER;
  return job.pullClock == SHARED_TICKS ? 0 : b.inTrial(__umulhi(uniformOf(b, FOR_PULL_PHASE, v), pullPeriodOf(b, v)));
}

struct Turns {
  const Block& b;
  const Job& job;
  // All that is due before the horizon happens now. No live node's first copy comes after lastArrival.
  u32 horizon, lastArrival;
  u32 u;
  Row row;
  Agenda agenda;

  DEVICE Turns(const Block& block, u32 ofHorizon, u32 ofLastArrival, u32 node)
      : b(block), job(block.job), horizon(ofHorizon), lastArrival(ofLastArrival), u(node), row(rowOf(b, job.rows, u)), agenda(agendaOf(b, u)) {}

  DEVICE void take() {
    const u32 arrival = arrivalAt(b, u);
    u32 wake = arrival;
    if (arrival >= b.opened) {
      const u32 until = min(arrival, horizon);
#pragma unroll 1
      while (agenda.turnAt < until) ask();
      wake = min(wake, agenda.turnAt);
      if (job.toTheRest && arrival > b.opened) wake = min(wake, fetch(until));
      if (arrival < horizon) receive(arrival);
    }
    if (arrival < horizon) {
#pragma unroll 1
      while (agenda.turnAt < horizon) push();
      if (agenda.beatAt != NEVER && lastArrival <= agenda.beatAt) countBeats();
      // Few nodes have a heartbeat in any window, and their picks would hold up the rest of their warps.
      if (agenda.beatAt < horizon) b.scratch[job.beating + atomicAdd(b.board + BEATING_COUNT, 1u)] = u;
      wake = min(agenda.turnAt, agenda.beatAt);
    }
    agendaOf(b, u) = agenda;
    wakeOf(b, u) = wake;
  }

  // beat is for the nodes that take has listed.
  DEVICE void beat() {
#pragma unroll 1
    while (agenda.beatAt < horizon && agenda.beatAt < lastArrival) heartbeat();
    if (agenda.beatAt < horizon) countBeats();
    agendaOf(b, u) = agenda;
    wakeOf(b, u) = min(agenda.turnAt, agenda.beatAt);
  }

  DEVICE void ask() {
    const u32 now = agenda.turnAt, tick = agenda.round++;
    Slots all(b, rowOf(b, job.inRows, u), 0), asked(b, all.row, 1);
    all.fill([](u32) { return ALL_SLOTS; });
    asked.pick(all, listOf(b, attempt(FOR_PULL_PICKS, tick), u), job.asks);
    asked.each([&](u32 entry) {
      const uint2 link = b.pair(job.inLinks + 2 * entry);
      post(b, {now, link.x, link.y, label(ASK, tick)});
    });
    agenda.turnAt = agenda.round < job.pullRounds ? b.inTrial(now + pullPeriodOf(b, u)) : NEVER;
  }

  // fetch asks one announcer after another, as patience runs out, and returns when it would next do so.
  DEVICE u32 fetch(u32 until) {
    const Row in = rowOf(b, job.inRows, u);
    const auto eachUnasked = [&](auto visit) {
#pragma unroll 1
      for (u32 entry = in.first; entry < in.first + in.degree; entry++) {
        const uint2 link = b.pair(job.inLinks + 2 * entry);
        const u32 heard = heardOn(b, link.x);
        if (heard != NEVER && heard % 2) visit(link, heard / 2);
      }
    };
#pragma unroll 1
    for (;;) {
      u32 announced = NEVER;
      eachUnasked([&](uint2, u32 time) { announced = min(announced, time); });
      if (announced == NEVER) return NEVER;
      const u32 now = b.inTrial(agenda.beatAt ? max(agenda.beatAt, announced) : announced + job.fetchWait);
      if (now >= until) return now;
      uint2 best = {NO_ARC, 0};
      eachUnasked([&](uint2 link, u32 time) {
        if (time <= now && (best.x == NO_ARC || prefers(b, u, link.y, best.y))) best = link;
      });
      heardOn(b, best.x)--;
      post(b, {now, best.x, best.y, label(FETCH, 0)});
      agenda.beatAt = now + job.patience;
    }
  }

  DEVICE u32 pushPeriod() const { return max(timeOf(b, job.period, FOR_PUSH_PERIOD, u), 1u); }

  // nextTick is timed.NextTick.
  static DEVICE u32 nextTick(u32 from, u32 phase, u32 period) {
    const u32 past = divide(from, period).remainder;
    return from - past + phase + (phase < past ? period : 0);
  }

  // receive takes the first copy, and sets the agenda for a node that has the message.
  DEVICE void receive(u32 now) {
    Origin& origin = originOf(b, u);
    const u32 sender = origin.sender(), hops = now == 0 ? 0 : hopsOf(b, sender) + 1;
    origin.timeOrHops = hops;
    agenda = {NEVER, 0, NEVER, 0};
    if (!b.gives(u, hops)) return;

    u32 ready = now;
    if (hops > 0) {
      if (job.decline) decline(now, sender);
      ready += timeOf(b, job.wait, FOR_WAIT, u);
    }
    u32 first = ready;
    if (job.pushClock != WHEN_READY) {
      const u32 period = pushPeriod();
      first = nextTick(ready, job.pushClock == OWN_TICKS ? __umulhi(uniformOf(b, FOR_PUSH_PHASE, u), period) : 0, period);
      if (job.pushClock == SHARED_TICKS) agenda.round = divide(first, period).quotient;
    }
    if (agenda.round < job.rounds) agenda.turnAt = b.inTrial(first);
    if (job.windows) agenda.beatAt = b.inTrial(nextTick(ready, __umulhi(uniformOf(b, FOR_HEARTBEAT_PHASE, u), job.heartbeat), job.heartbeat));
  }

  DEVICE void decline(u32 now, u32 sender) const {
    Slots mesh(b, row, 0);
    mesh.fill([&](u32 i) { return meshWord(b, u, row, i); });
    mesh.removeIf([&](u32 arc) { return b.word(job.links + 2 * arc) == sender; });
    postAlong(b, mesh, u, now, label(DECLINING, 0));
  }

  DEVICE void removeSkipped(Slots& arcs, u32 now) const {
    if (job.skip == SKIP_NONE && !job.skipSources && !job.heard) return;
    const u32 sender = job.skip == SKIP_NONE ? NO_NODE : originOf(b, u).sender();
    const Job copy = job;
    const Block quick = b.with(copy);
    arcs.removeIf([&](u32 arc) {
      const u32 v = quick.word(copy.links + 2 * arc);
      if (v == sender || (copy.skipSources && quick.isSource(v))) return true;
      if (!copy.heard) return false;
      const u32 back = quick.word(copy.backs + arc);
      return back != NO_ARC && heardOn(quick, back) / 2 <= now;
    });
  }

  DEVICE u32 fanout(u32 round) const {
    const Chance mean = b.chance(job.sends, u);
    const u32 count = mean.always + toss(b, {mean.below, 0}, attempt(FOR_EXTRA_PICK, round), u);
    return job.budget ? min(count, job.budget - agenda.targets()) : count;
  }

  // choose fills in the arcs to push along. After a fanout, the rest are those that it neither chose nor skips.
  DEVICE void choose(Slots& chosen, Slots& rest, u32 rule, u32 now, u32 round) const {
    if (rule == BY_RELAY && !toss(b, b.chance(job.sends, u), attempt(FOR_RELAY, round), u)) return;
    rest.fill([&](u32 i) { return rule == BY_MESH ? meshWord(b, u, row, i) : ALL_SLOTS; });
    const bool skipsLater = rule == BY_FANOUT && job.skipAfterChoosing;
    if (!skipsLater) removeSkipped(rest, now);
    if (rule == BY_ARCS) rest.removeIf([&](u32 arc) { return !toss(b, b.chance(job.sends, arc), attempt(FOR_ARC, round), arc); });
    if (rule != BY_FANOUT) return chosen.takeAll(rest);
    chosen.pick(rest, listOf(b, attempt(FOR_PUSH_PICKS, round), u), fanout(round));
    if (skipsLater) {
      removeSkipped(chosen, now);
      removeSkipped(rest, now);
    }
  }

  // stops reports whether the node gives up before a round, for what has come since the last.
  DEVICE bool stops(u32 now) const {
    if (job.cancel && hasFurtherCopies(b, u, job.cancel, now)) return true;
    if (job.untilAll && lastArrival <= now) return true;
    // A round counts as useless until one of its copies says otherwise.
    return job.useless && b.scratch[job.uselessRounds + u]++ == job.useless;
  }

  DEVICE void push() {
    const u32 now = agenda.turnAt, round = agenda.round++;
    const bool rescues = round == job.rounds;
    agenda.turnAt = NEVER;
    if (rescues ? hasFurtherCopies(b, u, 1, now) : stops(now)) return;

    Slots rest(b, row, 0), chosen(b, row, 1);
    choose(chosen, rest, rescues || hopsOf(b, u) < job.floodHops ? TO_ALL : job.rule, now, round);
    const u64 bodies = u64{chosen.count} * job.repeats;
    const u32 transfer = transferOf(job, bodies);
    if (job.bursts && transfer) noteBurst(b, u, {now, now + transfer, bodies});
    postAlong(b, chosen, u, now + transfer, label(PUSHED, round));
    if (job.toTheRest) postAlong(b, rest, u, now, label(ANNOUNCEMENT, 0));
    if (chosen.count > 0 && agenda.targets() == 0) b.counts.forwarders++;
    agenda.addTargets(chosen.count);

    if (rescues) return;
    if (agenda.round == job.rounds) {
      if (job.rescue.width && agenda.targets() == 0) agenda.turnAt = b.inTrial(now + timeOf(b, job.rescue, FOR_RESCUE, u));
      return;
    }
    const bool spent = job.budget && agenda.targets() == job.budget;
    if (!spent && !toss(b, job.stop, attempt(FOR_STOP, round), u)) agenda.turnAt = b.inTrial(now + pushPeriod());
  }

  // countBeats stands for all further heartbeats, once nobody is left to ask for the body.
  DEVICE void countBeats() {
    u32 left = job.windows - agenda.beats();
    if (agenda.beatAt + u64{left} * job.heartbeat > job.deadline) left = min(left, divide(job.deadline - agenda.beatAt, job.heartbeat).quotient + 1);
    b.counts.control += u64{b.word(job.peers + u)} * left;
    agenda.beatAt = NEVER;
  }

  DEVICE void heartbeat() {
    const u32 now = agenda.beatAt, beat = agenda.beats(), peers = b.word(job.peers + u);
    Slots outside(b, row, 0), chosen(b, row, 1);
    outside.fill([&](u32 i) { return ~meshWord(b, u, row, i); });
    chosen.pick(outside, listOf(b, attempt(FOR_ANNOUNCE_PICKS, beat), u), peers);
    postAlong(b, chosen, u, now, label(ANNOUNCEMENT, beat));
    agenda.addBeat();
    agenda.beatAt = beat + 1 < job.windows ? b.inTrial(now + job.heartbeat) : NEVER;
  }
};

}  // namespace timed
