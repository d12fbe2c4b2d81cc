package launch

import (
	"math"
	"slices"

	"github.com/hearsay-sim/hearsay/internal/timed"
)

// This file works out how wide the windows of kernels/cuda/timed/windows.cuh may be.

// findLookaheads finds the least time that each node's messages take, and keeps
// only the least of all unless the rest would make the windows much wider.
func (t *planTables) findLookaheads() {
	byNode, jitter := slices.Repeat([]uint32{t.widestWindow()}, t.seats), t.Jitter.Least()
	for u, delay := range t.leastDelays {
		byNode[u] = min(byNode[u], delay+jitter)
	}
	t.lookahead = slices.Min(byNode)
	const worthATable = 4
	wider := 0
	for _, least := range byNode[:t.nodeCount] {
		t.meanLookahead += float64(least) / float64(t.nodeCount)
		if least/worthATable >= t.lookahead {
			wider++
		}
	}
	if 2*wider >= t.nodeCount {
		t.lookaheads = byNode
	}
}

// widestWindow keeps a node to a few rounds in a window, so that neither the outbox nor a launch gets long.
func (t *planTables) widestWindow() timed.Micros {
	const mostTurns = 4
	widest := uint64(timed.MaxTime)
	if t.Push.Useless > 0 {
		// Whether a round was useless is known only in the next window.
		widest = uint64(t.Push.Period.Least())
	}
	if t.Push.Rounds > mostTurns {
		widest = min(widest, mostTurns*uint64(shortestMedian(&t.Push.Period)))
	}
	if t.Pull.Asks > 0 {
		widest = min(widest, mostTurns*uint64(shortestMedian(&t.Pull.Period)))
	}
	if t.Announce.Windows > mostTurns {
		widest = min(widest, mostTurns*uint64(t.Announce.Heartbeat))
	}
	return timed.Micros(max(widest, 1))
}

// shortestMedian returns the least of the nodes' middling times.
func shortestMedian(d *timed.Distribution) timed.Micros {
	least := median(d, 0)
	for v := 1; v*d.Width < len(d.Numbers); v++ {
		least = min(least, median(d, v))
	}
	return least
}

// median returns 0 for a time that is absent, or that is by arc on a graph without arcs.
func median(d *timed.Distribution, item int) timed.Micros {
	if len(d.Numbers) == 0 {
		return 0
	}
	const middle = 1<<31 - 1 // of a range, and of a Curve too
	return d.At(uint64(item), middle)
}

// typicalHop returns about how long a node takes to pass the message on.
func (t *planTables) typicalHop() timed.Micros {
	hop := t.meanDelay + median(&t.Jitter, 0) + median(&t.Wait, 0)
	if t.Push.Clock != timed.WhenReady {
		hop += median(&t.Push.Period, 0)
	}
	return min(hop, timed.MaxTime)
}

// TimedWindows guesses how many windows a trial has. Each costs a look at every node.
func TimedWindows(plan *timed.Plan) float64 {
	t := tablesOf(plan)
	nodes := float64(t.nodeCount)
	duration := min(float64(t.depth)*float64(t.typicalHop()), float64(t.Deadline))
	width := float64(t.lookahead)
	if t.lookaheads != nil {
		// A window ends about when one of the nodes within it could have reached another.
		width = max(width, min(t.meanLookahead, math.Sqrt(2*t.meanLookahead*duration/nodes)))
	}
	// Where no time is random or local, all that happens falls on a few instants of each hop.
	if t.Push.Clock != timed.OwnTicks && len(t.Delay.Numbers) == 1 && len(t.Wait.Numbers) <= 1 && !t.Wait.Random() && !t.Jitter.Random() {
		width = max(width, float64(t.typicalHop())/2)
	}
	// A node is due for its first copy and for its push.
	return min(duration/width, 2*nodes)
}
