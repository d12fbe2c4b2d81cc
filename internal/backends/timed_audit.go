package backends

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"

	"github.com/hearsay-sim/hearsay/internal/timed"
	"github.com/hearsay-sim/hearsay/kernels"
)

// auditTimed describes a way in which a timed tally does not add up, or returns "".
func auditTimed(job *timed.Job, tally **timed.Tally) string {
	t, like := *tally, hopsLike(*job)
	if fault := cmp.Or(auditTimedCounts(&like, t), auditTimes(t), auditTimedNodes(t)); fault != "" {
		return fault
	}
	outcomes := kernels.Summary{ByCoverage: t.ByCoverage}
	outcomes.Failures, outcomes.Missed = t.Failures, t.Live-t.Reached.Total()
	return cmp.Or(auditFailures(&like, &outcomes), auditCoverage(&like, &outcomes))
}

func auditTimedCounts(job *kernels.Job, t *timed.Tally) string {
	trials, reached, firstCopies := uint64(job.Trials), t.Reached.Total(), t.Arrivals.Total()
	sources := trials * uint64(job.Plan.Sources)
	fewestLive, mostLive := liveRange(job.Plan)
	var hops uint64
	for hop, count := range t.LastHop {
		hops += count * uint64(hop)
	}
	switch {
	case t.LastHop.Total() != trials || t.Lasts.Total() != trials:
		return fmt.Sprintf("%d trials ended by hop and %d by time, not %d", t.LastHop.Total(), t.Lasts.Total(), trials)
	case reached != sources+firstCopies || t.Reached[0] != sources || len(t.Reached) != len(t.LastHop):
		return "the nodes reached by hop and by time do not add up"
	case t.Live < max(reached, trials*fewestLive) || t.Live > trials*mostLive:
		return "the nodes reached, missed and crashed do not add up"
	case t.CompleteHops > hops || t.Failures == 0 && t.CompleteHops != hops:
		return "the complete trials' hops do not fit the trials' last hops"
	case firstCopies > t.Bodies || t.Duplicates > t.Bodies-firstCopies:
		return "more bodies were received than were sent"
	case t.Requested > min(firstCopies, t.Control) || t.Forwarders > min(reached, t.Bodies):
		return "the requests and the forwarders do not fit the messages"
	}
	return ""
}

// auditTimes holds the sums of times against their histograms.
func auditTimes(t *timed.Tally) string {
	if !sumFits(t.ArrivalSum, t.Arrivals) || !sumFits(t.LastSum, t.Lasts) || len(t.Lasts) != max(len(t.Arrivals), 1) {
		return "the sums of times do not fit the counts by time"
	}
	return ""
}

func sumFits(sum timed.Wide, bins timed.Histogram) bool {
	var least, most timed.Wide
	addProduct := func(to *timed.Wide, count uint64, time timed.Micros) {
		high, low := bits.Mul64(count, uint64(time))
		to[0] += high
		to.Add(low)
	}
	for bin, count := range bins {
		if count > 0 {
			first, last := timed.BinRange(bin)
			addProduct(&least, count, first)
			addProduct(&most, count, last)
		}
	}
	return slices.Compare(least[:], sum[:]) <= 0 && slices.Compare(sum[:], most[:]) <= 0
}

// auditTimedNodes holds the counts by node against the totals, which the kernels make apart.
func auditTimedNodes(t *timed.Tally) string {
	if t.Nodes == nil {
		return ""
	}
	var sum timed.NodeTally
	for _, n := range t.Nodes {
		sum.Live += n.Live
		sum.Missed += n.Missed
		sum.Arrived += n.Arrived
		sum.ArrivalSum[0] += n.ArrivalSum[0]
		sum.ArrivalSum.Add(n.ArrivalSum[1])
		sum.Sent += n.Sent
		sum.Received += n.Received
	}
	firstCopies := t.Arrivals.Total()
	want := timed.NodeTally{
		Live: t.Live, Missed: t.Live - t.Reached.Total(), Arrived: firstCopies,
		ArrivalSum: t.ArrivalSum, Sent: t.Bodies, Received: firstCopies + t.Duplicates,
	}
	if sum != want {
		return "the counts by node and their totals disagree"
	}
	return ""
}
