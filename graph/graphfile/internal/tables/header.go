package tables

import (
	"bytes"
	"slices"
	"strings"
	"unicode"

	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/builder"
	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/names"
	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/textio"
)

// titleRows is how far down a header is looked for.
const titleRows = 30

// findHeader moves the header, and any titles round it, out of the sample of rows.
func (t *table) findHeader() {
	uses := map[string]int{}
	for _, r := range t.rows {
		for _, cell := range r.cells {
			uses[cell]++
		}
	}
	at := slices.IndexFunc(t.rows[:min(titleRows, len(t.rows))], t.hasChosenHeadings)
	if at < 0 {
		at = t.namedHeader(uses)
	}
	if at >= 0 {
		t.header, t.titles, t.rows = t.rows[at], t.rows[:at:at], t.rows[at+1:]
		t.skipped = t.header.line
		t.rows = slices.DeleteFunc(t.rows, func(r row) bool { return slices.Equal(r.cells, t.header.cells) })
		t.measure()
		return
	}
	lead := 0
	for lead < min(titleRows, len(t.rows)-1) && t.isUnlikeData(lead, uses) {
		lead++
	}
	t.titles, t.rows = t.rows[:lead:lead], t.rows[lead:]
	t.measure()
	if lead == 0 {
		t.headerFromComment()
		return
	}
	last := t.titles[lead-1]
	t.skipped = last.line
	if len(last.cells) >= max(2, t.width) && (t.separator != spaces || len(last.cells) == t.width) {
		t.header, t.titles = last, t.titles[:lead-1]
	}
}

// namedHeader returns the index of the row that names endpoints, coordinates or lists of neighbours, or -1.
func (t *table) namedHeader(uses map[string]int) int {
	found := -1
	for i, r := range t.rows[:min(titleRows, len(t.rows))] {
		u, v, ok := t.namedColumns(i)
		_, listed := neighbourColumns(r.cells)
		// R leaves the column of row names out of its header.
		fits := t.separator != spaces || listed || len(r.cells) == t.width || len(r.cells) == t.width-1
		if !ok || !fits || found >= 0 && slices.Equal(r.cells, t.rows[found].cells) {
			continue
		}
		repeats := t.count(func(other row) bool { return slices.Equal(other.cells, r.cells) })
		unused := uses[r.cells[u]] == repeats && uses[r.cells[v]] == repeats
		if i == 0 && names.Key(r.cells[u]) == "source" && names.Key(r.cells[v]) == "target" || unused && t.onlyTitlesAbove(i, u, v) && !t.namesLike(i, u) {
			found = i
		}
	}
	return found
}

// namedColumns returns the two columns by whose names row i could be a header.
func (t *table) namedColumns(i int) (u, v int, ok bool) {
	cells := t.rows[i].cells
	u, v, ok = names.Ends(cells)
	if ok {
		return u, v, true
	}
	if axes, placed := positionAxes(cells); placed {
		u, v = max(axes[names.X], axes[names.Longitude]), max(axes[names.Y], axes[names.Latitude])
		// The first radios may have no fix.
		return u, v, slices.ContainsFunc(t.rows[i+1:], func(r row) bool { return isCoordinate(r.cell(u)) && isCoordinate(r.cell(v)) })
	}
	layout, listed := neighbourColumns(cells)
	return layout.node, layout.lists[0], listed && i == 0
}

// onlyTitlesAbove reports whether the rows above row i name no node that the rows below it do.
func (t *table) onlyTitlesAbove(i, u, v int) bool {
	below := &table{rows: t.rows[i+1:]}
	if i == 0 || len(below.rows) == 0 {
		return i == 0
	}
	sources, targets := below.column(u), below.column(v)
	return !slices.ContainsFunc(t.rows[:i], func(r row) bool {
		return len(r.cells) >= t.width && (sources[r.cell(u)] || targets[r.cell(u)])
	})
}

// namesLike reports whether the row after i goes on in its style, as node3 does after node1.
func (t *table) namesLike(i, column int) bool {
	stem := func(r row) string {
		name := names.Key(r.cell(column))
		if trimmed := strings.TrimRightFunc(name, unicode.IsDigit); trimmed != name || name == "" {
			return trimmed
		}
		return name[:len(name)-1]
	}
	return i+1 < len(t.rows) && !textio.IsNumber(t.rows[i+1].cell(column)) && stem(t.rows[i]) == stem(t.rows[i+1])
}

// isUnlikeData reports whether row i, near the top, is unlike the data: its names are
// used nowhere else, and something more sets it apart.
func (t *table) isUnlikeData(i int, uses map[string]int) bool {
	r, body := t.rows[i], &table{rows: t.rows[max(i+1, len(t.rows)/2):], width: t.width}
	first, second := r.cell(0), r.cell(1)
	if first == "" { // pandas leaves the column of its index unnamed
		return (&table{rows: t.rows[i+1:]}).counts(0)
	}
	if textio.IsNumber(first) || uses[first] > 1 {
		return false
	}
	if len(r.cells) != t.width && body.uniform() {
		return len(r.cells) == 1 || uses[second] == 1 && (t.separator == spaces || !textio.IsNumber(r.cells[len(r.cells)-1]))
	}
	if uses[second] > 1 {
		return strings.HasSuffix(first, ":") && !strings.HasSuffix(body.rows[0].cell(0), ":")
	}
	for c, cell := range r.cells[:min(len(r.cells), 16)] {
		if cell != "" && !textio.IsNumber(cell) && body.all(func(r row) bool { return textio.IsNumber(r.cell(c)) }) {
			return true
		}
	}
	hasDigit := func(cell string) bool { return strings.ContainsFunc(cell, unicode.IsDigit) }
	if !hasDigit(first+second) && len(t.rows) > 2 && body.all(func(r row) bool { return hasDigit(r.cell(0)) && hasDigit(r.cell(1)) }) {
		return true
	}
	if names.IsNode(second) && names.IsNode(r.cell(2)) && uses[r.cell(2)] == 1 && !t.namesLike(i, 1) {
		return true // after a column of ids for the edges
	}
	return areNodeNames(first, second) && !t.namesLike(i, 0)
}

// headerFromComment takes the names of the columns from a comment such as "# time src dst".
func (t *table) headerFromComment() {
	if len(t.comments) == 0 {
		return
	}
	comment := strings.TrimLeft(t.comments[len(t.comments)-1], "#%/")
	header := strings.FieldsFunc(comment, func(r rune) bool { return r == rune(t.separator) || t.separator == spaces && r == '\t' })
	if len(header) == t.width-1 && t.separator != spaces && strings.HasPrefix(comment, string(t.separator)) {
		header = append([]string{""}, header...) // the # is the heading of a column that numbers the rows
	}
	for i := range header {
		header[i] = strings.TrimSpace(header[i])
	}
	_, _, named := names.Ends(header)
	if _, placed := names.AxisColumns(header); (named || placed || t.hasChosenHeadings(row{cells: header})) && len(header) == t.width {
		t.header = row{cells: header}
	}
}

// headerNamesEnds reports whether the header is known for one by the names of the two ends, usual or chosen.
func (t *table) headerNamesEnds() bool {
	_, _, named := names.Ends(t.header.cells)
	return named || t.hasChosenHeadings(t.header)
}

const repeatedHeaderNote = "repeated header skipped"

// skipsUnderHeader reports whether a row of a table of nodes repeats the header, or is the first and has units.
func (t *table) skipsUnderHeader(b *builder.Builder, rows *rowReader, idColumn int, first bool) bool {
	if t.header.line > 0 && slices.EqualFunc(rows.cells, t.header.cells, func(cell []byte, name string) bool { return string(cell) == name }) {
		b.Note(repeatedHeaderNote)
		return true
	}
	return first && idColumn >= 0 && t.skipsUnits(b, rows, idColumn)
}

// skipsUnits reports whether the first row under a header has nothing, or a rule of dashes, where its ids should be.
func (t *table) skipsUnits(b *builder.Builder, rows *rowReader, idColumns ...int) bool {
	hasID := func(c int) bool { return len(bytes.Trim(rows.cell(c), "-=:+")) > 0 }
	if t.header.line == 0 || slices.ContainsFunc(idColumns, hasID) {
		return false
	}
	b.Note("a row of units under the header skipped")
	return true
}
