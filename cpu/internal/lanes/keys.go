package lanes

import "github.com/hearsay-sim/hearsay/internal/timed"

// A key has a time in its upper bits and a number of hops in its lower ones, so the least of
// some keys is the copy that counts as the first. A span is a key without hops, to be added to others.
// All are at most never, which is below 2^31, so that two add up within 32 bits.
type keyFormat struct {
	hopBits int
	hopMask uint32
	// horizon is the last time that a key can hold: the deadline, if that fits.
	horizon timed.Micros
	never   uint32
}

// hopBitChoices are tried in turn. They hold 126 hops and 16 s, 30 hops and 67 s, and 1,022 hops and 2 s.
var hopBitChoices = []int{7, fewestHopBits, mostHopBits}

const fewestHopBits, mostHopBits = 5, 10

func newKeyFormat(hopBits int, deadline timed.Micros) keyFormat {
	horizon := min(deadline, 1<<(31-hopBits)-2)
	return keyFormat{hopBits: hopBits, hopMask: 1<<hopBits - 1, horizon: horizon, never: (horizon + 1) << hopBits}
}

func (f *keyFormat) span(t timed.Micros) uint32     { return min(t, f.horizon+1) << f.hopBits }
func (f *keyFormat) timeOf(key uint32) timed.Micros { return key >> f.hopBits }
