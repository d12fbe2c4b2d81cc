package lanes

import (
	"math"
	"slices"

	"github.com/hearsay-sim/hearsay/internal/timed"
)

// A counter adds up the words of a job.
type counter struct {
	totals totals
	// bins and parts are scratch.
	bins  [32]row
	parts row

	tally *timed.Tally
	// received counts all bodies, first copies too.
	received uint64
	// byTime counts first keys by the upper half of their time as a float32, and byHop by their hops. That is in
	// several tables, as counting in one place twice in a row is slow. Entry 0 of each takes the keys that do not count.
	byTime [(127 + 31) << 7]uint64
	byHop  [4][1 << mostHopBits]uint64
}

// addToTally counts a settled word. After an error, the tally is of no use.
func (w *word) addToTally(trials int) error {
	w.addArrivals()
	nearDeadline := uint64(w.timeOf(slices.Max(w.totals.last[:])))+w.longest > uint64(w.horizon)
	if nearDeadline && w.horizon < w.Deadline || slices.Max(w.totals.hops[:]) == w.hopMask {
		return errKeysTooShort
	}
	if !w.reactive && (nearDeadline || w.findsSenders()) {
		w.decideAfterScans()
	}
	if nearDeadline {
		w.closeLateArcs()
	}
	w.addTrials(trials)
	if w.toAll {
		w.addFlood()
	} else {
		for _, u := range w.nodes {
			w.addSends(u)
		}
	}
	for u := range w.tally.Nodes {
		w.addNode(u)
	}
	if w.requests != nil {
		return w.requests.addToTally(nearDeadline)
	}
	return nil
}

func (w *word) addArrivals() {
	w.totals = totals{}
	for keys := range slices.Chunk(w.first, len(w.bins)) {
		w.summarise(&w.totals, w.bins[:], keys, int(w.hopMask), int(w.never))
		w.tally.ArrivalSum.Add(sumOf(&w.totals.sum) >> (w.hopBits - fewestHopBits))
		w.addBins(w.bins[:len(keys)])
	}
}

func (c *counter) addBins(rows []row) {
	const hops = 1 << mostHopBits
	for i := range rows {
		bins := &rows[i]
		for lane := 0; lane <= wordTrials-4; lane += 4 {
			b0, b1, b2, b3 := bins[lane], bins[lane+1], bins[lane+2], bins[lane+3]
			c.byTime[b0>>16]++
			c.byTime[b1>>16]++
			c.byTime[b2>>16]++
			c.byTime[b3>>16]++
			c.byHop[0][b0%hops]++
			c.byHop[1][b1%hops]++
			c.byHop[2][b2%hops]++
			c.byHop[3][b3%hops]++
		}
	}
}

func (w *word) addTrials(trials int) {
	live := &w.parts
	if allAlways(w.Live) {
		fill(live[:], uint32(len(w.nodes)))
	} else {
		*live = row{}
		w.count(live, w.live, w.constants)
	}
	for lane := range trials {
		w.tally.AddTrial(w.Plan, int(w.totals.reached[lane]), int(live[lane]), int(w.totals.hops[lane]), w.timeOf(w.totals.last[lane]))
	}
	var sources uint64
	for _, lanes := range w.sources {
		sources += countOf(lanes)
	}
	w.tally.Reached.Add(0, sources)
}

func (w *word) addNode(u int) {
	reached := w.inTime(&w.first[u])
	node := &w.tally.Nodes[u]
	node.Live += countOf(w.live[u])
	node.Missed += countOf(w.live[u] &^ reached)
	node.Arrived += countOf(reached &^ w.sources[u])
	for lane := range lanesOf(reached) {
		node.ArrivalSum.Add(uint64(w.timeOf(w.first[u][lane])))
	}
}

// finishTally moves the counter's own tables into the tally.
func (w *word) finishTally() *timed.Tally {
	w.tally.Duplicates = w.received
	for bin, count := range &w.byTime {
		if bin > 0 && count > 0 {
			key := uint32(math.Float32frombits(uint32(bin) << 16))
			w.tally.Arrivals.Add(timed.TimeBin(w.timeOf(key)), count)
			w.tally.Duplicates -= count
		}
	}
	for i := range w.byHop {
		for hop, count := range &w.byHop[i] {
			if hop > 0 && count > 0 {
				w.tally.Reached.Add(hop, count)
			}
		}
	}
	return w.tally
}
