package main

// tabulate draws two digits of an item at a time, and writes their tables without storing their planes.
func tabulate(b *builder) {
	stream, items, table, ones := b.arg("stream"), b.arg("items"), b.arg("dst"), b.ones()
	p := newStreamPhiloxer(b, stream)
	var starts [ladderDigits]func(item address) counter
	for digit := range starts {
		starts[digit] = p.prepareBlock(stream, b.integer(digit), streamScratch+digit*blockScratch)
	}
	// pairBelow gives the lanes in which two planes, read as a number, are below 1, 2 and 3.
	pairBelow := func(high, low *logic) [3]*logic {
		high, low = b.let(xor(ones, high)), b.let(xor(ones, low))
		return [3]*logic{b.let(and(high, low)), high, b.let(or(high, low))}
	}
	b.count(b.argLen("items"), 1, func(i intReg) {
		for digit := 0; digit < ladderDigits; digit += 2 {
			counters := []counter{starts[digit](indexed(items, i, 4)), starts[digit+1](indexed(items, i, 4))}
			p.runRounds(counters, openedRounds)
			for _, c := range counters {
				planes := p.outputs(c)
				putTable(b, table, pairBelow(planes[0], planes[1]), pairBelow(planes[2], planes[3]))
				b.apply(add, table, digitEntries*b.w)
			}
		}
	})
}

// putTable takes a digit's high and low pair of planes, as pairBelow gives them.
func putTable(b *builder, table intReg, high, low [3]*logic) {
	for k := 1; k < 16; k++ {
		var below *logic
		switch i, j := k/4, k%4; {
		case j == 0:
			below = high[i-1]
		case i == 0:
			below = and(high[0], low[j-1])
		case i == 3:
			below = or(high[2], low[j-1])
		default:
			below = or(high[i-1], and(high[i], low[j-1]))
		}
		b.put(at(table).plus(k*b.w), below)
	}
}
