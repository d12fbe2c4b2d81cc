package lanes

import (
	"context"
	"slices"

	"github.com/hearsay-sim/hearsay/internal/timed"
	"github.com/hearsay-sim/hearsay/kernels"
)

// A word is the state of 32 trials. It is reused for all those of a job.
type word struct {
	*kernelSet
	*timed.Plan
	keyFormat
	job timed.Job
	// The parts that begin with rows are behind pointers, because an allocation of their own aligns those rows.
	constants *constants
	arcs      pushArcs
	// nodes lists every node, in order.
	nodes []uint32
	// reactive is set if what a node does, on seeing its copies, can change who else gets one and when.
	reactive bool

	*drawer
	// These are drawn for each node. A source is live and awake, and does not wait.
	sources, live, awake            []mask
	waits, periods, rescues, orders []row
	// nodeCoins is where tossNodes puts its result.
	nodeCoins []mask
	// longest bounds the time from a first copy to the last arrival that it causes.
	longest uint64

	// first has the key of each node's first copy.
	first []row
	// pushes has a volley for each round, and then one for a rescue. declining is that
	// of a protocol whose nodes decline the body, or nil. volleys has them all.
	pushes, volleys []*volley
	declining       *volley
	// toAll is set while every node that is reached has chosen all its arcs. Neither chosen nor open
	// is then kept, so a job that counts by node never sets it.
	toAll bool

	queue queue
	// candidates and lowered are scratch for lists of arcs.
	candidates, lowered []uint32
	*decider
	requests *requests
	*counter
}

// A volley is one turn of every node to send: a round, a rescue, or declining the body.
type volley struct {
	kind  timed.MessageKind
	round int
	// wanted has for each arc the lanes in which the rule chooses it. Spare has those in which it is the
	// pick that replaces a skipped one, and chosen those in which it is used.
	wanted, spare, chosen []mask
	// leaves has the keys with which each node enters its arcs.
	leaves []row
	copies []copyOnArcs
}

// A copyOnArcs is one of the copies that a volley sends on each arc.
type copyOnArcs struct {
	// arrives has the lanes in which it would reach a live node, and open those in which it is also sent.
	arrives, open []mask
	jitters       []row
}

func newWord(set *kernelSet, job timed.Job, hopBits int) *word {
	p, nodes := job.Plan, job.Plan.Network.Nodes()
	w := &word{kernelSet: set, Plan: p, job: job, keyFormat: newKeyFormat(hopBits, p.Deadline), nodes: upTo(nodes)}
	w.constants = new(constants)
	for lane := range wordTrials {
		w.constants.laneBits[lane], w.constants.never[lane] = 1<<lane, w.never
	}
	w.arcs = newPushArcs(p, &w.keyFormat)
	w.reactive = p.TTL > 0 || p.FloodHops > 1 || p.Transfer > 0 || p.Push.Rounds > 1 || w.countsCopies() ||
		p.Push.Fanout != nil && p.Push.Skip != timed.SkipNone || p.Push.Decline && p.Pull.Asks > 0

	w.sources, w.live, w.awake = make([]mask, nodes), make([]mask, nodes), make([]mask, nodes)
	w.first, w.waits = make([]row, nodes), make([]row, nodes)
	if p.Push.Rounds > 1 {
		w.periods = make([]row, nodes)
	}
	if w.findsSenders() {
		w.orders = make([]row, nodes)
	}
	w.addVolleys()
	w.candidates, w.lowered = make([]uint32, len(w.arcs.ids)+listPadding), make([]uint32, len(w.arcs.ids)+listPadding)
	w.queue = w.newQueue()
	w.drawer = newDrawer(job.Replica.Key)
	w.decider = w.newDecider()
	w.counter = &counter{tally: job.NewTally()}
	w.requests = newRequests(w)
	return w
}

// findsSenders reports whether it matters who sent a node's first copy: to skip it, or to know whether it was asked.
func (w *word) findsSenders() bool { return w.Push.Skip != timed.SkipNone || w.Pull.Asks > 0 }

func (w *word) countsCopies() bool { return w.Push.Cancel > 0 || w.Push.Rescue.Present() }

func (w *word) addVolleys() {
	for round := range w.Push.Rounds {
		w.pushes = append(w.pushes, w.newVolley(timed.Pushed, round, w.Push.Repeats))
	}
	if w.Push.Rescue.Present() {
		w.rescues = make([]row, len(w.nodes))
		w.pushes = append(w.pushes, w.newVolley(timed.Pushed, w.Push.Rounds, w.Push.Repeats))
	}
	w.volleys = slices.Clone(w.pushes)
	if w.Push.Decline {
		w.declining = w.newVolley(timed.Declining, 0, 1)
		w.volleys = append(w.volleys, w.declining)
	}
}

func (w *word) newVolley(kind timed.MessageKind, round, copies int) *volley {
	arcs := len(w.arcs.ids)
	v := &volley{kind: kind, round: round, wanted: filled(arcs, allLanes), chosen: make([]mask, arcs)}
	if w.Push.Mesh != nil {
		for arc, id := range w.arcs.ids {
			v.wanted[arc] = -oneIf(w.Push.Mesh[id])
		}
	}
	if w.Push.Fanout != nil && w.Push.Skip != timed.SkipNone {
		v.spare = make([]mask, arcs)
	}
	for range copies {
		c := copyOnArcs{arrives: filled(arcs, allLanes), open: make([]mask, arcs)}
		if w.Jitter.Random() {
			c.jitters = make([]row, arcs)
		}
		v.copies = append(v.copies, c)
	}
	return v
}

func (w *word) runAll(ctx context.Context) (*timed.Tally, error) {
	for done := 0; done < w.job.Trials; done += wordTrials {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		trials := min(wordTrials, w.job.Trials-done)
		w.draw(w.job.First+int64(done), trials)
		if err := w.settle(ctx); err != nil {
			return nil, err
		}
		if err := w.addToTally(trials); err != nil {
			return nil, err
		}
	}
	return w.finishTally(), nil
}

func (w *word) allArrive() bool { return allAlways(w.Arrives) && allAlways(w.Live) }

// openOf returns the lanes in which a copy crosses each arc, provided that its sender is reached.
func (w *word) openOf(c *copyOnArcs) []mask {
	if w.toAll {
		return c.arrives
	}
	return c.open
}

// crossing returns a copy's arcs, with their senders or their receivers as ends.
func (w *word) crossing(c *copyOnArcs, ends []uint32) crossing {
	return crossing{ends: ends, delays: w.arcs.delays, open: w.openOf(c), jitters: c.jitters, constants: w.constants}
}

// inTime returns the lanes whose keys are not never.
func (w *word) inTime(keys *row) mask { return mask(w.atMost(keys, -1, int(w.never-1))) }

// hopsBelow returns the lanes whose keys have fewer hops than some number.
func (w *word) hopsBelow(keys *row, hops int) mask {
	if hops == 0 {
		return 0
	}
	return mask(w.atMost(keys, int(w.hopMask), min(hops-1, int(w.hopMask))))
}

// passesOn returns the lanes in which a node has the message and passes it on. The most hops that
// a key holds act as a TTL, which ends any cycle of nodes that have the message only from each other.
func (w *word) passesOn(u uint32) mask {
	ttl := int(w.hopMask)
	if w.TTL > 0 {
		ttl = min(ttl, w.TTL)
	}
	return w.awake[u] & w.inTime(&w.first[u]) & w.hopsBelow(&w.first[u], ttl)
}

// allAlways reports whether a table has the one chance Always for every item.
func allAlways(chances timed.Table[kernels.Chance]) bool {
	return len(chances) == 1 && chances[0] >= kernels.Always
}
