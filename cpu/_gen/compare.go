package main

// These sizes match the constants of the same names in package cpu.
const (
	coinPlanes   = 12
	ladderDigits = 4
	digitEntries = 17
	lowPlanes    = 4
)

func toss(b *builder) {
	planes, ties := b.arg("planes"), b.integer(0)
	ones := b.ones()
	b.each("slots", func(i, slot intReg) {
		chance := b.broadcast(indexed(b.arg("chances"), i, 4))
		var below, decided *logic
		for p := range coinPlanes {
			u, bit := b.let(word(at(planes).plus(p*b.w))), reg(b.signs(chance))
			if p == 0 {
				below, decided = b.let(andNot(bit, u)), b.let(xor(u, bit))
			} else {
				b.set(below, or(below, andNot(andNot(bit, u), decided)))
				b.set(decided, or(decided, xor(u, bit)))
			}
			b.addSlots(chance, chance)
		}
		b.put(b.wordAt("dst", slot), below)
		b.keepIfAny("ties", ties, i, xor(decided, ones))
		b.apply(add, planes, coinPlanes*b.w)
	})
	b.setResult(ties)
}

func countRungs(b *builder) {
	tables, ties, zeros := b.arg("tables"), b.integer(0), b.zeros()
	lastRung := b.addressOf(indexed(b.arg("rungs"), b.argLen("rungs"), 2))
	b.each("nodes", func(i, node intReg) {
		var count [lowPlanes]*logic
		for p := range count {
			count[p] = b.let(zeros)
		}
		tied, depth, rung := b.let(zeros), b.integer(0), b.arg("rungs")

		// under gives the lanes below the nth next rung, and notes those level with it.
		under := func(n int) *logic {
			var below, level *logic
			for digit := ladderDigits - 1; digit >= 0; digit-- {
				entry := indexed(tables, b.loadInt(at(rung).plus(2*(n*ladderDigits+digit)), 2), 8)
				notAbove := b.let(word(entry.plus(b.w)))
				if below == nil {
					below, level = word(entry), notAbove
				} else {
					below, level = b.let(or(and(notAbove, below), word(entry))), and(level, notAbove)
				}
			}
			b.set(tied, or(tied, andNot(level, below)))
			return below
		}
		b.while(rung, lastRung, func(leave string) {
			// Each rung's lanes lie within the last one's, so parity counts them.
			var carry *logic
			for n := range 4 {
				carry = under(n)
				b.set(count[0], xor(count[0], carry))
				if n%2 == 1 {
					b.set(count[1], xor(count[1], carry))
				}
			}
			b.jumpIfClear(carry.reg, leave)
			for _, plane := range count[2:] {
				b.set(plane, xor(plane, carry))
				b.set(carry, andNot(carry, plane))
			}
			b.unlessClear(carry, func() { carryHigh(b, node, depth, carry) })
			b.apply(add, rung, 2*4*ladderDigits)
		})

		low := b.element("fails.low", node, lowPlanes*b.w)
		for p, plane := range count {
			b.put(at(low).plus(p*b.w), plane)
		}
		b.apply(add, depth, lowPlanes)
		b.storeInt(indexed(b.arg("fails.depth"), node, 1), 1, depth)
		b.keepIfAny("ties", ties, i, tied)
		b.apply(add, tables, ladderDigits*digitEntries*b.w)
	})
	b.setResult(ties)
}

// highPlanes returns the start and the end of the first depth high planes of a node.
func highPlanes(b *builder, node, depth intReg) (start, end intReg) {
	start = b.element("fails.high", b.loadInt(indexed(b.arg("fails.highAt"), node, 4), 4), b.w)
	end = b.times(depth, b.w)
	b.apply(add, end, start)
	return start, end
}

// carryHigh adds carry to a node's high planes, and opens a new one if it must.
func carryHigh(b *builder, node, depth intReg, carry *logic) {
	plane, end := highPlanes(b, node, depth)
	b.while(plane, end, func(string) {
		sum := b.let(xor(carry, word(at(plane))))
		b.put(at(plane), sum)
		b.set(carry, andNot(carry, sum))
		b.apply(add, plane, b.w)
	})
	b.unlessClear(carry, func() {
		b.put(at(plane), carry)
		b.apply(add, depth, 1)
	})
}
