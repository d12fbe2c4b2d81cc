package lanes

import (
	"github.com/hearsay-sim/hearsay/internal/timed"
	"github.com/hearsay-sim/hearsay/kernels"
)

// A drawer holds what draws are made from, and their scratch.
type drawer struct {
	roundKeys [20]row
	scratch   [5]row
	block     [4]row
	coins     coinScratch
	// trials has each lane's number, and active the lanes that are within the job.
	trials row
	active mask
}

func newDrawer(key kernels.Key) *drawer {
	d := new(drawer)
	for round := range uint32(10) {
		fill(d.roundKeys[2*round][:], key[0]+round*kernels.PhiloxW0)
		fill(d.roundKeys[2*round+1][:], key[1]+round*kernels.PhiloxW1)
	}
	return d
}

func (d *drawer) stream(purpose kernels.Purpose, block int) stream {
	return stream{keys: &d.roundKeys, scratch: &d.scratch, block: block, purpose: int(purpose)}
}

// draw makes all the draws of a word's nodes and pushes.
func (w *word) draw(firstTrial int64, trials int) {
	for lane := range w.trials {
		w.trials[lane] = uint32(firstTrial) + uint32(lane)
	}
	w.active = allLanes >> (wordTrials - trials)
	w.drawSources(firstTrial, trials)
	w.tossAll(w.live, w.nodes, w.Live, kernels.ForLive, 0)
	w.tossAll(w.awake, w.nodes, w.Awake, kernels.ForAwake, 0)
	w.drawNodeTimes()
	for v, lanes := range w.sources {
		w.live[v] = (w.live[v] | lanes) & w.active
		w.awake[v] |= lanes
		for lane := range lanesOf(lanes) {
			w.waits[v][lane] = 0
		}
	}
	w.drawNodeUniforms(w.orders, timed.ForOrder)
	if w.requests != nil {
		w.requests.draw()
	}

	for _, v := range w.pushes[:w.Push.Rounds] {
		w.drawRule(v)
	}
	var longestJitter timed.Micros
	for _, v := range w.volleys {
		for number := range v.copies {
			w.drawLosses(v, number)
			longestJitter = max(longestJitter, w.drawJitters(v, number))
		}
	}
	w.longest += uint64(w.TransferOf(w.arcs.mostDegree*w.Push.Repeats)) + uint64(w.arcs.longestDelay) + uint64(longestJitter)
}

func (w *word) drawSources(firstTrial int64, trials int) {
	clear(w.sources)
	w.job.Replica.Runs(firstTrial, trials, func(source uint32, offset, length int) {
		for lane := offset; lane < offset+length; lane++ {
			w.job.Replica.AddSources(firstTrial+int64(lane), source, w.Sources, func(v uint32) bool {
				isNew := w.sources[v]>>lane&1 == 0
				w.sources[v] |= 1 << lane
				return isNew
			})
		}
	})
}

// drawNodeTimes draws each node's wait, rescue and period. It starts w.longest with the time until a node's last turn.
func (w *word) drawNodeTimes() {
	draw := func(rows []row, times *timed.Distribution, purpose kernels.Purpose) (longest uint64) {
		if times.Random() {
			w.drawNodeUniforms(rows, purpose)
		}
		return uint64(w.toSpans(rows, times, 0))
	}
	w.longest = draw(w.waits, &w.Wait, timed.ForWait)
	w.longest += draw(w.rescues, &w.Push.Rescue, timed.ForRescue)
	w.longest += uint64(w.Push.Rounds-1) * max(draw(w.periods, &w.Push.Period, timed.ForPushPeriod), 1)
	for v := range w.periods {
		for lane, period := range &w.periods[v] {
			w.periods[v][lane] = max(period, w.span(1))
		}
	}
}

// drawNodeUniforms fills row v with the uniforms of node v. Four nodes share a block.
func (w *word) drawNodeUniforms(rows []row, purpose kernels.Purpose) {
	whole := len(rows) / 4
	w.uniforms(rows[:4*whole], &w.trials, 0, w.stream(purpose, 0))
	if rest := rows[4*whole:]; len(rest) > 0 {
		copy(rest, w.drawBlock(purpose, uint32(whole), 0)[:])
	}
}

// drawBlock returns the four uniforms of one counter in each trial. They last until the next call.
func (w *word) drawBlock(purpose kernels.Purpose, item uint32, number int) *[4]row {
	w.uniforms(w.block[:], &w.trials, int(item), w.stream(purpose, number))
	return &w.block
}

// toSpans turns the uniforms of consecutive items into their times, and returns a bound on those.
func (w *word) toSpans(rows []row, times *timed.Distribution, firstItem uint32) (longest timed.Micros) {
	if len(times.Numbers) == times.Width && (times.Shape == timed.Fixed || times.Shape == timed.Uniform) {
		var least, greatest timed.Micros
		if times.Present() {
			least, greatest = times.Numbers[0], times.Numbers[times.Width-1]
		}
		if greatest <= w.horizon {
			w.scale(rows, int(least), int(greatest-least), 1<<w.hopBits)
			return greatest
		}
	}
	for i := range rows {
		for lane, uniform := range &rows[i] {
			time := times.At(uint64(firstItem)+uint64(i), uniform)
			rows[i][lane], longest = w.span(time), max(longest, time)
		}
	}
	return longest
}

// drawRule sets the arcs that a round wants, unless those are the same in every trial.
func (w *word) drawRule(v *volley) {
	switch p := &w.Push; {
	case p.Arcs != nil:
		w.tossAll(v.wanted, w.arcs.ids, p.Arcs, timed.ForArc.Attempt(v.round), 0)
	case p.Relay != nil:
		relays := w.tossNodes(p.Relay, timed.ForRelay.Attempt(v.round))
		for arc, u := range w.arcs.senders {
			v.wanted[arc] = relays[u]
		}
	case p.Fanout != nil:
		w.drawFanouts(v)
	}
}

func (w *word) drawLosses(v *volley, number int) {
	if w.allArrive() {
		return
	}
	arrives := v.copies[number].arrives
	w.tossAll(arrives, w.arcs.ids, w.Arrives, v.kind.ForLoss().Attempt(v.round), number)
	if !allAlways(w.Live) {
		for arc, receiver := range w.arcs.receivers {
			arrives[arc] &= w.live[receiver]
		}
	}
}

func (w *word) drawJitters(v *volley, number int) (longest timed.Micros) {
	jitters := v.copies[number].jitters
	for arc := range jitters {
		id := w.arcs.ids[arc]
		jitters[arc] = w.drawBlock(v.kind.ForJitter().Attempt(v.round), id, number/4)[number%4]
		longest = max(longest, w.toSpans(jitters[arc:arc+1], &w.Jitter, id))
	}
	return longest
}
