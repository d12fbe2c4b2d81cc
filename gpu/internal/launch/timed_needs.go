package launch

import (
	"github.com/hearsay-sim/hearsay/internal/timed"
	"github.com/hearsay-sim/hearsay/kernels"
)

// needs is what only running a plan's trials can tell for sure.
type needs struct {
	room
	// general says that the simple kernel cannot run them.
	general bool
}

// firstNeeds is enough for most plans.
func (t *planTables) firstNeeds() needs {
	const spare, mostCopies, hopsPerLevel = 64, 32, 4
	push, messagesEach := &t.Push, 16
	if t.Announce.ToTheRest || push.Mesh == nil && push.Fanout == nil { // a node may use all its arcs at once
		messagesEach = 128
	}
	n := needs{general: !t.isSimple()}
	n.outbox = uint32(min(2*t.arcs, messagesEach*t.nodeCount) + spare)
	n.levels = uint32(hopsPerLevel*t.depth + 2*spare)
	n.copies = min(t.copiesHeeded(), mostCopies)
	if t.requests() {
		n.flights = uint32(2*t.nodeCount + spare)
	}
	if t.requests() && t.Transfer > 0 {
		n.bursts = uint32(min(push.Rounds+1, 4))
	}
	return n
}

// copiesHeeded returns how many after its first a node minds the times of.
func (t *planTables) copiesHeeded() uint32 {
	return max(uint32(t.Push.Cancel), oneIf(t.Push.Rescue.Present()))
}

func (t *planTables) isSimple() bool {
	push := &t.Push
	once := push.Clock == timed.WhenReady && push.Rounds == 1 && push.Repeats == 1 && t.Transfer == 0
	return once && push.Mesh == nil && push.Fanout == nil && push.Skip == timed.SkipNone && !t.HeedsDuplicates() && !t.requests()
}

func certain(table timed.Table[kernels.Chance]) bool {
	return len(table) == 1 && table[0] == kernels.Always
}

func (t *planTables) arcsHaveCoins() bool { return t.Push.Arcs != nil || !certain(t.Arrives) }

// requests reports whether a node ever asks for the body.
func (t *planTables) requests() bool {
	return t.Pull.Asks > 0 || t.Announce.Windows > 0 || t.Announce.ToTheRest
}

func (t *planTables) needs() needs {
	t.lock.Lock()
	defer t.lock.Unlock()
	return t.learnt
}

// learn takes what a job's trials ran short of, and reports whether there was anything.
func (t *planTables) learn(sums *timedSums) bool {
	t.lock.Lock()
	defer t.lock.Unlock()
	// A trial that runs short goes astray, so what it asks for is only a hint.
	grow := func(have *uint32, wanted uint32) { *have = max(*have, uint32(min(2*uint64(wanted), maxWords))) }
	n, wanted := &t.learnt, sums.wanted
	grow(&n.outbox, wanted.outbox)
	grow(&n.flights, wanted.flights)
	grow(&n.copies, wanted.copies)
	grow(&n.bursts, wanted.bursts)
	grow(&n.levels, wanted.levels)
	n.copies = min(n.copies, t.copiesHeeded())
	n.general = n.general || sums.keysTooShort != 0
	return wanted != room{} || sums.keysTooShort != 0
}
