package builder

// A batch holds edges whose ids are text until there are enough to look up together. Each look-up
// in a large table waits on main memory; started side by side, the waits overlap.
type batch struct {
	text []byte
	ends []int // id i is text[ends[i-1]:ends[i]]; an edge is two ids in a row
	keys []idKey
}

const batchIDs = 256

// LinkIDs is Link(Node(from), Node(to)), but faster. The edge may wait in the batch until Flush.
func (b *Builder) LinkIDs(from, to []byte) {
	u, fromIsNumber := asNumber(from)
	v, toIsNumber := asNumber(to)
	switch {
	case fromIsNumber && toIsNumber:
		b.IDs.AddNumber(u)
		b.IDs.AddNumber(v)
		b.Link(u, v)
	case fromIsNumber || toIsNumber || min(len(from), len(to)) == 0 || max(len(from), len(to)) > MaxIDBytes:
		b.Link(b.Node(from), b.Node(to))
	default:
		w := &b.waiting
		w.text = append(append(w.text, from...), to...)
		w.ends = append(w.ends, len(w.text)-len(to), len(w.text))
		w.keys = append(w.keys, b.IDs.key(from), b.IDs.key(to))
		if len(w.keys) == batchIDs {
			b.Flush()
		}
	}
}

// Flush adds the edges that LinkIDs has left waiting.
func (b *Builder) Flush() {
	w := &b.waiting
	b.IDs.prefetch(w.keys)
	start := 0
	for i := 0; i < len(w.keys); i += 2 {
		u := b.IDs.addText(w.text[start:w.ends[i]], w.keys[i])
		v := b.IDs.addText(w.text[w.ends[i]:w.ends[i+1]], w.keys[i+1])
		b.Link(u, v)
		start = w.ends[i+1]
	}
	w.text, w.ends, w.keys = w.text[:0], w.ends[:0], w.keys[:0]
	b.CheckSize(int64(b.IDs.Count), int64(b.Listed))
}

// prefetch brings into the cache what finding these keys will read. Go has
// no prefetch instruction, so it loads a little of each and keeps the sum.
func (t *IDTable) prefetch(keys []idKey) {
	var homes, starts [batchIDs]uint32
	var sum byte
	for i, key := range keys {
		homes[i] = uint32(t.home(key))
	}
	for _, home := range homes[:len(keys)] {
		sum += byte(t.slots[home].key.head) + byte(t.slots[int(home+2)&(len(t.slots)-1)].key.head) // a search may go on a little
	}
	long := 0
	for i, key := range keys {
		if key.head&longKey == 0 {
			continue
		}
		at := int(homes[i])
		for t.slots[at].key != key && t.slots[at].handle != 0 {
			at = (at + 1) & (len(t.slots) - 1)
		}
		starts[long] = t.slots[at].start
		if t.slots[at].key.head&longKey != 0 {
			long++
		}
	}
	for _, start := range starts[:long] {
		sum += t.text[start] + t.text[min(int(start)+63, len(t.text)-1)]
	}
	t.touched = sum
}
