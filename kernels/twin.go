package kernels

import (
	"cmp"
	"context"
	"runtime"
	"slices"
)

// Twin is the plain back end: one trial and one message at a time. It is slow,
// and defines the integers that every other back end must give.
type Twin struct{}

// Name implements Backend.
func (Twin) Name() string { return "twin" }

// Appetite implements Backend.
func (Twin) Appetite() Appetite {
	return Appetite{Calls: runtime.GOMAXPROCS(0), Work: 1e7, Lanes: GroupSize}
}

// Run implements Backend.
func (Twin) Run(ctx context.Context, jobs []Job) ([]*Tally, error) {
	tallies := make([]*Tally, len(jobs))
	for i, job := range jobs {
		if err := job.Validate(); err != nil {
			return nil, err
		}
		tallies[i] = job.NewTally()
		for done := 0; done < job.Trials; done += GroupSize {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			first := job.First + int64(done)
			if job.ListMissed {
				tallies[i].MissedBy = append(tallies[i].MissedBy, nil)
			}
			t := trial{Plan: job.Plan, key: job.Replica.Key, group: uint32(first / GroupSize), drawn: map[draw]*[32]uint32{}}
			job.Replica.Runs(first, min(GroupSize, job.Trials-done), func(source uint32, offset, length int) {
				for t.lane = offset; t.lane < offset+length; t.lane++ {
					t.run(sourcesOf(job, first+int64(t.lane), source), tallies[i])
				}
			})
		}
	}
	return tallies, nil
}

func sourcesOf(job Job, trial int64, first uint32) (sources []uint32) {
	job.Replica.AddSources(trial, first, job.Plan.Sources, func(v uint32) bool {
		if slices.Contains(sources, v) {
			return false
		}
		sources = append(sources, v)
		return true
	})
	return sources
}

type trial struct {
	*Plan
	key   Key
	group uint32
	lane  int
	// drawn saves repeating Philox for each trial of the group.
	drawn map[draw]*[32]uint32
}

type draw struct {
	purpose     Purpose
	item, chunk uint32
}

func (t *trial) run(sources []uint32, tally *Tally) {
	waiting, live := t.start(sources, tally)
	tally.AddHop(0, uint64(len(sources)), 0)
	latency := 0
	attempts := make([]int, len(waiting))
	for hop, senders := 1, sources; len(senders) > 0 && (t.TTL == 0 || hop <= t.TTL); hop++ {
		stage := t.StageAt(hop)
		if hop == t.FloodHops+1 {
			clear(attempts) // the new stage has ladders of its own
		}
		var reached []uint32
		for _, u := range senders {
			if hop > 1 && !t.happens(t.AwakeAt(int(u)), ForAwake, u) {
				continue
			}
			for _, v := range t.chosenBy(u, stage) {
				if attempts[v]++; waiting[v] && attempts[v] > t.fails(v, stage) {
					waiting[v] = false
					reached = append(reached, v)
				}
			}
		}
		for _, v := range reached {
			latency = hop
			if hop == t.TTL {
				tally.Expired[v]++
			} else if hop < t.FloodHops {
				tally.Flooded[v]++
			}
		}
		tally.AddHop(hop, uint64(len(reached)), 0)
		senders = reached
	}

	t.end(waiting, live, latency, tally)
}

// start returns the nodes that are up and lack the message, and how many are up in all.
func (t *trial) start(sources []uint32, tally *Tally) (waiting []bool, live int) {
	waiting = make([]bool, len(t.Network.Original))
	live = len(waiting)
	for v := range waiting {
		switch {
		case slices.Contains(sources, uint32(v)):
			if tally.Sourced != nil {
				tally.Sourced[v]++
			}
		case t.happens(t.LiveAt(v), ForLive, uint32(v)):
			waiting[v] = true
		default:
			tally.Down[v]++
			live--
		}
	}
	return waiting, live
}

// listMiss adds to the latest group of MissedBy, if there is one.
func (t *Tally) listMiss(v uint32, lane int) {
	if t.MissedBy == nil {
		return
	}
	group := &t.MissedBy[len(t.MissedBy)-1]
	place, listed := slices.BinarySearchFunc(*group, v, func(m Miss, v uint32) int { return cmp.Compare(m.Node, v) })
	if !listed {
		*group = slices.Insert(*group, place, Miss{Node: v})
	}
	(*group)[place].Lanes |= 1 << lane
}

func (t *trial) end(waiting []bool, live, latency int, tally *Tally) {
	tally.AddHop(latency, 0, 1)
	reached := live
	for v, missed := range waiting {
		if missed {
			tally.Missed[v]++
			tally.listMiss(uint32(v), t.lane)
			reached--
		}
	}
	if t.Succeeds(reached, live) {
		tally.Complete++
		tally.CompleteHops += uint64(latency)
	}
	if tally.ByCoverage != nil {
		tally.ByCoverage[CoverageBin(reached, live)]++
	}
}

// chosenBy returns the neighbours that u attempts to reach.
func (t *trial) chosenBy(u uint32, stage *Stage) (chosen []uint32) {
	if stage.Relay != nil && !t.happens(stage.Relay[stage.Senders.Of[u]], ForRelay, u) {
		return nil
	}
	var inFanout []bool
	if stage.Fanouts != nil {
		inFanout = t.choose(u, &stage.Fanouts[stage.Senders.Of[u]])
	}
	g := t.Network.Graph
	for slot := range g.Degree(int(u)) {
		if inFanout != nil && !inFanout[slot] {
			continue
		}
		if stage.Arcs != nil {
			if arc := t.Network.Reverse()[int(g.Offsets[u])+slot]; !t.happens(stage.Arcs[arc], ForArc, arc) {
				continue
			}
		}
		chosen = append(chosen, t.Network.receiver(u, slot))
	}
	return chosen
}

func (t *trial) choose(u uint32, fanout *Fanout) []bool {
	return fanout.choose(t.happens(fanout.First, ForFirstPick, u), func(chunk, attempt int) uint32 {
		return t.uniform(draw{ForPicks.Attempt(attempt), u, uint32(chunk)})
	})
}

// fails returns how many attempts v misses before one reaches it.
func (t *trial) fails(v uint32, stage *Stage) int {
	if stage.Ladders == nil {
		return 0
	}
	return stage.Ladders[t.Network.ByInDegree.Of[v]].Fails(t.uniform(draw{stage.LadderPurpose, v, 0}))
}

func (t *trial) happens(chance Chance, purpose Purpose, item uint32) bool {
	if chance == Never || chance == Always {
		return chance == Always
	}
	return Chance(t.uniform(draw{purpose, item, 0})) < chance
}

func (t *trial) uniform(d draw) uint32 {
	planes := t.drawn[d]
	if planes == nil {
		planes = new(Planes(t.key, d.purpose, d.item, d.chunk, t.group))
		t.drawn[d] = planes
	}
	var u uint32
	for _, plane := range planes {
		u = u<<1 | plane>>t.lane&1
	}
	return u
}
