package kernels

// A Replay works out single choices of one trial again, as every back end made them.
type Replay struct {
	plan  *Plan
	key   Key
	group uint32
	lane  int
}

// Replay returns that of one of the job's trials, counted from its first.
func (j Job) Replay(trial int) Replay {
	number := j.First + int64(trial)
	return Replay{plan: j.Plan, key: j.Replica.Key, group: uint32(number / GroupSize), lane: int(number % GroupSize)}
}

// Awake reports whether a node other than a source is not silent.
func (r Replay) Awake(u uint32) bool { return r.happens(r.plan.AwakeAt(int(u)), ForAwake, u) }

// Relays reports whether a node sends at all in the gossip stage, if it is awake.
func (r Replay) Relays(u uint32) bool {
	stage := &r.plan.Gossip
	return stage.Relay == nil || r.happens(stage.Relay[stage.Senders.Of[u]], ForRelay, u)
}

// Chosen reports, for each slot of a node's row, whether its fanout sends there. The plan must have fanouts.
func (r Replay) Chosen(u uint32) []bool {
	stage := &r.plan.Gossip
	fanout := &stage.Fanouts[stage.Senders.Of[u]]
	return fanout.choose(r.happens(fanout.First, ForFirstPick, u), func(chunk, attempt int) (uniform uint32) {
		for block := range fanout.Chunks[chunk].Width / 4 {
			uniform |= r.digit(ForPicks.Attempt(attempt), u, BlocksPerUniform*chunk+block) << (28 - 4*block)
		}
		return uniform
	})
}

// happens draws only as many of the uniform's bits as it takes to decide.
func (r Replay) happens(chance Chance, purpose Purpose, item uint32) bool {
	if chance == Never || chance == Always {
		return chance == Always
	}
	for block := range BlocksPerUniform {
		drawn, limit := r.digit(purpose, item, block), uint32(chance)>>(28-4*block)&15
		if drawn != limit {
			return drawn < limit
		}
	}
	return false
}

// digit returns the four bits that a block of the stream gives the trial.
func (r Replay) digit(purpose Purpose, item uint32, block int) uint32 {
	return Digit(r.key, [4]uint32{uint32(block), r.group, uint32(purpose), item}, r.lane)
}
