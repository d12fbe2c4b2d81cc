package graph

import (
	"context"
	"slices"
)

// Clustering returns the mean over all nodes of the share of pairs of a node's neighbours
// that are joined. A node with fewer than two neighbours counts as 0. The direction of arcs is ignored.
//
// Where counting triangles would take more than a few seconds, exact is false and the
// mean comes from a fixed sample of pairs, with a standard error of at most 0.00025.
func (g *Graph) Clustering(ctx context.Context) (mean float64, exact bool, err error) {
	const maxSteps, samples = 2_000_000_000, 4_000_000
	if g.Nodes() == 0 {
		return 0, true, nil
	}
	if g.directed {
		if g, err = g.withoutDirection(); err != nil {
			return 0, false, err
		}
	}
	up, steps := g.upward()
	if steps > maxSteps {
		mean, err = g.sampleClustering(ctx, samples)
		return mean, false, err
	}
	mean, err = g.countClustering(ctx, up)
	return mean, true, err
}

// upward returns each edge as one arc, towards the end of higher degree. Few arcs then leave a hub,
// so it does not make triangles costly to count. It also returns the number of paths of two arcs.
func (g *Graph) upward() (up *Graph, paths int64) {
	n := g.Nodes()
	up = &Graph{Offsets: make([]uint32, n+1), Targets: make([]uint32, g.Edges()+1)}
	rank := func(v uint32) uint64 { return uint64(g.Offsets[v+1]-g.Offsets[v])<<32 | uint64(v) }
	kept := uint32(0)
	for v := range n {
		own := rank(uint32(v))
		for _, u := range g.Neighbours(v) {
			// Storing before the test leaves the loop no branch to mispredict.
			up.Targets[kept] = u
			if rank(u) > own {
				kept++
			}
		}
		up.Offsets[v+1] = kept
		paths += int64(up.Degree(v)) * int64(g.Degree(v)-up.Degree(v))
	}
	return up, paths
}

// countClustering finds each triangle once, as two arcs from one node and a third between their ends.
func (g *Graph) countClustering(ctx context.Context, up *Graph) (float64, error) {
	n := g.Nodes()
	triangles, marked := make([]int64, n), make([]uint64, n/64+1)
	var touched []uint32
	for v := range n {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		// Touching both ends of every row first lets their cache misses overlap.
		touched = touched[:0]
		for _, u := range up.Neighbours(v) {
			marked[u/64] |= 1 << (u % 64)
			touched = append(touched, up.Targets[up.Offsets[u]], up.Targets[up.Offsets[u+1]])
		}
		for _, u := range up.Neighbours(v) {
			for _, w := range up.Neighbours(int(u)) {
				if marked[w/64]>>(w%64)&1 != 0 {
					triangles[v]++
					triangles[u]++
					triangles[w]++
				}
			}
		}
		for _, u := range up.Neighbours(v) {
			marked[u/64] = 0
		}
	}
	sum := 0.0
	for v, count := range triangles {
		if count > 0 {
			sum += float64(count) / pairs(float64(g.Degree(v)))
		}
	}
	return sum / float64(n), nil
}

func (g *Graph) sampleClustering(ctx context.Context, samples int) (float64, error) {
	rng, joined := newRandom(0, 0), 0
	for i := range samples {
		if cancelled(ctx, i) {
			return 0, ctx.Err()
		}
		around := g.Neighbours(rng.IntN(g.Nodes()))
		if len(around) < 2 {
			continue
		}
		first := rng.IntN(len(around))
		second := (first + 1 + rng.IntN(len(around)-1)) % len(around)
		if _, found := slices.BinarySearch(g.Neighbours(int(around[first])), around[second]); found {
			joined++
		}
	}
	return float64(joined) / float64(samples), nil
}
