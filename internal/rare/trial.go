package rare

import "github.com/hearsay-sim/hearsay/kernels"

// runTrials gives each trial's outcome to ended. That is the sum of two parts:
// its early stalls, from a start of its own, and the later stalls of its weak trial.
func (f *follower) runTrials(weak *weakTrials, tuning *Tuning, ended func(outcome)) {
	// The early part wants every node unreached, and the late part none.
	early, late := make([]bool, f.nodes()), f.unreached
	everyone := piece{whole: true, untilSplit: tuning.early.firstAfter}
	for v := range uint32(f.nodes()) {
		early[v] = true
		f.include(&everyone, v)
	}

	var sources, unreached []uint32
	space := f.space
	weak.Replica.Runs(weak.First, weak.Trials, func(first uint32, offset, length int) {
		for trial := offset; trial < offset+length && f.ctx.Err() == nil; trial++ {
			number := weak.First + int64(trial)
			f.seed(weak.Replica.Key, number)
			sources = f.markSources(weak.Replica, number, first, sources[:0])

			f.early, f.unreached, f.splitting, f.work = false, late, tuning.late, 0
			unreached = weak.unreachedBy(trial, unreached[:0])
			sum := f.follow(f.startAfter(weak.Replay(trial), unreached), weak.strength, 1)
			unmark(late, unreached)

			f.early, f.unreached, f.splitting, f.work = true, early, tuning.early, 0
			start := f.startEarly(everyone, sources, tuning)
			unmark(f.isSource, sources)
			f.space = space
			ended(outcome{sum.fails + start.fails, sum.isolated + start.isolated})
		}
	})
}

// seed starts the stream of one trial's further draws.
func (f *follower) seed(key kernels.Key, trial int64) {
	words := kernels.Philox([4]uint32{uint32(trial), uint32(trial >> 32), uint32(kernels.ForStalls), 0}, key)
	f.stream.Seed(uint64(words[0])<<32|uint64(words[1]), uint64(words[2])<<32|uint64(words[3]))
}

func (f *follower) markSources(replica *kernels.Replica, trial int64, first uint32, sources []uint32) []uint32 {
	replica.AddSources(trial, first, f.sources, func(v uint32) bool {
		isNew := !f.isSource[v]
		if isNew {
			sources, f.isSource[v] = append(sources, v), true
		}
		return isNew
	})
	return sources
}

func unmark(marks []bool, nodes []uint32) {
	for _, v := range nodes {
		marks[v] = false
	}
}

// startEarly follows a trial from its sources for as long as it stays close to them. It may put a suspect in their place.
func (f *follower) startEarly(everyone piece, sources []uint32, tuning *Tuning) outcome {
	t, weight := tuning.earlyStrength(), 1.0
	if len(tuning.suspects) > 0 {
		f.isSource[sources[0]] = false
		sources[0], weight = f.chooseSource(sources[0], tuning.suspects)
		f.isSource[sources[0]] = true
	}
	defer f.undoTo(len(f.trail))
	p := &everyone
	const usualArcs = 128
	p.senders, p.arcs = f.space.senders.take(mostEarlyNodes), f.space.arcs.take(usualArcs)
	for _, v := range sources {
		p.senders = append(p.senders, f.reach(p, v))
	}
	f.burst(p, t)
	o := f.follow(p, t, weight)
	return outcome{weight * o.fails, weight * o.isolated}
}
