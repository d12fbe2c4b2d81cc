package rare

// A piece is a set of unreached nodes, with what is known of the arcs that lead into it from reached ones.
// Nothing is kept of what lies past the current strength: the clocks have no memory, so it can be drawn again.
type piece struct {
	// nodes may also list some that have been reached since. left counts the others, and key names their set.
	nodes []uint32
	left  int
	key   uint64
	// unheard is the sum over those of isolation.weights times isolation.unheard.
	unheard float64

	senders []sender
	arcs    []crossing

	// whole says that no node outside the piece is unreached.
	whole             bool
	leftWhenSeparated int
	// untilSplit is the hazard that may pass before the piece is split.
	untilSplit float64
}

// A sender is a reached node with arcs into a piece.
type sender struct {
	node uint32
	// open says that its gate is. Until then, nothing is known of its picks or its arcs.
	open  bool
	picks int
	// Its arcs in the piece's list run from first to before end.
	first, end int
	// These were last drawn: the strength at which the gate opens, and what the points of its picks
	// follow from. Those points lie below the mean pool at which they were drawn.
	gateAt, drawnAtPool float64
	pickSeed            uint64
}

// A crossing is an arc into a piece.
type crossing struct {
	// to is its receiver. On a large graph, to look that up would miss the cache.
	arc, to uint32
	// tried says that the sender has chosen the arc, and that it has failed so far.
	tried bool
	// These were last drawn: the size of the pool from which it is picked, and the strength at which the message gets through.
	pickedFrom int32
	passAt     float64
}

// never is the strength of what does not happen by 1.
const never = 2.0

func (p *piece) arcsOf(s *sender) []crossing { return p.arcs[s.first:s.end] }

// include adds an unreached node to a piece.
func (f *follower) include(p *piece, v uint32) {
	p.nodes = append(p.nodes, v)
	p.left++
	p.key += keyOf(v)
	p.unheard += f.weights[v] * f.unheard[v]
}

// addCrossing adds an arc to a piece. Those of one sender must come together.
func (p *piece) addCrossing(from sender, c crossing) {
	if len(p.senders) == 0 || p.senders[len(p.senders)-1].node != from.node {
		from.first = len(p.arcs)
		p.senders = append(p.senders, from)
	}
	p.arcs = append(p.arcs, c)
	p.senders[len(p.senders)-1].end = len(p.arcs)
}

// clone leaves the copy room to grow.
func (f *follower) clone(p *piece) *piece {
	twin := &f.space.pieces.take(1)[:1][0]
	*twin = *p
	twin.senders = append(f.space.senders.take(2*len(p.senders)), p.senders...)
	twin.arcs = append(f.space.arcs.take(2*len(p.arcs)), p.arcs...)
	return twin
}
