package tables

import (
	"slices"

	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/builder"
	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/names"
	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/textio"
)

// parseNodes reads a table with a node and its attributes in each row, for the nodes of another file.
func parseNodes(src *textio.Source, b *builder.Builder) {
	t := detectLayout(src, b)
	b.Format = t.formatName(src, b)
	isNode := b.Options.IsNode
	if len(t.header.cells) == 0 {
		t.takeFirstRowAsHeader(isNode)
	}
	if likely, _ := t.looksLikePositions(); likely && len(t.header.cells) == 0 && t.width == 3 {
		t.header.cells = []string{"id", "x", "y"}
		b.Warnf("there is no header, so the columns were read as id, x and y")
	}
	if len(t.header.cells) == 0 {
		b.FailAt(0, "a table of nodes needs a header that names its columns, such as id,role")
		return
	}
	t.nameRowNames()
	b.Inferred = false // there are no edges to make sense of
	layout := nodeColumns{id: t.matchingColumn(isNode), names: t.header.cells}
	layout.axes, _ = positionAxes(t.header.cells)
	rows := t.reader(src, b)
	for first := true; rows.nextRow(); first = false {
		if len(rows.cells) > max(len(t.header.cells), t.header.span) {
			t.failTooWide(b, rows.cells)
		}
		if !t.skipsUnderHeader(b, rows, layout.id, first) {
			layout.describe(b, b.Node(rows.cell(layout.id)), rows)
		}
	}
}

// takeFirstRowAsHeader finds a header whose names are of the same kind as the values below: it is the first full row, if that names no node.
func (t *table) takeFirstRowAsHeader(isNode func(string) bool) {
	rows := slices.Concat(t.titles, t.rows)
	width := 0
	for _, r := range rows[:min(len(rows), titleRows)] {
		width = max(width, len(r.cells))
	}
	at := slices.IndexFunc(rows, func(r row) bool { return len(r.cells) == width })
	if at >= 0 && !slices.ContainsFunc(rows[at].cells, func(cell string) bool { return isNode(cell) || textio.IsNumber(cell) }) {
		t.header, t.titles, t.rows, t.skipped = rows[at], rows[:at], rows[at+1:], rows[at].line
	}
}

// matchingColumn returns the column that names the most nodes. Of equals, it takes the one whose heading suggests ids.
func (t *table) matchingColumn(isNode func(string) bool) int {
	matches := func(c int) int {
		n := 0
		for id := range t.column(c) {
			n += oneIf(isNode(id))
		}
		return n
	}
	best := max(idColumn(t.header.cells), 0)
	most := 2 * matches(best) // another column must do far better, as small numbers match by chance
	for c := range t.header.cells {
		if n := matches(c); n > most {
			best, most = c, n
		}
	}
	return best
}

// nodeColumns says what each column of a table of nodes holds. An index of -1 is no column.
type nodeColumns struct {
	id    int
	axes  [names.Axes]int
	names []string
	// point, if set, is the one column that holds both coordinates. The axes are then 0 and 1, for its two numbers.
	point *int
}

// describe gives a node the attributes and the position in a row.
func (n *nodeColumns) describe(b *builder.Builder, node builder.Handle, rows *rowReader) {
	for c, name := range n.names {
		if c != n.id {
			b.SetNode(node, b.NodeColumn(name), string(rows.cell(c)))
		}
	}
	cell := func(c int) string { return string(rows.cell(c)) }
	headings := row{cells: n.names}
	if n.point != nil {
		headings = row{}
		first, second := splitPoint(cell(*n.point))
		cell = func(c int) string { return []string{first, second}[c] }
	}
	var position builder.Coordinates
	for axis, c := range n.axes {
		if c >= 0 {
			setCoordinate(b, &position, names.Axis(axis), headings.cell(c), cell(c))
		}
	}
	b.Locate(node, &position)
}
