package launch

import (
	"context"
	"slices"
)

// The phases that a stepped kernel takes in place of a hop, as in kernels.cu.
const (
	phaseSeed   = 0xFFFFFFFC
	phaseClear  = 0xFFFFFFFD
	phaseFinish = 0xFFFFFFFE
	phaseScore  = 0xFFFFFFFF
)

const (
	// lastHopAt is the word of the tallies in which a stepped kernel tells its progress.
	lastHopAt   = 0
	maxGridRows = 65535
	// blocksPerProcessor is enough blocks of a stepped kernel to even out their costs.
	blocksPerProcessor = 24
	// firstBurst and maxBurst bound the hops launched between looks at the progress.
	firstBurst, maxBurst = 8, 64
)

// Run runs the batch, whose input is in place, and returns what Queue.Finish takes.
func (b *Batch) Run(ctx context.Context, at Buffers, stream Stream) ([]uint32, error) {
	if err := b.runTrials(ctx, at, stream); err != nil {
		return nil, err
	}
	if b.sums != nil {
		return b.addUp(at, stream)
	}
	return stream.Read(0, b.TallyWords)
}

func (b *Batch) runTrials(ctx context.Context, at Buffers, stream Stream) error {
	entry := b.Kernel.Name()
	args := []uint64{at.Input, uint64(b.table), uint64(len(b.records)), at.Tallies}
	if b.Kernel.Resident {
		return stream.Launch(Call{entry, b.Groups, 1, b.warps * warp, (recordWords + b.stateWords) * wordBytes, args})
	}
	warps := min(b.slices, b.Kernel.maxThreads()/warp)
	for first := 0; first < b.Groups; first += b.wave {
		rows := min(b.wave, b.Groups-first)
		filling := ceilDiv(b.limits.Processors*blocksPerProcessor, rows)
		columns := min(ceilDiv(b.slices, warps), max(filling, b.columns))
		err := b.runWave(ctx, stream, func(phase uint32) Call {
			all := slices.Concat(args, []uint64{at.States, uint64(b.stateWords), uint64(first), uint64(phase)})
			return Call{entry, columns, rows, warps * warp, recordWords * wordBytes, all}
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// runWave launches hops in bursts until one reaches no node. Hops past the last change no count.
func (b *Batch) runWave(ctx context.Context, stream Stream, call func(phase uint32) Call) error {
	if err := stream.Launch(call(phaseClear)); err != nil {
		return err
	}
	if b.seeded {
		if err := stream.Launch(call(phaseSeed)); err != nil {
			return err
		}
	}
	for hop, burst := uint32(0), uint32(firstBurst); ; burst = min(2*burst, maxBurst) {
		if err := ctx.Err(); err != nil {
			return err
		}
		for end := hop + burst; hop < end; hop++ {
			if err := stream.Launch(call(hop)); err != nil {
				return err
			}
		}
		last, err := stream.Read(lastHopAt, 1)
		if err != nil {
			return err
		}
		if last[0] != hop-1 {
			break
		}
	}
	if err := stream.Launch(call(phaseFinish)); err != nil {
		return err
	}
	return stream.Launch(call(phaseScore))
}
