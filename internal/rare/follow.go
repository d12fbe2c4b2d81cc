package rare

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/hearsay-sim/hearsay/graph"
)

// A follower takes pieces from some strength to 1, for one trial at a time.
type follower struct {
	*Plan
	ctx    context.Context
	stream *rand.PCG
	random *rand.Rand

	unreached, isSource []bool
	// trail lists the nodes that bursts have reached, so that a split's second half can undo the first's.
	trail []uint32

	// early says that the stalls close to the sources are the ones to count. Otherwise all the rest are.
	early     bool
	splitting splitting
	// work counts the arcs that the trial has drawn for.
	work int
	// watch, unless nil, is told of each stall that counts.
	watch func(stall)

	// Scratch space.
	keys      []uint64
	ends      []graph.Edge
	losses    []float64
	parents   []uint32
	taken     nodeSet
	subsets   subsetSpace
	spreading piece
	space     pieceSpace
}

func newFollower(ctx context.Context, p *Plan) *follower {
	n, stream := p.nodes(), rand.NewPCG(0, 0)
	return &follower{
		Plan: p, ctx: ctx, stream: stream, random: rand.New(stream),
		unreached: make([]bool, n), isSource: make([]bool, n), parents: make([]uint32, n), taken: newNodeSet(n), space: newPieceSpace(),
	}
}

// An outcome has unbiased estimates, for a piece in some state, of its chance of keeping a
// live node to the end, and of the weighted number of its nodes that are isolated.
type outcome struct{ fails, isolated float64 }

// mostEarlyNodes is how many nodes beside the sources a stall may have reached, and still be an early one.
const mostEarlyNodes = 32

func (p *Plan) isEarly(of *piece) bool {
	others := p.nodes() - p.sources
	return of.whole && others-of.left <= min(mostEarlyNodes, others/4)
}

// follow takes a piece that has just stalled. It leaves the follower's nodes as it found them, but uses the piece up.
func (f *follower) follow(p *piece, t, weight float64) outcome {
	isEarly := f.isEarly(p)
	switch {
	case p.left == 0 || f.early && !isEarly || f.ctx.Err() != nil:
		return outcome{}
	case !isEarly && p.left > 1 && p.left <= p.leftWhenSeparated/2: // which keeps the cost of looking in proportion
		return f.followApart(p, t, weight)
	}

	s := stall{piece: p, strength: t, weight: weight, lasts: f.lasts(p, t), live: f.holdsLiveNode(p)}
	var now outcome
	if s.lasts > 0 && isEarly == f.early {
		now = outcome{fails: s.lasts * s.live, isolated: s.lasts * f.isolatedIn(p)}
		if f.watch != nil {
			f.watch(s)
		}
	}
	if p.left == 1 || s.lasts >= 1 || t >= 1 {
		return now
	}
	later := f.await(p, t, weight, f.splitRate(s))
	return outcome{now.fails + later.fails, now.isolated + later.isolated}
}

// await returns the outcome of what follows a stall, if it ends by strength 1.
//
// Late stalls are rare and weigh much. So each time that the likeliest stall's chance
// halves, a piece is split into two of half the weight, each with a future of its own.
func (f *follower) await(p *piece, t, weight, splitRate float64) outcome {
	end := never
	for i := range p.senders {
		end = min(end, f.drawFuture(&p.senders[i], p.arcsOf(&p.senders[i]), t))
	}
	if split := t + p.untilSplit/splitRate; split < min(end, 1) && f.canAffordSplit() {
		for i := range p.senders {
			f.learn(&p.senders[i], p.arcsOf(&p.senders[i]), split)
		}
		p.untilSplit = math.Ln2
		space := f.space
		a := f.await(f.clone(p), split, weight/2, splitRate)
		f.space = space
		b := f.await(p, split, weight/2, splitRate)
		return outcome{(a.fails + b.fails) / 2, (a.isolated + b.isolated) / 2}
	}
	if end > 1 {
		return outcome{}
	}
	p.untilSplit = max(p.untilSplit-splitRate*(end-t), 0)
	defer f.undoTo(len(f.trail))
	f.burst(p, end)
	return f.follow(p, end, weight)
}

// splitRate returns the hazard at which a stall is split. That of the likeliest stall would keep as many pieces
// under way to the end. But a later stall needs at least one more arc to have failed all along, so
// its part fades at that arc's hazard, and the pieces can dwindle at half of it.
func (f *follower) splitRate(s stall) float64 {
	weakest := 0.0
	for _, from := range s.senders {
		unsent := f.roleOf(f.isSource[from.node]).unsent
		for _, c := range s.arcsOf(&from) {
			weakest = max(weakest, unsent[c.arc])
		}
	}
	rate := min(f.splitting.rate, s.hazard())
	return rate - min(hazardOf(weakest), rate)/2
}

// canAffordSplit bounds a trial's time. To stop splitting costs sharpness, and adds no bias.
func (f *follower) canAffordSplit() bool {
	const leastWork, passes = 200_000, 64
	return f.work < leastWork+passes*(f.nodes()+len(f.Graph.Targets))
}
