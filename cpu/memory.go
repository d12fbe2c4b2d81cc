package cpu

import (
	"fmt"

	"github.com/hearsay-sim/hearsay/kernels"
)

const (
	// listBytes is what a worker's lists and flags take for each node.
	listBytes = 17
	// workerWords covers the scratch space that newWorker makes.
	workerWords = 4096
	// cohortBytes bounds what a thread spends on sharing draws between jobs.
	cohortBytes = 256 << 20
)

// Footprint bounds the bytes that the back end needs for a graph: shared once,
// and at least thread for each running thread, with words of the given lanes.
// masksArcs is true for fanouts, and where each arc has a coin of its own. Each arc of
// a directed graph counts as an edge, and its second rows take 16 more shared bytes a
// node. Trials with several sources add SourceFootprint.
func Footprint(nodes, edges int64, lanes int, masksArcs bool) (shared, thread int64) {
	arcs, padded := 2*edges, 2*edges+3*nodes
	shared = 4*padded + 8*arcs + 20*nodes
	// Five words of state, and F for two stages, with high planes on few nodes.
	words := 5*nodes + 2*(lowPlanes*nodes+arcs/16)
	if masksArcs {
		shared += 4 * arcs
		// The lanes received and those that relay, masks, coins, scratch space, and one node's lists.
		degree := min(nodes, edges)
		words += 2*nodes + 1 + padded
		words += int64(mostTies(int(arcs)) + 2*queueWords(int(degree)))
		words += int64(fanoutScratchWords(int(degree))) + 32*min(degree, maxPairedPicks)
	} else {
		words += 2*nodes + 1 // the lanes that relay, and those received
	}
	return shared, (words+1+workerWords)*int64(lanes/8) + (listBytes+1)*nodes
}

// SourceFootprint bounds the bytes that a thread needs beyond Footprint or
// CompleteFootprint, if each trial has several sources.
func SourceFootprint(nodes, sources int64, lanes int) int64 {
	if sources <= 1 {
		return 0
	}
	// A list as drawn and one as packed, which grow by doubling.
	return 4 * min(nodes, sources*int64(lanes)) * int64(4+lanes/8)
}

// A choice says how to run the first few jobs of a list.
type choice struct {
	kernels *kernelSet
	needs   features
	jobs    int
	bytes   int64
}

// fit chooses the widest vectors that let every thread run. Failing that it
// takes the narrowest on fewer threads, and only then plain Go, which is slow.
func (b *Backend) fit(jobs []kernels.Job) (choice, error) {
	share := b.workers.budget / int64(b.threads)
	var least choice
	for i, v := range b.variants {
		limit := share
		if i >= len(b.variants)-2 {
			limit = b.workers.budget
		}
		least = b.leastFor(jobs[0].Plan, v.kernels)
		if least.bytes <= limit {
			return b.spendSpare(least, jobs, share), nil
		}
	}
	g := jobs[0].Plan.Network.Graph
	return choice{}, fmt.Errorf("a graph of %d nodes and %d edges needs %d MB for its trials, and %d MB is left: raise Options.Memory or use a smaller graph",
		g.Nodes(), g.Edges(), least.bytes/1e6+1, b.workers.budget/1e6)
}

// leastFor returns the choice that runs one job in the least memory.
func (b *Backend) leastFor(plan *kernels.Plan, set *kernelSet) choice {
	c := choice{kernels: set, needs: featuresOf(plan), jobs: 1}
	c.needs.coinPath = b.coinPath
	if b.lists(plan, set.lanes) {
		c.needs.pushes, c.needs.lists = true, true
		c.needs.listedPicks = mostListed(plan)
	}
	return c.sized(layoutOf(plan.Network))
}

// spendSpare uses what is left of a thread's share to keep picks, or to run more jobs at once.
func (b *Backend) spendSpare(least choice, jobs []kernels.Job, share int64) choice {
	l, c := layoutOf(jobs[0].Plan.Network), least
	if c.needs.lists {
		spare := max(0, min(share-c.bytes, keptListBytes))
		c.needs.keptNodes = min(l.nodes, int(spare)/(4*c.kernels.lanes*c.needs.listedPicks+1))
		if 4*c.needs.keptNodes < l.nodes {
			return least // so few would save little
		}
		return c.sized(l)
	}
	for c.jobs = b.cohortSize(jobs, c.kernels.lanes); c.jobs > 1; c.jobs-- {
		c = c.sized(l)
		if c.bytes <= min(share, cohortBytes) {
			return c
		}
	}
	return least
}

// sized returns the choice with its bytes worked out.
func (c choice) sized(l *layout) choice {
	words := arenaWords(l, c.needs, c.jobs) + workerWords
	if c.needs.fanouts {
		words += fanoutScratchWords(l.maxDegree())
	}
	c.bytes = int64(words)*int64(c.kernels.lanes/8) + int64((listBytes+c.jobs)*l.nodes+c.needs.keptNodes)
	c.bytes += SourceFootprint(int64(l.nodes), int64(c.needs.sources), c.kernels.lanes)
	return c
}
