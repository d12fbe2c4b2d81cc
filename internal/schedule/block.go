package schedule

import (
	"math"
	"slices"

	"github.com/hearsay-sim/hearsay/internal/engine"
	"github.com/hearsay-sim/hearsay/internal/estimate"
	"github.com/hearsay-sim/hearsay/internal/experiment"
)

const (
	// maxBlock is the most points that share one drawing of an ensemble.
	maxBlock = 1024
	// maxGroup is the most points that share their draws.
	maxGroup = 64
	// maxStride is the most graphs that a group passes over before the next has its turn.
	maxStride = 16
	// maxGroupWork keeps a call on a large graph to about a second, which is what a kill can lose of it.
	maxGroupWork = 1e10
	// maxConclusionWork bounds a task of conclusions, each of which passes over the graph for the model.
	maxConclusionWork = 4e6
)

// A point is one that is being run.
type point struct {
	experiment.Point
	record estimate.Record // the committed trials
	target int64           // the trials at which it may next stop
	result *experiment.Result
}

// A block is consecutive points of one topology that advance together, replica by replica, so
// that each graph is drawn once for all of them. It works in rounds: simulate every open point
// up to its target, then conclude each, which finishes it or raises its target.
type block struct {
	*topology
	points  []point
	emitted int
	memory  reservation

	open        []*point // unfinished when the round began
	unconcluded []*point // open, and not yet in a task of conclusions
	inFlight    int      // batches and tasks of conclusions, not yet committed

	// The round covers the replicas before end, stride at a time. The stride from replica on has
	// been issued for the groups before next.
	groups       []*group
	next         int
	replica, end int64
	stride       int64
	// networks holds an ensemble's graphs, from that of replica on.
	networks []*network
}

// A group is points that are level with each other in a round, and gain by sharing their draws.
type group struct {
	block   *block
	points  []*point
	program engine.Program
	needs   engine.Memory // for each point
	// work is of one trial of all its points, and cost of their first replicas.
	work, cost float64

	issued, target int64 // trials
	plan           *plan // on the current graph, once it has a batch there
}

// admit makes the next waiting points a block, if there is room for it.
func (s *scheduler) admit() (bool, error) {
	if len(s.waiting) == 0 || s.inBlocks >= max(8*maxBlock, 8*maxGroup*s.workers) {
		return false, nil
	}
	if first := &s.waiting[0]; s.topology == nil || !s.topology.has(first, s.opts) {
		s.topology = s.newTopology(first)
	}
	b := &block{topology: s.topology, memory: reservation{parent: &s.topology.memory}}
	b.points = make([]point, s.blockLength())
	for i := range b.points {
		b.memory.bytes += s.pointBytes(&s.waiting[i])
	}
	if len(s.blocks) > 0 && !s.memory.fits(b.memory.missing()+b.replicaBytes) {
		return false, nil
	}
	s.memory.hold(&b.memory)

	for i := range b.points {
		p := &b.points[i]
		p.Point = s.waiting[i]
		var err error
		if p.record, err = s.store.Load(&p.Point); err != nil {
			return false, err
		}
		p.target = b.sampling.NextLook(p.record.Trials())
		b.open = append(b.open, p)
	}
	s.startRoundIfDue(b)
	s.waiting = s.waiting[len(b.points):]
	s.blocks = append(s.blocks, b)
	s.inBlocks += len(b.points)
	return true, nil
}

// pointBytes is what a point holds while it is in a block.
func (s *scheduler) pointBytes(p *experiment.Point) int64 {
	bytes := s.topology.engine.Memory(p, s.opts.PerNode).Program
	if s.opts.PerNode {
		bytes += estimate.NodeBytes * int64(p.Topology.Nodes())
	}
	return bytes
}

// blockLength returns how many waiting points make up the next block. A single graph is
// shared between blocks, so there a block is one group and its results come early.
func (s *scheduler) blockLength() int {
	first, most := &s.waiting[0], maxBlock
	if !s.topology.sampling.Ensemble {
		most = s.groupSize(s.topology, first)
	}
	n, bytes := 1, s.pointBytes(first)
	for n < min(len(s.waiting), most) && s.topology.has(&s.waiting[n], s.opts) {
		bytes += s.pointBytes(&s.waiting[n])
		if bytes > s.memory.limit/2 {
			break
		}
		if !s.topology.sampling.Ensemble && !joins(n, &s.waiting[n-1], &s.waiting[n]) {
			break
		}
		n++
	}
	return n
}

// joins reports whether a group of n points, which ends with last, gains by taking in next.
func joins(n int, last, next *experiment.Point) bool {
	const enough = 16 // a group this long does not take in other faults
	return next.Protocol == last.Protocol && (n < enough || experiment.SameSeries(*last, *next))
}

// groupSize returns the most points that a group may have, given its first.
func (s *scheduler) groupSize(t *topology, first *experiment.Point) int {
	byWork := max(maxGroupWork, s.appetite.Work) / (t.engine.Work(first) * float64(min(t.sampling.Trials, int64(t.engine.Lanes(s.appetite.Lanes)))))
	needs := t.engine.Memory(first, s.opts.PerNode)
	spare := s.memory.limit - t.memory.bytes - t.replicaBytes
	byMemory := spare / int64(s.workers+1) / max(needs.Plan+needs.Tally, 1)
	if s.opts.PerNode {
		byMemory = min(byMemory/4, 1_000_000/int64(t.Nodes())) // their counts are saved at every checkpoint
	}
	return int(max(1, min(maxGroup, int64(byWork), byMemory)))
}

// startRoundIfDue puts a block's unfinished points in groups, once the last round is all concluded.
func (s *scheduler) startRoundIfDue(b *block) {
	if b.inFlight > 0 || len(b.unconcluded) > 0 {
		return
	}
	b.open = slices.DeleteFunc(b.open, func(p *point) bool { return p.result != nil })
	b.unconcluded = b.open
	b.groups, b.next = nil, 0
	b.replica, b.end = math.MaxInt64, 0

	behind := slices.DeleteFunc(slices.Clone(b.open), func(p *point) bool { return p.record.Trials() >= p.target })
	for len(behind) > 0 {
		g := s.newGroup(b, behind)
		behind = behind[len(g.points):]
		b.groups = append(b.groups, g)
		b.replica = min(b.replica, g.issued/b.sampling.Trials)
		b.end = max(b.end, g.target/b.sampling.Trials)
	}
	b.stride = s.strideOf(b)
}

// strideOf gives a group several small graphs in a row, while its tables and counts are in the cache.
func (s *scheduler) strideOf(b *block) int64 {
	if !b.sampling.Ensemble || len(b.groups) < 2 {
		return 1
	}
	return max(1, min(maxStride, min(maxTaskGraphBytes, s.memory.limit/8)/max(b.replicaBytes, 1)))
}

// newGroup takes the first of the candidates, and as many more as belong with it.
func (s *scheduler) newGroup(b *block, candidates []*point) *group {
	first := candidates[0]
	g := &group{block: b, needs: b.engine.Memory(&first.Point, s.opts.PerNode), issued: first.record.Trials(), target: first.target}
	var members []experiment.Point
	for n, p := range candidates[:min(len(candidates), s.groupSize(b.topology, &first.Point))] {
		level := p.record.Trials() == g.issued && p.target == g.target // a resumed run may have left some ahead
		if n > 0 && (!level || !joins(n, &members[n-1], &p.Point)) {
			break
		}
		members = append(members, p.Point)
		g.work += s.workOf(b.engine, &p.Point)
		g.cost += s.opts.Cost(&p.Point)
	}
	g.points, g.program = candidates[:len(members)], b.engine.Compile(members, s.opts.Options)
	return g
}

func (s *scheduler) workOf(e engine.Engine, p *experiment.Point) float64 {
	if offloader, is := e.(engine.Offloader); is && s.appetite.OffHost {
		return offloader.WorkOffHost(p)
	}
	return e.Work(p)
}

// nextGroup returns the next that wants trials of the current stride of replicas, moving
// on to later ones as needed. It returns nil once the round is all issued.
func (s *scheduler) nextGroup(b *block) *group {
	for ; b.replica < b.end; b.replica += b.stride {
		for ; b.next < len(b.groups); b.next++ {
			if g := b.groups[b.next]; g.issued < g.target && g.ahead() < b.stride {
				return g
			}
		}
		b.next = 0
		passed := min(len(b.networks), int(b.stride))
		for _, network := range b.networks[:passed] {
			s.memory.release(&network.memory)
		}
		b.networks = slices.Delete(b.networks, 0, passed)
	}
	return nil
}

// ahead returns how many replicas the group's next trials lie beyond the block's.
func (g *group) ahead() int64 { return g.issued/g.block.sampling.Trials - g.block.replica }

// addConclusions gives t some of the block's points to conclude, if the round's trials are all in.
func (b *block) addConclusions(t *task) bool {
	concluding := len(b.unconcluded) < len(b.open)
	if len(b.unconcluded) == 0 || b.replica < b.end || b.inFlight > 0 && !concluding {
		return false
	}
	n := min(len(b.unconcluded), maxGroup, 1+int(maxConclusionWork/b.Work()))
	t.block, t.concluded = b, b.unconcluded[:n]
	b.unconcluded = b.unconcluded[n:]
	b.inFlight++
	return true
}
