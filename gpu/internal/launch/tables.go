package launch

import (
	"slices"
	"sync"

	"github.com/hearsay-sim/hearsay/kernels"
)

// A cellTable names a table with an entry for each cell.
type cellTable struct{ mirrors, narrow bool }

type (
	firstArcsKey     struct{}
	degreesKey       struct{}
	targetDegreesKey struct{}
)

// table builds each of a layout's optional tables once, when first wanted.
func (l *layout) table(key any, build func() []uint32) []uint32 {
	once, known := l.tables.Load(key)
	if !known {
		once, _ = l.tables.LoadOrStore(key, sync.OnceValue(build))
	}
	return once.(func() []uint32)()
}

// bySlot reorders a table that has an entry for each node.
func (l *layout) bySlot(byNode []uint32) []uint32 {
	out := make([]uint32, len(l.nodes))
	for v, slot := range l.slotOf {
		out[slot] = byNode[v]
	}
	return out
}

// classes holds each slot's class. Only those by degree are kept, as others may serve just one plan.
func (l *layout) classes(c *kernels.Classes, network *kernels.Network) []uint32 {
	if c != network.ByDegree && c != network.ByInDegree {
		return l.bySlot(c.Of)
	}
	return l.table(c, func() []uint32 { return l.bySlot(c.Of) })
}

// degrees holds each slot's degree.
func (l *layout) degrees() []uint32 {
	return l.table(degreesKey{}, func() []uint32 {
		out := make([]uint32, len(l.nodes))
		for v, slot := range l.slotOf {
			out[slot] = uint32(l.in.Degree(v))
		}
		return out
	})
}

// targetDegrees holds a byte for each arc, which suits degrees up to kernels.MaxTableDegree.
func (l *layout) targetDegrees() []uint32 {
	return l.table(targetDegreesKey{}, func() []uint32 {
		g := l.out
		degrees := make([]byte, g.Nodes())
		for v := range degrees {
			degrees[v] = byte(g.Degree(v))
		}
		out := make([]byte, wordBytes*wholeLines(ceilDiv(len(g.Targets), wordBytes)))
		for arc, v := range g.Targets {
			out[arc] = degrees[v]
		}
		return asWords(out)
	})
}

func (l *layout) firstArcs() []uint32 {
	return l.table(firstArcsKey{}, func() []uint32 { return l.bySlot(l.in.Offsets) })
}

// A cell is narrow where the state is small enough for shared memory.
type cell interface{ uint16 | uint32 }

func (l *layout) neighbours(narrow bool) []uint32 {
	return l.table(cellTable{narrow: narrow}, func() []uint32 {
		if narrow {
			return asWords(neighbourCells[uint16](l))
		}
		return neighbourCells[uint32](l)
	})
}

func neighbourCells[T cell](l *layout) []T {
	return byCell(l, T(len(l.nodes)-1), l.in.Targets, l.slotOf)
}

func (l *layout) mirrors(narrow bool, network *kernels.Network) []uint32 {
	return l.table(cellTable{mirrors: true, narrow: narrow}, func() []uint32 {
		if narrow {
			return asWords(byCell(l, uint16(0), network.AsSent(), l.pickCells()))
		}
		return byCell(l, uint32(0), network.AsSent(), l.pickCells())
	})
}

// pickCells returns, for each arc of l.out, where its sender keeps its pick of it.
func (l *layout) pickCells() []uint32 {
	cells := make([]uint32, len(l.out.Targets))
	for v, slot := range l.slotOf {
		slice := l.sliceOf(slot)
		at, stride := l.pickTable[4*slice], uint32(1)
		if slice < l.lightSlices {
			at, stride = at+slot%warp, warp
		}
		for arc := l.out.Offsets[v]; arc < l.out.Offsets[v+1]; arc++ {
			cells[arc] = at
			at += stride
		}
	}
	return cells
}

// byCell lays out values[keys[arc]] for each arc of l.in.
func byCell[T cell](l *layout, padding T, keys, values []uint32) []T {
	out := slices.Repeat([]T{padding}, l.cells)
	for v, slot := range l.slotOf {
		slice := l.sliceOf(slot)
		at, stride := l.sliceTable[4*slice], uint32(quad)
		if slice < l.lightSlices {
			at, stride = at+slot%warp*quad, quad*warp
		}
		row := keys[l.in.Offsets[v]:l.in.Offsets[v+1]]
		for ; len(row) >= quad; row = row[quad:] {
			cells := out[at:][:quad]
			cells[0], cells[1], cells[2], cells[3] = T(values[row[0]]), T(values[row[1]]), T(values[row[2]]), T(values[row[3]])
			at += stride
		}
		for i, key := range row {
			out[int(at)+i] = T(values[key])
		}
	}
	return out
}
