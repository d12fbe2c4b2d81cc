package timed

import "math/bits"

// A Histogram counts by bin, and grows as it needs.
type Histogram []uint64

// Add adds a count above 0 to a bin.
func (h *Histogram) Add(bin int, count uint64) {
	if missing := bin + 1 - len(*h); missing > 0 {
		*h = append(*h, make([]uint64, missing)...)
	}
	(*h)[bin] += count
}

// Total returns the sum of all bins.
func (h Histogram) Total() (sum uint64) {
	for _, count := range h {
		sum += count
	}
	return sum
}

// binBits makes 128 bins of each doubling, so that all times in one lie within 1% of each other.
const binBits = 7

// TimeBin returns a time's bin. Times below 256 have one each.
func TimeBin(t Micros) int {
	dropped := max(bits.Len32(t)-binBits-1, 0)
	return dropped<<binBits + int(t>>dropped)
}

// BinRange returns the first and the last time in a bin.
func BinRange(bin int) (first, last Micros) {
	dropped := max(bin>>binBits-1, 0)
	first = Micros(bin-dropped<<binBits) << dropped
	return first, first + 1<<dropped - 1
}

// BinTime returns the time with the fewest digits in a bin, so that arrivals at 150 ms read as that.
func BinTime(bin int) Micros {
	first, last := BinRange(bin)
	for unit := MaxTime; ; unit /= 10 {
		if round := last / unit * unit; round >= first {
			return round
		}
	}
}

// Quantile returns the time by which a share of a histogram of times has come, in hundredths.
// It reports whether the histogram has any.
func (h Histogram) Quantile(percent uint64) (t Micros, exists bool) {
	total, passed := h.Total(), uint64(0)
	wanted := total/100*percent + (total%100*percent+99)/100
	for bin, count := range h {
		passed += count
		if count > 0 && passed >= wanted {
			return BinTime(bin), true
		}
	}
	return 0, false
}
