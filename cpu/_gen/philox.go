package main

const philoxM0, philoxM1 = 0xD2511F53, 0xCD9E8D57

// The words of the stream argument: the groups, two keys a round, then scratch for each block that is prepared.
const (
	streamKeys    = 1
	streamScratch = streamKeys + 20
	blockScratch  = 5
)

// A counter is the state of Philox for one vector. Its first two words are reordered, for the reason given at prepareBlock.
type counter [4]*logic

// A philoxer runs rounds of Philox. Each round has two keys in memory, keyBytes apart.
type philoxer struct {
	*builder
	keys     address
	keyBytes int
	m0, m1   *logic
}

func newPhiloxer(b *builder, keys address, keyBytes int) philoxer {
	return philoxer{b, keys, keyBytes, b.splat(philoxM0), b.splat(philoxM1)}
}

// newStreamPhiloxer takes its keys from a stream argument.
func newStreamPhiloxer(b *builder, stream intReg) philoxer {
	return newPhiloxer(b, at(stream).plus(streamKeys*b.w), b.w)
}

func (p philoxer) key(round, i int) *logic { return word(p.keys.plus((2*round + i) * p.keyBytes)) }

func (p philoxer) mul(x, multiplier *logic, slots slotValues) (hi, lo *logic) {
	h, l := p.mulHiLo(inVec(p, x), multiplier.reg, slots)
	return reg(h), reg(l)
}

// runRounds takes counters from a round, counted from 0, through the last. It interleaves
// them, because one alone is a chain of dependent steps and two keep the processor busy.
func (p philoxer) runRounds(counters []counter, first int) {
	for round := first; round < 10; round++ {
		for k, c := range counters {
			hi1, lo1 := p.mul(c[2], p.m1, distinct)
			c0 := p.let(xor(xor(c[1], p.key(round, 0)), hi1))
			hi0, lo0 := p.mul(c[0], p.m0, distinct)
			counters[k] = counter{c0, lo1, p.let(xor(xor(c[3], p.key(round, 1)), hi0)), lo0}
		}
	}
}

// outputs returns the words of a finished counter, with their slots in order.
func (p philoxer) outputs(c counter) [4]*logic {
	return [4]*logic{reg(p.reorder(c[0].reg)), reg(p.reorder(c[1].reg)), c[2], c[3]}
}

// openedRounds are those that a counter from prepareBlock has been through.
const openedRounds = 3

// prepareBlock returns what starts the counter (block, group, purpose, item), given where the item is.
// Only the group differs between slots, so most of the first rounds is done once for all items, and kept in some words of scratch.
//
// mulHiLo leaves its results reordered. A round sends the products of c0 to c2
// and c3, and those of c2 to c0 and c1, so it needs no further shuffle if c0 and
// c1 stay reordered throughout.
func (p philoxer) prepareBlock(stream, block intReg, scratch int) func(item address) counter {
	save := func(e *logic) *logic {
		place := at(stream).plus(scratch * p.w)
		scratch++
		p.put(place, e)
		return word(place)
	}
	groups := reg(p.reorder(inVec(p, word(at(stream)))))
	blockHi, blockLo := p.mul(reg(p.broadcast(block)), p.m0, allEqual)
	purposeHi, purposeLo := p.mul(reg(p.broadcast(p.arg("purpose"))), p.m1, allEqual)
	intoRound2, intoRound3 := save(xor(blockHi, p.key(0, 1))), save(xor(purposeLo, p.key(1, 0)))
	round2Hi, round2Lo := p.mul(xor(xor(purposeHi, p.key(0, 0)), groups), p.m0, distinct)
	round3Hi, round3Lo := p.mul(xor(xor(blockLo, p.key(1, 1)), round2Hi), p.m1, distinct)
	intoC0, intoC2, savedC1 := save(xor(round3Hi, p.key(2, 0))), save(xor(round2Lo, p.key(2, 1))), save(round3Lo)

	return func(item address) counter {
		hi2, lo2 := p.mul(xor(reg(p.broadcast(item)), intoRound2), p.m1, allEqual)
		hi3, lo3 := p.mul(xor(hi2, intoRound3), p.m0, allEqual)
		return counter{p.let(xor(lo2, intoC0)), savedC1, p.let(xor(hi3, intoC2)), lo3}
	}
}

func philox(b *builder) {
	stream := b.arg("stream")
	p := newStreamPhiloxer(b, stream)
	stride := b.wordsArg("stride")

	b.count(b.arg("blocks"), 1, func(i intReg) {
		block := b.arg("firstBlock")
		b.apply(add, block, i)
		start := p.prepareBlock(stream, block, streamScratch)

		dst, items, j := b.element("dst", i, 4*b.w), b.arg("items"), b.integer(0)
		// Items go two at a time, and then an odd one alone.
		for _, n := range []int{2, 1} {
			last := b.argLen("items")
			if n == 2 {
				b.apply(mask, last, 1<<31-2)
			}
			b.while(j, last, func(string) {
				counters := make([]counter, n)
				for k := range counters {
					counters[k] = start(indexed(items, j, 4).plus(4 * k))
				}
				p.runRounds(counters, openedRounds)
				for _, c := range counters {
					for plane, value := range p.outputs(c) {
						b.put(at(dst).plus(plane*b.w), value)
					}
					b.apply(add, dst, stride)
				}
				b.apply(add, j, n)
			})
		}
	})
}
