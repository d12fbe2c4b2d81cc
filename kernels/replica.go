package kernels

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"sort"
)

// MaxTrials is the most trials in a replica; its groups are numbered in 32 bits.
const MaxTrials = 100_000_000_000

// AnySource makes every node equally likely to be the source.
const AnySource = -1

// A Replica is a numbered set of trials on one network: their key and sources.
// Replicas of different index are independent. It is safe for concurrent use.
//
// With AnySource, every node is the source of Trials/nodes trials, and a uniform
// sample of distinct nodes has one more each. Trials are in order of source, so
// that those in one word spread together. A part of a replica is therefore not
// a fair sample: only the whole is.
type Replica struct {
	Network *Network
	Key     Key
	Trials  int64

	source  int // AnySource, or a node of the network
	extra   []uint32
	further []uint32 // see WithSources
}

// NewReplica takes the source as a node of the graph given to NewNetwork.
func NewReplica(network *Network, seed, index uint64, trials int64, source int) (*Replica, error) {
	nodes := network.Graph.Nodes()
	if trials < 1 || trials > MaxTrials {
		return nil, fmt.Errorf("Options.Trials %d: give a whole number from 1 to %d", trials, int64(MaxTrials))
	}
	if source < AnySource || source >= nodes {
		return nil, fmt.Errorf("source %d is not a node: the graph has nodes 0 to %d", source, nodes-1)
	}
	out := Philox([4]uint32{uint32(index), uint32(index >> 32), uint32(forKey), 0}, Key{uint32(seed), uint32(seed >> 32)})
	r := &Replica{Network: network, Key: Key{out[0], out[1]}, Trials: trials, source: AnySource}
	if source == AnySource {
		r.extra = sample(rand.New(&sourceStream{key: r.Key}), nodes, int(trials%int64(nodes)))
	} else {
		r.source = slices.Index(network.Original, uint32(source))
	}
	return r, nil
}

// Runs calls visit for each run of trials with one first source, among the count
// trials from first on. Offsets are relative to first.
func (r *Replica) Runs(first int64, count int, visit func(source uint32, offset, length int)) {
	if r.source != AnySource {
		visit(uint32(r.source), 0, count)
		return
	}
	nodes := r.Network.Graph.Nodes()
	each := r.Trials / int64(nodes)
	if each == 0 {
		for i, source := range r.extra[first:][:count] {
			visit(source, i, 1)
		}
		return
	}
	// The trials of node v end after each for every node up to v, and one more for the extras among those.
	extrasBelow := func(v int) int {
		extras, _ := slices.BinarySearch(r.extra, uint32(v))
		return extras
	}
	end := func(v, extras int) int64 { return int64(v+1)*each + int64(extras) }
	v := sort.Search(nodes, func(v int) bool { return end(v, extrasBelow(v+1)) > first })
	extras := extrasBelow(v)
	for offset := 0; offset < count; v++ {
		if extras < len(r.extra) && r.extra[extras] == uint32(v) {
			extras++
		}
		next := int(min(end(v, extras)-first, int64(count)))
		visit(uint32(v), offset, next-offset)
		offset = next
	}
}

// sample returns k distinct numbers below n, in ascending order.
func sample(random *rand.Rand, n, k int) []uint32 {
	taken := make([]bool, n)
	for m := n - k + 1; m <= n; m++ {
		v := random.IntN(m)
		if taken[v] {
			v = m - 1
		}
		taken[v] = true
	}
	out := make([]uint32, 0, k)
	for v, ok := range taken {
		if ok {
			out = append(out, uint32(v))
		}
	}
	return out
}

type sourceStream struct {
	key  Key
	next uint32
}

func (s *sourceStream) Uint64() uint64 {
	out := Philox([4]uint32{s.next, 0, uint32(forFirstSources), 0}, s.key)
	s.next++
	return uint64(out[0])<<32 | uint64(out[1])
}
