package rare

import "math"

// A fanout of f among d passes over a given neighbour with chance (1 - f/d)^t at strength t. So the
// mean number of its neighbours that are not yet picked, its pool, falls from d to d - f.
//
// A pick from a pool of k comes when that mean passes a uniform point between k and k - 1:
//
//	mean pool   5 ----x--- 4 -x------ 3 ---|--x- 2      d = 5, f = 2.5
//	                first   second      d - f   too late
//
// At every strength this is a fractional fanout, such as a back end can run.
type fanout struct {
	degree int
	// lastPool is d - f, and hazard is minus the logarithm of that over d.
	lastPool, hazard float64
}

func newFanout(degree int, mean float64) fanout {
	f := fanout{degree: degree, lastPool: float64(degree) - mean}
	if !f.toAll() {
		f.hazard = hazardOf(f.passesOver())
	}
	return f
}

func (f *fanout) toAll() bool { return f.lastPool == 0 }

// passesOver returns the chance that a given neighbour is not picked in a real trial.
func (f *fanout) passesOver() float64 { return f.lastPool / float64(max(f.degree, 1)) }

// meanPool returns that at a strength.
func (f *fanout) meanPool(t float64) float64 {
	if t >= 1 || f.toAll() {
		return f.lastPool
	}
	return float64(f.degree) * math.Exp(-f.hazard*t)
}

// mostPassedOver returns how many neighbours a real trial can leave unpicked.
func (f *fanout) mostPassedOver() int { return int(math.Ceil(f.lastPool)) }

// pickAt returns the strength of the pick from a pool, given a uniform number, if the mean has passed no point above upTo.
func (f *fanout) pickAt(pool int, uniform, upTo float64) float64 {
	point := float64(pool-1) + uniform*roomBelow(upTo, pool)
	if point <= f.lastPool {
		return never
	}
	return min(hazardOf(point/float64(f.degree))/f.hazard, 1)
}

// roomBelow returns how much of the range of a pick's point lies below a mean pool.
func roomBelow(mean float64, pool int) float64 { return min(mean-float64(pool-1), 1) }

// spares returns the chance that none of the picks after strength t, from a pool, gets through
// to some of its neighbours. A message to each of those is lost with the chance in losses.
func (f *fanout) spares(pool int, t float64, losses []float64, space *subsetSpace) float64 {
	last := f.mostPassedOver()
	if pool < last {
		return 1
	}
	withPicks := func(picks int) float64 {
		return space.meanProduct(pool, picks, len(losses), func(i int) (ifChosen, ifNot float64) { return losses[i], 1 })
	}
	tooLate := roomBelow(f.lastPool, last) / roomBelow(f.meanPool(t), last)
	if tooLate >= 1 {
		return withPicks(pool - last)
	}
	return tooLate*withPicks(pool-last) + (1-tooLate)*withPicks(pool-last+1)
}

// subsetSpace is scratch space for meanProduct.
type subsetSpace struct{ byChosen []float64 }

// meanProduct chooses so many of a pool at random. It returns the mean product of the
// factors of the pool's first items, each of which depends on whether the item is chosen.
func (s *subsetSpace) meanProduct(pool, chosen, items int, factors func(item int) (ifChosen, ifNot float64)) float64 {
	// Entry j is for the cases in which j of the items so far are chosen.
	sums := s.byChosen[:0]
	sums = append(sums, 1)
	for item := range items {
		ifChosen, ifNot := factors(item)
		left := float64(pool - item)
		if len(sums) <= chosen && ifChosen > 0 {
			sums = append(sums, 0)
		}
		for j := len(sums) - 1; j >= 0; j-- {
			sums[j] *= ifNot * max(left-float64(chosen-j), 0) / left
			if j > 0 {
				sums[j] += sums[j-1] * ifChosen * float64(chosen-j+1) / left
			}
		}
	}
	s.byChosen = sums
	total := 0.0
	for _, sum := range sums {
		total += sum
	}
	return total
}
