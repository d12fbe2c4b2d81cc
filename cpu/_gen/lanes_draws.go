package main

// newRowPhiloxer takes its keys from the rows of the argument "keys".
func newRowPhiloxer(b *builder) philoxer { return newPhiloxer(b, at(b.arg("keys")), rowBytes) }

// finish runs the rounds that start leaves, and returns the outputs of each counter.
func (p philoxer) finish(counters ...counter) (outputs [][4]*logic) {
	p.runRounds(counters, 3)
	for _, c := range counters {
		outputs = append(outputs, p.outputs(c))
	}
	return outputs
}

// An opening holds what the first three rounds work out without the item, in the rows of the argument "scratch".
type opening struct{ intoRound2, intoRound3, intoC0, c1, intoC2 address }

func (p philoxer) newOpening() opening {
	rows := at(p.arg("scratch"))
	return opening{rows, rows.plus(rowBytes), rows.plus(2 * rowBytes), rows.plus(3 * rowBytes), rows.plus(4 * rowBytes)}
}

// open fills vector k of an opening, given the counters' second words.
func (p philoxer) open(o opening, k int, second *logic) {
	save := func(place address, e *logic) { p.put(place.plus(k*p.w), e) }
	blockHi, blockLo := p.mul(p.splatArg("block"), p.m0, allEqual)
	purposeHi, purposeLo := p.mul(p.splatArg("purpose"), p.m1, allEqual)
	save(o.intoRound2, xor(blockHi, p.key(0, 1)))
	save(o.intoRound3, xor(purposeLo, p.key(1, 0)))
	round2Hi, round2Lo := p.mul(xor(xor(purposeHi, p.key(0, 0)), reg(p.reorder(inVec(p, second)))), p.m0, distinct)
	round3Hi, round3Lo := p.mul(xor(xor(blockLo, p.key(1, 1)), round2Hi), p.m1, distinct)
	save(o.intoC0, xor(round3Hi, p.key(2, 0)))
	save(o.c1, round3Lo)
	save(o.intoC2, xor(round2Lo, p.key(2, 1)))
}

// start returns the state after three rounds, for vector k of an opening.
func (p philoxer) start(o opening, k int, items *logic, slots slotValues) counter {
	saved := func(place address) *logic { return word(place.plus(k * p.w)) }
	hi2, lo2 := p.mul(xor(items, saved(o.intoRound2)), p.m1, slots)
	hi3, lo3 := p.mul(xor(hi2, saved(o.intoRound3)), p.m0, slots)
	return counter{p.let(xor(lo2, saved(o.intoC0))), saved(o.c1), p.let(xor(hi3, saved(o.intoC2))), lo3}
}

func rowUniforms(b *builder) {
	p := newRowPhiloxer(b)
	o := p.newOpening()
	b.count(rowBytes, 2*b.w, func(offset intReg) {
		for k := range 2 {
			p.open(o, k, word(indexed(b.arg("trials"), offset, 1).plus(k*b.w)))
		}
		item, block := b.arg("firstItem"), b.arg("rows")
		b.while(block, b.end("rows", rowBytes), func(string) {
			items := reg(b.broadcast(item))
			for k, outputs := range p.finish(p.start(o, 0, items, allEqual), p.start(o, 1, items, allEqual)) {
				for i, output := range outputs {
					b.put(indexed(block, offset, 1).plus(i*rowBytes+k*b.w), output)
				}
			}
			b.apply(add, item, 1)
			b.apply(add, block, 4*rowBytes)
		})
	})
}

func tossItems(b *builder) {
	p := newRowPhiloxer(b)
	o := p.newOpening()
	p.open(o, 0, b.splatArg("group"))
	items, chances, tied, below := b.arg("items"), b.arg("chances"), b.arg("tied"), b.arg("below")
	b.count(b.argLen("items"), 2*b.w/4, func(i intReg) {
		place := func(slice intReg, k int) address { return indexed(slice, i, 4).plus(k * b.w) }
		first, second := p.start(o, 0, word(place(items, 0)), distinct), p.start(o, 0, word(place(items, 1)), distinct)
		for k, planes := range p.finish(first, second) {
			chance := b.let(word(place(chances, k)))
			c := comparison{tied: b.let(word(place(tied, k))), below: b.let(word(place(below, k)))}
			for _, plane := range planes {
				c.comparePlane(b, plane, chance.reg)
				b.fold(chance, plus, chance)
			}
			b.put(place(chances, k), chance)
			b.put(place(tied, k), c.tied)
			b.put(place(below, k), c.below)
		}
	})
}
