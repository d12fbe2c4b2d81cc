package timed

import (
	"sync"

	"github.com/hearsay-sim/hearsay/kernels"
)

// A Plan is a setting compiled for one network: integers only, with no trace of the protocol.
// It never changes, and is safe for concurrent use.
type Plan struct {
	Network *Network
	// Deadline is the last instant of a trial.
	Deadline Micros
	// Sources and Quorum are as in a kernels.Plan.
	Sources int
	Quorum  uint64

	// Live and Awake are the chances that a node other than a source is up, and is not silent.
	Live, Awake Table[kernels.Chance]
	// Arrives is each arc's chance of not losing a message.
	Arrives Table[kernels.Chance]
	// Delay is random only on a complete network. On others it has been drawn. See DelayOf.
	Delay, Jitter Distribution
	// Transfer is what one body takes on the uplink, in units of 2^-16 microseconds.
	Transfer uint64

	// Wait lasts from a node's first copy until it is ready to push and to announce.
	Wait Distribution
	// A node that is reached at hop TTL, unless that is 0, is as a silent one: it only ever asks.
	TTL int
	// A node that is reached before hop FloodHops pushes to all whom it does not skip.
	FloodHops int

	Push     Push
	Announce Announce
	Pull     Pull

	laidOut sync.Once
	layout  any
}

// Layout returns what build returned the first time. It lets a GPU's form of the plan live as long as the plan does.
func (p *Plan) Layout(build func() any) any {
	p.laidOut.Do(func() { p.layout = build() })
	return p.layout
}

// A Table has a value for each node or each arc, or one for all alike. The zero value is absent.
type Table[T any] []T

func forAll[T any](value T) Table[T] { return Table[T]{value} }

// At returns an item's value.
func (t Table[T]) At(item uint64) T {
	if len(t) == 1 {
		return t[0]
	}
	return t[item]
}

// A Clock says when a node's rounds are.
type Clock int

// The clocks. With ticks, a node's first round is at the first tick at which it is ready.
const (
	// WhenReady has the first round as soon as the node is ready.
	WhenReady Clock = iota
	// OwnTicks have a uniform phase for each node and trial.
	OwnTicks
	// SharedTicks start at 0, and number the rounds of all nodes. Latency then counts those rounds.
	SharedTicks
)

// Skipped says whom a node leaves out.
type Skipped int

// SkipKnown takes in every neighbour whose body or announcement has arrived.
const (
	SkipNone Skipped = iota
	SkipSender
	SkipKnown
)

// Push says how a node sends the body unasked.
type Push struct {
	Clock  Clock
	Period Distribution
	Rounds int
	// Repeats is how many copies of each body go out.
	Repeats int

	// In each round a node sends by one of these, or to all if none is present.

	// Mesh marks the arcs to use.
	Mesh []bool
	// Relay is a node's chance of using all, and Arcs each arc's own.
	Relay, Arcs Table[kernels.Chance]
	// Fanout is the mean number that a node picks, in units of 2^-32.
	Fanout Table[kernels.Chance]

	Skip Skipped
	// SkipSources leaves out the message's authors too.
	SkipSources bool
	// SkipAfterChoosing drops picks, where otherwise the picks are among those left.
	SkipAfterChoosing bool
	// Decline has a node tell its mesh, but for its sender, as soon as it has a copy. They then skip it.
	Decline bool

	// A node stops for any of these that is not 0.

	// Cancel is how many further copies it may get.
	Cancel int
	// Budget is how many neighbours it sends to in all.
	Budget int
	// Useless is how many rounds in a row may bring the body to no live node that lacked it at their start.
	Useless int
	// Stop is its chance of stopping after each round.
	Stop kernels.Chance
	// UntilAll stops every node once all live ones have the message.
	UntilAll bool

	// Rescue, if present, lasts from the last round of a node that never chose anybody
	// until it sends to all, unless it has a second copy by then.
	Rescue Distribution
}

// MeshDegree returns how many of the arcs that leave u are in the mesh.
func (p *Push) MeshDegree(n *Network, u uint32) (degree int) {
	for _, inMesh := range p.Mesh[n.Graph.Offsets[u]:n.Graph.Offsets[u+1]] {
		if inMesh {
			degree++
		}
	}
	return degree
}

// Announce says how a node offers the body. It has one of two forms, or neither.
type Announce struct {
	// At each of its first Windows heartbeats once it is ready, a node picks Peers outside
	// the mesh. Each that lacks the message fetches it at once, from every announcer.
	Windows   int
	Heartbeat Micros
	Peers     Table[uint32]

	// With ToTheRest, a node announces as it pushes, to all whom it neither chose nor skips. One that lacks
	// the message FetchWait after the first announcement fetches it from one announcer, and after each Patience from another.
	ToTheRest           bool
	FetchWait, Patience Micros
}

// Pull says how a node that lacks the message asks for it, at each tick, of Asks neighbours. One answers if it
// has the message when the request arrives; with SharedTicks, if it had it at the tick.
type Pull struct {
	Asks   int
	Clock  Clock
	Period Distribution
	Rounds int
}

// DelayOf returns a link's one-way time, which is above 0.
func (p *Plan) DelayOf(link Link) Micros { return p.Network.drawDelay(&p.Delay, link) }

// drawDelay gives both arcs of a pair of nodes the same uniform.
func (n *Network) drawDelay(delay *Distribution, link Link) Micros {
	var uniform uint32
	if delay.Random() {
		uniform = kernels.Philox([4]uint32{min(link.From, link.To), max(link.From, link.To), uint32(forDelay), 0}, n.linkKey)[0]
	}
	return max(delay.At(link.Arc, uniform), 1)
}

// TransferOf returns what bodies take that share an uplink.
func (p *Plan) TransferOf(bodies int) Micros {
	if p.Transfer > 0 && uint64(bodies) > uint64(MaxTime)<<16/p.Transfer {
		return MaxTime
	}
	return Micros((uint64(bodies)*p.Transfer + 1<<15) >> 16)
}

// Succeeds reports whether a trial that reached some of its live nodes meets the quorum.
func (p *Plan) Succeeds(reached, live int) bool {
	hops := kernels.Plan{Quorum: p.Quorum}
	return hops.Succeeds(reached, live)
}

// NextTick returns the first from a time on, of those a period apart that have a phase below it.
func NextTick(from, phase, period Micros) Micros {
	return from + (phase+period-from%period)%period
}
