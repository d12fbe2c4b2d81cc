package tables

import (
	"bytes"
	"math"
	"slices"

	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/builder"
	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/textio"
)

// An edgeList is a table being read as edges.
type edgeList struct {
	*table
	b       *builder.Builder
	u, v    int  // the columns of the two ends
	guessed bool // the user named no format
	// bipartite says that each column numbers its own nodes.
	bipartite bool

	columns          []linkColumn
	directionColumn  int // or -1
	brokenDictionary int // the first line whose attributes could not be read

	widest    int // the most cells that a row may have
	wholeIDs  bool
	uneven    bool
	commented bool
	scratch   []byte
}

func (e *edgeList) read(src *textio.Source) {
	b := e.b
	e.wholeIDs = e.table.wholeIDs()
	e.widest = math.MaxInt
	if len(e.header.cells) > 0 && e.separator != spaces {
		e.widest = max(len(e.header.cells), e.header.span)
	}
	sizes := e.holdBackSizes()
	rows := e.reader(src, b)
	rows.onComment = func(line []byte) { e.checkComment(rows, line) }
	columns, source, target := max(e.u, e.v)+1, e.header.cell(e.u), e.header.cell(e.v)
	named := e.headerNamesEnds()
	simple := columns == 2 && e.width >= 2 && e.width <= min(e.widest, maxSimpleWidth) && !e.bipartite && e.directionColumn < 0 && e.u == 0
	for first := true; rows.nextRow(); first = false {
		if first && e.skipsUnits(b, rows, e.u, e.v) {
			continue
		}
		if n := len(rows.cells); n != e.width || n < columns || n > e.widest || e.wholeIDs && e.separator == '\t' && hasSpace(rows.cells[:2]) {
			if !e.fitRow(rows) {
				continue
			}
		}
		if rows.attributes != nil && e.separator == spaces && len(rows.cells) > 2 {
			b.Failf("there are %d words before the attributes, so the two ids cannot be told apart; write the list with a tab as its delimiter", len(rows.cells))
		}
		from, to := rows.cells[e.u], rows.cells[e.v]
		switch {
		case len(from) == 0 || len(to) == 0:
			e.missingEnd(rows)
		case named && string(from) == source && string(to) == target:
			b.Note(repeatedHeaderNote)
		default:
			e.addRow(rows.cells, rows.attributes)
		}
		if simple && e.wholeIDs {
			e.readNumericRows(rows.LineReader)
		} else if simple && e.width == 2 {
			e.readWordRows(rows.LineReader)
		}
	}
	b.Flush()
	e.resolveSizes(sizes)
	e.recheckTitles()
	b.Flush()
	if !e.ownOutput && checkIDs(b) && e.header.line == 0 && len(e.rows) > 2 && !e.bipartite {
		b.Checks = append(b.Checks, e.checkFirstRow)
	}
}

func hasSpace(cells [][]byte) bool {
	return bytes.IndexByte(cells[0], ' ') >= 0 || bytes.IndexByte(cells[1], ' ') >= 0
}

// fitRow deals with a row that is not as wide as the others, and reports whether it has an edge to read.
func (e *edgeList) fitRow(rows *rowReader) bool {
	b := e.b
	if e.separator == '\t' && len(e.header.cells) <= 2 && !e.ownOutput {
		// A list typed by hand mixes tabs and spaces, and lines columns up with several tabs.
		loose := splitter{separator: spaces}
		if loose.split(rows.Text) && (e.wholeIDs || len(loose.cells) == e.width && len(e.header.cells) == 0) {
			rows.cells = loose.cells
		}
	}
	cells := rows.cells
	switch {
	case len(cells) == 1 && e.ownOutput:
		b.Node(cells[0])
		return false
	case len(cells) <= max(e.u, e.v):
		e.missingEnd(rows)
		return false
	case len(cells) > e.widest:
		e.failTooWide(b, cells)
	case len(cells) == e.width || len(e.header.cells) > 0 && e.separator != spaces || !e.guessed:
	case !e.wholeIDs && slices.ContainsFunc(cells[2:], func(c []byte) bool { return !textio.IsNumber(string(c)) }) && len(cells) > e.width:
		b.Failf("the row has %d cells where most have %d: %s; put quotes round a name that has %s in it, or give Options.Format edgelist or adjlist",
			len(cells), e.width, textio.Quote(rows.Text), separatorNames[e.separator])
	case !e.uneven:
		e.uneven = true
		b.Warnf("line %d has %d cells where most have %d, and only two of each row were read; if the rows list neighbours, give Options.Format adjlist", b.Line, len(cells), e.width)
	}
	return true
}

func (e *edgeList) missingEnd(rows *rowReader) {
	e.b.Failf("an edge needs two ids, in columns %d and %d, but the row is %s; complete or remove it, or give Options.Format adjlist if rows list neighbours",
		min(e.u, e.v)+1, max(e.u, e.v)+1, textio.Quote(rows.Text))
}

// checkComment warns, once, of a comment among the rows that could be an edge whose first id starts with # or %.
func (e *edgeList) checkComment(rows *rowReader, line []byte) {
	if e.commented || len(line) < 2 || textio.IsSpace(line[1]) || line[1] == line[0] || !rows.split(line) || len(rows.cells) != e.width || e.width < 2 {
		return
	}
	if e.header.line == 0 && len(e.header.cells) > 0 && e.b.Line < e.rows[0].line {
		return // it is the header
	}
	// Among numbers, "#7 8" is an edge put out of use and "#from to" a heading, but "#N/A 8" is neither.
	if !e.wholeIDs || !textio.IsWhole(string(rows.cells[0][1:])) && textio.IsWhole(string(rows.cells[1])) {
		e.commented = true
		e.b.Warnf("line %d was skipped as a comment, like any others that start with %c; if %s is an id, put it in quotes", e.b.Line, line[0], textio.Quote(rows.cells[0]))
	}
}
