package main

import "math/bits"

// A comparison follows uniforms and chances through one block of four planes.
type comparison struct {
	// below has the lanes that have won, and tied those that a later block must decide.
	below, tied *logic
}

// comparePlane compares one plane with the top bit of each slot's chance. A nil below stands for no lanes.
func (c *comparison) comparePlane(b *builder, plane *logic, chance vecReg) {
	bit := reg(b.signs(chance))
	differ := b.let(and(xor(plane, bit), c.tied))
	if c.below == nil {
		c.below = b.let(and(differ, bit))
	} else {
		b.set(c.below, or(c.below, and(differ, bit)))
	}
	b.set(c.tied, xor(c.tied, differ))
}

// compareBlock compares four planes with the top four bits of each slot's chance, in some lanes.
func compareBlock(b *builder, planes [4]*logic, chance vecReg, lanes *logic) comparison {
	c := comparison{tied: b.let(lanes)}
	for p, plane := range planes {
		if p > 0 {
			b.addSlots(chance, chance) // which brings the next bit to the top
		}
		c.comparePlane(b, plane, chance)
	}
	return c
}

// A coinWriter appends to a laneList argument. It writes every entry and counts only
// those with a lane, as a branch would often be mispredicted.
type coinWriter struct {
	*builder
	ids, lanes, length intReg
}

func newCoinWriter(b *builder, list string, length intReg) coinWriter {
	return coinWriter{b, b.arg(list + ".ids"), b.arg(list + ".lanes"), length}
}

func (c coinWriter) keep(arc intReg, lanes *logic) {
	c.storeInt(indexed(c.ids, c.length, 4), 4, arc)
	c.put(indexed(c.lanes, c.times(c.length, c.w), 1), lanes)
	c.apply(add, c.length, c.anySet(lanes.reg))
}

// receivedAt returns the address of the word of an arc's receiver.
func receivedAt(b *builder, received, targets, arc intReg) address {
	receiver := b.loadInt(indexed(targets, arc, 4), 4)
	b.apply(shiftLeft, receiver, bits.TrailingZeros(uint(b.w)))
	return indexed(received, receiver, 1)
}

func offer(b *builder) {
	queue := newCoinWriter(b, "queue", b.integer(0))
	targets, received := b.arg("targets"), b.arg("received")
	b.each("last.ids", func(i, node intReg) {
		lanes := b.let(and(word(b.wordAt("last.lanes", i)), word(b.wordAt("senders", node))))
		row := indexed(b.arg("offsets"), node, 4)
		arc, end := b.loadInt(row, 4), b.loadInt(row.plus(4), 4)
		b.while(arc, end, func(string) {
			queue.keep(arc, b.let(andNot(lanes, word(receivedAt(b, received, targets, arc)))))
			b.apply(add, arc, 1)
		})
	})
	b.setResult(queue.length)
}

func sift(b *builder) {
	queue := newCoinWriter(b, "queue", b.integer(0))
	targets, received, lanes := b.arg("targets"), b.arg("received"), b.arg("coins.lanes")
	b.each("coins.ids", func(_, arc intReg) {
		queue.keep(arc, b.let(andNot(word(at(lanes)), word(receivedAt(b, received, targets, arc)))))
		b.apply(add, lanes, b.w)
	})
	b.setResult(queue.length)
}

func settle(b *builder) {
	ties := newCoinWriter(b, "ties", b.integer(0))
	targets, received, lanes := b.arg("targets"), b.arg("received"), b.arg("coins.lanes")
	planes, chances := b.arg("planes"), b.arg("chances")
	b.each("coins.ids", func(i, arc intReg) {
		c := compareBlock(b, [4]*logic(b.loadRows(at(planes), 4, b.w)), b.broadcast(indexed(chances, i, 4)), word(at(lanes)))
		to := receivedAt(b, received, targets, arc)
		b.put(to, or(c.below, word(to)))
		ties.keep(arc, c.tied)
		b.apply(add, planes, 4*b.w)
		b.apply(add, lanes, b.w)
	})
	b.setResult(ties.length)
}

// tossGroups has another counter in each slot, and works on two words at a time.
func tossGroups(b *builder) {
	p := newStreamPhiloxer(b, b.arg("stream"))
	b.count(b.times(b.argLen("items"), 4), 2*b.w, func(i intReg) {
		list := func(name string, k int) address { return indexed(b.arg(name), i, 1).plus(k * b.w) }
		// The first round multiplies only the block and the purpose, which all slots share.
		purposeHi, purposeLo := p.mul(reg(b.broadcast(b.arg("purpose"))), p.m1, allEqual)
		blockHi, blockLo := p.mul(reg(b.broadcast(b.arg("block"))), p.m0, allEqual)
		counters := make([]counter, 2)
		for k := range counters {
			groups := reg(b.reorder(inVec(b, word(list("groups", k)))))
			c0 := b.let(xor(xor(groups, p.key(0, 0)), purposeHi))
			c2 := b.let(xor(xor(blockHi, p.key(0, 1)), word(list("items", k))))
			counters[k] = counter{c0, purposeLo, c2, blockLo}
		}
		p.runRounds(counters, 1)
		for k, c := range counters {
			compared := compareBlock(b, p.outputs(c), b.let(word(list("chances", k))).reg, word(list("lanes", k)))
			b.put(list("won", k), compared.below)
			b.put(list("lanes", k), compared.tied)
		}
	})
}
