package model

import (
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/hearsay-sim/hearsay/graph"
)

// A reach counts the nodes to which no path leads from a trial's sources.
type reach struct {
	graph *graph.Graph
	// allReachAll is set if every node has a path to every other.
	allReachAll bool
	// known holds what outOfReach has returned, by the number of random sources.
	known sync.Map
}

func newReach(g *graph.Graph) *reach { return &reach{graph: g, allReachAll: g.StronglyConnected()} }

// sampledCases is how many choices of several random sources stand for all.
const sampledCases = 1000

// outOfReach counts those nodes for each of some equally likely choices of sources. If a trial has just one
// source, at random, choice i is node i. The named sources must be the same in every call.
func (r *reach) outOfReach(named []int, random int) []int {
	if counts, ok := r.known.Load(random); ok {
		return counts.([]int)
	}
	single, cases := len(named) == 0 && random == 1, 1
	if single {
		cases = r.graph.Nodes()
	} else if random > 0 && !r.allReachAll {
		cases = sampledCases
	}
	counts := make([]int, cases)
	if !r.allReachAll {
		search, choices := newSearch(r.graph), rand.New(rand.NewPCG(1, uint64(random)))
		for i := range counts {
			sources := []int{i}
			if !single {
				sources = withRandom(named, random, r.graph.Nodes(), choices)
			}
			counts[i] = r.graph.Nodes() - search.reached(sources)
		}
	}
	r.known.Store(random, counts)
	return counts
}

// withRandom returns the named sources and some more, all distinct.
func withRandom(named []int, random, nodes int, choices *rand.Rand) []int {
	sources, taken := slices.Clone(named), map[int]bool{}
	for _, v := range named {
		taken[v] = true
	}
	for len(sources) < min(len(named)+random, nodes) {
		if v := choices.IntN(nodes); !taken[v] {
			taken[v] = true
			sources = append(sources, v)
		}
	}
	return sources
}

// A search follows arcs from many sets of sources. Most lead to the node with the most arcs,
// the hub, and so to all that lies after it. That part is counted once and never searched again.
type search struct {
	graph                *graph.Graph
	beforeHub, afterHub  []bool
	afterHubCount, visit int
	visited              []int // the last visit to reach each node
}

func newSearch(g *graph.Graph) *search {
	hub := 0
	for v := range g.Nodes() {
		if g.Degree(v) > g.Degree(hub) {
			hub = v
		}
	}
	s := &search{graph: g, beforeHub: make([]bool, g.Nodes()), afterHub: make([]bool, g.Nodes()), visited: make([]int, g.Nodes())}
	for _, v := range s.follow(g.Reversed(), []int{hub}, nil) {
		s.beforeHub[v] = true
	}
	for _, v := range s.follow(g, []int{hub}, nil) {
		s.afterHub[v] = true
		s.afterHubCount++
	}
	return s
}

// reached counts the sources and the nodes that paths from them lead to.
func (s *search) reached(sources []int) int {
	if slices.ContainsFunc(sources, func(v int) bool { return s.beforeHub[v] }) {
		return s.afterHubCount + len(s.follow(s.graph, sources, s.afterHub))
	}
	return len(s.follow(s.graph, sources, nil))
}

// follow lists the nodes that paths from the sources lead to, without entering those that skip marks.
func (s *search) follow(g *graph.Graph, sources []int, skip []bool) (found []int) {
	s.visit++
	enter := func(v int) {
		if s.visited[v] != s.visit && (skip == nil || !skip[v]) {
			s.visited[v] = s.visit
			found = append(found, v)
		}
	}
	for _, v := range sources {
		enter(v)
	}
	for i := 0; i < len(found); i++ { //nolint:intrange // enter adds to found
		for _, v := range g.Neighbours(found[i]) {
			enter(int(v))
		}
	}
	return found
}
