package rare

// A nodeSet is a set of numbers below the count of nodes, which takes no time to clear.
type nodeSet struct {
	addedIn []uint64
	round   uint64
}

func newNodeSet(nodes int) nodeSet { return nodeSet{addedIn: make([]uint64, nodes), round: 1} }

func (s *nodeSet) clear()            { s.round++ }
func (s *nodeSet) has(v uint32) bool { return s.addedIn[v] == s.round }

func (s *nodeSet) add(v uint32) (isNew bool) {
	isNew = !s.has(v)
	s.addedIn[v] = s.round
	return isNew
}
