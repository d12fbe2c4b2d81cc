// Package lanes runs timed trials 32 at a time, with the tallies of timed.Twin.
//
// Each node has a row of keys, one lane a trial, that say when its first copy came and over how many hops:
//
//	         trial 0      trial 1      trial 2
//	node 0   0 ms, 0      0 ms, 0      90 ms, 1     the source of trials 0 and 1
//	node 1   90 ms, 1     never        0 ms, 0
//
// An arc offers its receiver the sender's row plus a delay, in the lanes in which it is open, and a node's row is
// the least of its offers. As delays are above 0, only one set of rows agrees with itself in that way: the
// twin's. For each word of trials, the package draws (draws.go), finds those rows (spread.go), and counts
// what they imply (tally.go). What nodes send unasked is in decide.go, and what they ask for in requests.go.
package lanes

import (
	"cmp"
	"context"
	"errors"

	"github.com/hearsay-sim/hearsay/internal/timed"
	"github.com/hearsay-sim/hearsay/kernels"
)

// A Backend implements timed.Backend. It leaves to the twin the jobs that it cannot run, or only more slowly.
type Backend struct {
	// Variant is a width of package cpu that this processor can run.
	Variant string
	// Memory bounds the state of one call, in bytes.
	Memory int64
}

var (
	errKeysTooShort = errors.New("a time or a hop does not fit its key")
	errUnsettled    = errors.New("the rows settle too slowly")
)

// RunTimed implements timed.Backend.
func (b Backend) RunTimed(ctx context.Context, jobs []timed.Job) ([]*timed.Tally, error) {
	tallies := make([]*timed.Tally, len(jobs))
	for i, job := range jobs {
		if err := job.Validate(); err != nil {
			return nil, err
		}
		tally, err := b.run(ctx, job)
		if err != nil {
			return nil, err
		}
		if tally == nil {
			plain, err := timed.Twin{}.RunTimed(ctx, jobs[i:i+1])
			if err != nil {
				return nil, err
			}
			tally = plain[0]
		}
		tallies[i] = tally
	}
	return tallies, nil
}

// run returns no tally for a job that it leaves to the twin.
func (b Backend) run(ctx context.Context, job timed.Job) (*timed.Tally, error) {
	if !b.serves(job) {
		return nil, nil
	}
	for _, hopBits := range hopBitChoices {
		tally, err := newWord(b.kernels(), job, hopBits).runAll(ctx)
		if errors.Is(err, errUnsettled) {
			break
		}
		if !errors.Is(err, errKeysTooShort) {
			return tally, err
		}
	}
	return nil, nil
}

func (b Backend) kernels() *kernelSet { return cmp.Or(assembly[b.Variant], &portableKernels) }

// serves reports whether a job is one for the vector path.
func (b Backend) serves(job timed.Job) bool {
	const (
		// A word costs about as much with one trial as with 32.
		fewestTrials = 4
		// Every copy that an arc might carry is worked out, where the twin has only those that are sent.
		mostCopies, mostArcsForEachPick = 32, 64
		mostBytes                       = 256 << 20
	)
	p, push := job.Plan, &job.Plan.Push
	heedsCopies := push.Cancel > 0 || push.Rescue.Present() || push.Skip == timed.SkipKnown
	switch {
	case p.Network.Given == nil || len(p.Network.Graph.Targets) == 0 || job.Trials < fewestTrials:
		return false
	case push.Clock != timed.WhenReady || push.Rounds == 0 || p.Announce.ToTheRest || push.SkipAfterChoosing:
		return false
	case push.Budget > 0 || push.Useless > 0 || push.Stop != kernels.Never || push.UntilAll || push.Rounds > mostCopies/push.Repeats:
		return false
	case push.Fanout != nil && (push.Skip == timed.SkipKnown || float64(len(p.Network.Graph.Targets)) > mostArcsForEachPick*meanPicks(p)):
		return false
	case p.Pull.Asks > 0 && (p.Pull.Asks > 1 || p.Pull.Clock != timed.OwnTicks || heedsCopies):
		return false
	case push.Mesh != nil && (push.Cancel > 0 || !meshCarries(p)):
		return false
	}
	return stateBytes(p) <= min(b.Memory, mostBytes)
}

// meanPicks returns the picks that all nodes together make in a round, on average.
func meanPicks(p *timed.Plan) (sum float64) {
	for u := range uint64(p.Network.Nodes()) {
		sum += float64(p.Push.Fanout.At(u)) / float64(kernels.Always)
	}
	return sum
}

// meshCarries reports whether a mesh has the links to do most of the spreading, and all of them both ways.
// A body that is announced is then never from a peer in the mesh.
func meshCarries(p *timed.Plan) bool {
	n, arcs := p.Network, 0
	for u := range uint32(n.Nodes()) {
		for slot := range n.Degree(u) {
			link := n.Out(u, slot)
			if !p.Push.Mesh[link.Arc] {
				continue
			}
			arcs++
			if back, exists := n.Between(link.To, u); !exists || !p.Push.Mesh[back.Arc] {
				return false
			}
		}
	}
	return arcs >= n.Nodes()
}

// stateBytes bounds the memory of a word.
func stateBytes(p *timed.Plan) int64 {
	const rowBytes, nodeRows, arcBytes, copyBytes, fixedBytes = 4 * wordTrials, 14, 44, 20, 256 << 10
	nodes, arcs := int64(p.Network.Nodes()), int64(len(p.Network.Graph.Targets))
	volleys := int64(p.Push.Rounds) + int64(oneIf(p.Push.Rescue.Present())+oneIf(p.Push.Decline))
	eachCopy := int64(copyBytes + rowBytes*oneIf(p.Jitter.Random()))
	return fixedBytes + rowBytes*(nodeRows+volleys)*nodes + (arcBytes+volleys*int64(p.Push.Repeats)*eachCopy)*arcs
}
