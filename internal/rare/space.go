package rare

// A stack lends lists. A copy of it, when put back, takes back all that has been lent since.
type stack[T any] struct{ free []T }

// take returns an empty list with some capacity.
func (s *stack[T]) take(capacity int) []T {
	if capacity > len(s.free) {
		return make([]T, 0, capacity)
	}
	list := s.free[:0:capacity]
	s.free = s.free[capacity:]
	return list
}

// pieceSpace spares small pieces an allocation each.
type pieceSpace struct {
	pieces  stack[piece]
	nodes   stack[uint32]
	senders stack[sender]
	arcs    stack[crossing]
}

func newPieceSpace() pieceSpace {
	const nodes, arcs = 256, 2048
	return pieceSpace{
		stack[piece]{make([]piece, nodes)}, stack[uint32]{make([]uint32, nodes)},
		stack[sender]{make([]sender, arcs)}, stack[crossing]{make([]crossing, arcs)},
	}
}

// emptyPiece returns one with room for so many nodes and arcs.
func (s *pieceSpace) emptyPiece(nodes, arcs int) piece {
	return piece{nodes: s.nodes.take(nodes), senders: s.senders.take(arcs), arcs: s.arcs.take(arcs)}
}
