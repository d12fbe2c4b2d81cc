package experiment

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/hearsay-sim/hearsay/internal/rare"
)

// A Count is a list of integers that trials add up to. It is all that is kept of them:
// engines fill it, run folders store it under its name, and columns are worked out from it.
// As its rule ignores order, no result depends on how trials were cut up or where they ran.
type Count struct {
	name string
	rule Rule
	slot int
}

// A Rule says how two lists of a count become one, entry by entry.
type Rule int

// The rules. Under each, an entry that only one list has is kept as it is.
const (
	Sum Rule = iota
	// WideSum adds pairs of entries as 128-bit integers, the high half first.
	WideSum
	Least
	Most
	// RealSum adds numbers of any size: see Counts.AddReals.
	RealSum
)

var allCounts []*Count

// NewCount declares a count, as a package-level variable. Its name is part of the folder format.
func NewCount(name string, rule Rule) *Count {
	c := &Count{name: name, rule: rule, slot: len(allCounts)}
	allCounts = append(allCounts, c)
	return c
}

// FindCount returns the count with a name, or nil.
func FindCount(name string) *Count {
	i := slices.IndexFunc(allCounts, func(c *Count) bool { return c.name == name })
	if i < 0 {
		return nil
	}
	return allCounts[i]
}

// Name returns the name under which the count is stored.
func (c *Count) Name() string { return c.name }

// Counts holds a point's counts. The zero value is that of no trials. A copy shares
// its entries, so once either is added to, the other must not be used.
//
// A report keeps the counts of every point, so they are packed in one slice. Each count that has
// entries takes a header, with its slot and its length, and then the entries. Slots ascend:
//
//	header(Trials, 1)  200  header(LastHop, 3)  0  150  50
type Counts struct {
	packed []uint64
	// Cuts is no list of integers, and depends on the order of the trials. The scheduler keeps to that.
	Cuts rare.Cuts
}

// usualLength is room for the counts of a point that is run in hops, so that they seldom grow.
const usualLength = 112

const slotBits = 16

func packHeader(slot, length int) uint64 { return uint64(length)<<slotBits | uint64(slot) }

func unpackHeader(header uint64) (slot, length int) {
	return int(header % (1 << slotBits)), int(header >> slotBits)
}

// find returns a count's entries, and the index where its header is or belongs.
func (c Counts) find(count *Count) (list []uint64, at int) {
	for at < len(c.packed) {
		slot, length := unpackHeader(c.packed[at])
		end := at + 1 + length
		if slot == count.slot {
			return c.packed[at+1 : end : end], at
		}
		if slot > count.slot {
			break
		}
		at = end
	}
	return nil, at
}

// Add adds more to a count, by its rule.
func (c *Counts) Add(count *Count, more ...uint64) {
	list, at := c.find(count)
	shared := min(len(list), len(more))
	switch count.rule {
	case Sum:
		for i := range shared {
			list[i] += more[i]
		}
	case WideSum:
		for i := 1; i < shared; i += 2 {
			var carry uint64
			list[i], carry = bits.Add64(list[i], more[i], 0)
			list[i-1] += more[i-1] + carry
		}
	case Least:
		for i := range shared {
			list[i] = min(list[i], more[i])
		}
	case Most:
		for i := range shared {
			list[i] = max(list[i], more[i])
		}
	case RealSum:
		for i := 0; i+realEntries <= shared; i += realEntries {
			addReal(list[i:], more[i:])
		}
	}
	if shared == len(more) {
		return
	}
	if c.packed == nil {
		c.packed = make([]uint64, 0, usualLength)
	}
	if list == nil {
		c.packed = slices.Insert(c.packed, at, 0) // for the header
	}
	c.packed[at] = packHeader(count.slot, len(more))
	c.packed = slices.Insert(c.packed, at+1+shared, more[shared:]...)
}

// AddProduct adds a times b to a count that is one WideSum.
func (c *Counts) AddProduct(count *Count, a, b uint64) {
	hi, lo := bits.Mul64(a, b)
	c.Add(count, hi, lo)
}

// List returns a count's entries, which the caller must not change. They hold until the next Add, to any count.
func (c Counts) List(count *Count) []uint64 {
	list, _ := c.find(count)
	return list
}

// At returns one entry of a count, which is 0 if nothing was added there.
func (c Counts) At(count *Count, i int) uint64 {
	if list := c.List(count); i < len(list) {
		return list[i]
	}
	return 0
}

// Wide returns pair number i of a count that is a WideSum.
func (c Counts) Wide(count *Count, i int) float64 {
	return float64(float64(c.At(count, 2*i))*(1<<64)) + float64(c.At(count, 2*i+1))
}

// Total returns a count that has one entry.
func (c Counts) Total(count *Count) uint64 { return c.At(count, 0) }

// Ratio divides two counts that have one entry. Quotients round alike on every processor.
func (c Counts) Ratio(count, per *Count) float64 {
	return float64(c.Total(count)) / float64(c.Total(per))
}

// Clone returns a copy that has no room to spare, for keeping.
func (c Counts) Clone() Counts { return Counts{slices.Clone(c.packed), c.Cuts} }

// Without returns a copy of the counts that lacks some, and shares nothing with c.
func (c Counts) Without(dropped ...*Count) Counts {
	kept := Counts{Cuts: c.Cuts}
	for count, list := range c.All() {
		if !slices.Contains(dropped, count) {
			kept.Add(count, list...)
		}
	}
	return kept
}

// All yields the counts that have entries.
func (c Counts) All() iter.Seq2[*Count, []uint64] {
	return func(yield func(*Count, []uint64) bool) {
		for rest := c.packed; len(rest) > 0; {
			slot, length := unpackHeader(rest[0])
			if !yield(allCounts[slot], slices.Clip(rest[1:1+length])) {
				return
			}
			rest = rest[1+length:]
		}
	}
}
