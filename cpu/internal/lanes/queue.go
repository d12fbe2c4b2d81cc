package lanes

import "math"

// A queue holds the nodes that need another look, in about the order in which the message reaches them.
// That order only saves work: any other would end with the same rows.
type queue struct {
	// steps has for each arc how much later its receiver is due than its sender, from 1 to less than the buckets.
	steps   []uint8
	buckets [queueBuckets][]uint32
	// due has the step at which each node is due, or notDue. A bucket's other entries are stale.
	due     []uint32
	step    uint32
	entries int
}

const (
	queueBuckets = 64
	notDue       = math.MaxUint32
)

func (w *word) newQueue() queue {
	const stepsOfAMeanHop, middle = 20, 1 << 31
	q := queue{steps: make([]uint8, len(w.arcs.ids)), due: filled(len(w.nodes), uint32(notDue))}
	// The middle of the uniforms is the upper tail of some shapes, so this takes both quartiles.
	wait := (float64(w.Wait.At(0, middle/2)) + float64(w.Wait.At(0, middle+middle/2))) / 2
	var sum float64
	for _, delay := range w.arcs.delays {
		sum += float64(w.timeOf(delay))
	}
	stepsInAMicro := stepsOfAMeanHop / (sum/float64(len(q.steps)) + wait)
	for arc, delay := range w.arcs.delays {
		q.steps[arc] = uint8(min(1+int((float64(w.timeOf(delay))+wait)*stepsInAMicro), queueBuckets-1))
	}
	return q
}

// add makes a node due some steps from now, unless it is sooner.
func (q *queue) add(v uint32, steps uint8) {
	if due := q.step + uint32(steps); due < q.due[v] {
		q.due[v] = due
		q.buckets[due%queueBuckets] = append(q.buckets[due%queueBuckets], v)
		q.entries++
	}
}

// take advances one step, and returns the nodes that are then due, each once. The slice is valid until the next step.
func (q *queue) take() []uint32 {
	q.step++
	bucket := &q.buckets[q.step%queueBuckets]
	nodes, kept := *bucket, uint32(0)
	for _, v := range nodes {
		fresh := oneIf(q.due[v] == q.step)
		nodes[kept] = v
		q.due[v] |= -fresh
		kept += fresh
	}
	q.entries -= len(nodes)
	*bucket = nodes[:0]
	return nodes[:kept]
}
