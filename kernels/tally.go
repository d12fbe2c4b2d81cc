package kernels

import (
	"fmt"
	"slices"
)

// A Tally is what a back end counts in one job.
type Tally struct {
	// Complete counts the trials that met the quorum, and CompleteHops
	// sums their latencies.
	Complete, CompleteHops uint64
	// LastHop[h] counts the trials whose last node was reached at hop h.
	// Reached[h] counts the nodes first reached at hop h; the sources are hop 0.
	// Both end at the last hop that reached a node.
	LastHop, Reached []uint64
	// ByCoverage counts the trials in each CoverageBin, if the job asks for that.
	ByCoverage []uint64
	// MissedBy lists for each group of the job's trials, if it asks for that, the live nodes that some of them missed, in ascending order.
	MissedBy [][]Miss

	// The rest count trials for each node of the network. NewTally leaves nil
	// those that the plan rules out.

	// Missed counts those in which the node was live and never reached.
	Missed []uint32
	// Down counts those in which it had crashed.
	Down []uint32
	// Flooded counts those in which it was reached at a hop from 1 to
	// FloodHops-1 other than hop TTL, and so sent to all unless silent.
	Flooded []uint32
	// Expired counts those in which it was reached at hop TTL, too late to send.
	Expired []uint32
	// Sourced counts those in which it was a source, if trials have several.
	Sourced []uint32
}

// A Miss is a node, with a bit for each trial of a group that missed it.
type Miss struct{ Node, Lanes uint32 }

// NewTally returns an empty tally for a job under the plan.
func NewTally(plan *Plan) *Tally {
	perNode := func(needed bool) []uint32 {
		if !needed {
			return nil
		}
		return make([]uint32, plan.Network.Graph.Nodes())
	}
	return &Tally{
		Missed:  perNode(true),
		Down:    perNode(plan.Live < Always),
		Flooded: perNode(plan.FloodHops > 1),
		Expired: perNode(plan.TTL > 0),
		Sourced: perNode(plan.Sources > 1),
	}
}

// NewTally returns an empty tally with all that the job asks for.
func (j Job) NewTally() *Tally {
	t := NewTally(j.Plan)
	if j.ByCoverage {
		t.ByCoverage = make([]uint64, CoverageBins)
	}
	if j.ListMissed {
		t.MissedBy = [][]Miss{}
	}
	return t
}

// CoverageBins is how many there are: twenty of 5% each, and a last for the trials that reach all.
const CoverageBins = 21

// CoverageBin returns that of a trial which reached some of its live nodes, sources included.
func CoverageBin(reached, live int) int {
	return int((CoverageBins - 1) * int64(reached) / int64(live))
}

// AddHop adds the nodes reached and the trials that ended at a hop.
func (t *Tally) AddHop(hop int, reached, ended uint64) {
	if reached == 0 && ended == 0 {
		return
	}
	if t.Reached == nil {
		const usualHops = 16
		t.Reached, t.LastHop = make([]uint64, 0, usualHops), make([]uint64, 0, usualHops)
	}
	for len(t.Reached) <= hop {
		t.Reached, t.LastHop = append(t.Reached, 0), append(t.LastHop, 0)
	}
	t.Reached[hop] += reached
	t.LastHop[hop] += ended
}

// Diff describes the first difference from want, or returns "" if there is none.
func (t *Tally) Diff(want *Tally) string {
	for _, diff := range []string{
		diffCounts("complete trials and their hops", []uint64{t.Complete, t.CompleteHops}, []uint64{want.Complete, want.CompleteHops}),
		diffCounts("trials by last hop", t.LastHop, want.LastHop),
		diffCounts("nodes reached by hop", t.Reached, want.Reached),
		diffCounts("trials by coverage", t.ByCoverage, want.ByCoverage),
		diffCounts("starts by node", t.Sourced, want.Sourced),
		diffCounts("misses by node", t.Missed, want.Missed),
		diffCounts("crashes by node", t.Down, want.Down),
		diffCounts("floods by node", t.Flooded, want.Flooded),
		diffCounts("expiries by node", t.Expired, want.Expired),
	} {
		if diff != "" {
			return diff
		}
	}
	if !slices.EqualFunc(t.MissedBy, want.MissedBy, slices.Equal) {
		return "the lists of the nodes that each trial missed differ"
	}
	return ""
}

func diffCounts[T uint32 | uint64](what string, got, want []T) string {
	if slices.Equal(got, want) {
		return ""
	}
	for i := range min(len(got), len(want)) {
		if got[i] != want[i] {
			return fmt.Sprintf("%s: entry %d is %d, want %d", what, i, got[i], want[i])
		}
	}
	return fmt.Sprintf("%s: %d entries, want %d", what, len(got), len(want))
}
