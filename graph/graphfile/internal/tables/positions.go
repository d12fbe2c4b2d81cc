package tables

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/builder"
	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/names"
	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/textio"
)

// ParsePositions reads a table with a node and its coordinates in each row. The radius makes the edges later.
func ParsePositions(src *textio.Source, b *builder.Builder) {
	t := detectLayout(src, b)
	if b.Options.Format == "" && len(t.chosen) == 0 && t.holdsEdges() {
		b.FailAt(0, "Options.Radius is for node positions (id, x, y), but these rows look like edges; leave it out, or give Options.Format positions")
		return
	}
	if b.Options.Radius == 0 {
		b.Note("no Options.Radius, so no nodes joined")
	}
	layout := t.positionColumns(b)
	if len(t.titles) > 0 {
		b.Note(textio.Plural(len(t.titles), "line") + " at the top skipped")
	}
	rows := t.reader(src, b)
	for index := 0; rows.nextRow(); index++ {
		if t.skipsUnderHeader(b, rows, layout.id, index == 0) {
			continue
		}
		if len(t.header.cells) == 0 && len(rows.cells) != t.width && len(rows.cells) > 1 {
			b.Failf("the row has %d cells where most have %d: %s; put quotes round a name that has %s in it", len(rows.cells), t.width, textio.Quote(rows.Text), separatorNames[t.separator])
		}
		id := rows.cell(layout.id)
		if layout.id < 0 {
			id = []byte(strconv.Itoa(index))
		}
		if b.IDs.Has(id) {
			b.Failf("node %s already has a position; give each node one row", textio.Quote(id))
		}
		layout.describe(b, b.Node(id), rows)
	}
}

// holdsEdges reports whether a table that came with Options.Radius cannot be, or is unlikely to be, positions.
func (t *table) holdsEdges() bool {
	if _, _, named := names.Ends(t.header.cells); named {
		return true
	}
	if likely, _ := t.looksLikePositions(); likely || t.findPointColumn() >= 0 {
		return false
	}
	inDegrees := t.count(func(r row) bool { return isCoordinate(r.cell(1)) && !textio.IsWhole(r.cell(1)) }) > len(t.rows)/2
	return t.width < 3 && !inDegrees || t.wholeIDs() && len(t.column(0)) < len(t.rows)
}

// positionColumns goes by the header, or else by the number of columns.
func (t *table) positionColumns(b *builder.Builder) nodeColumns {
	if len(t.chosen) > 0 {
		return t.chosenPosition(b)
	}
	t.nameRowNames()
	header := t.header.cells
	if axes, named := positionAxes(header); named {
		return nodeColumns{id: idColumn(header), axes: axes, names: header}
	}
	if layout, ok := t.pointColumn(b); ok {
		return layout
	}
	guess, id := []string{"id", "x", "y"}, 0
	switch {
	case t.width < 3:
		guess, id = []string{"x", "y"}, -1
	case t.width == 3 && t.count(func(r row) bool { return textio.IsFraction(r.cell(0)) }) > 0:
		b.Warnf("the columns were read as x, y and z; if the first holds ids, give Options.Columns id,x,y")
		guess, id = []string{"x", "y", "z"}, -1
	case t.width > 3 || len(header) > 0:
		b.Warnf("the first three columns were read as id, x and y; to choose others, or a z, name them so in a header or as Options.Columns")
	}
	t.nameDegrees(b, guess)
	axes, _ := positionAxes(guess)
	return nodeColumns{id: id, axes: axes, names: slices.Concat(guess, header[min(len(guess), len(header)):])}
}

// nameDegrees renames the guessed x and y if their cells have a degree sign or a hemisphere.
func (t *table) nameDegrees(b *builder.Builder, guess []string) {
	c := slices.Index(guess, "x")
	i := slices.IndexFunc(t.rows, func(r row) bool { return isCoordinate(r.cell(c)) && !textio.IsNumber(r.cell(c)) })
	if i < 0 {
		return
	}
	guess[c], guess[c+1] = "lat", "lon"
	switch _, hemisphere, _ := textio.ParseDegrees(strings.Replace(t.rows[i].cell(c), ",", ".", 1)); hemisphere {
	case "E", "W":
		guess[c], guess[c+1] = "lon", "lat"
	case "":
		b.Warnf("the degrees were read as latitude and then longitude; if they are not, name the columns in a header or as Options.Columns")
	}
}

func isCoordinate(cell string) bool {
	_, _, isAngle := textio.ParseDegrees(strings.Replace(cell, ",", ".", 1))
	return isAngle || textio.IsNumber(cell)
}

// positionAxes returns the column of each axis, or -1. Latitude and longitude count before x and y.
func positionAxes(header []string) (columns [names.Axes]int, ok bool) {
	columns, ok = names.AxisColumns(header)
	onGlobe := columns[names.Longitude] >= 0 && columns[names.Latitude] >= 0
	for axis := range names.Axes {
		if !ok || onGlobe != (axis >= names.Longitude) {
			columns[axis] = -1
		}
	}
	return columns, ok
}

// idColumn prefers a column called id, then one with a name for nodes, then the first that is no coordinate.
func idColumn(header []string) int {
	for _, fits := range []func(string) bool{
		func(name string) bool { return names.Key(name) == "id" },
		names.IsNode,
		func(name string) bool { return strings.HasSuffix(names.Key(name), "id") },
		func(string) bool { return true },
	} {
		if c := slices.IndexFunc(header, func(name string) bool { return names.AxisOf(name) == names.NoAxis && fits(name) }); c >= 0 {
			return c
		}
	}
	return -1
}

func setCoordinate(b *builder.Builder, c *builder.Coordinates, a names.Axis, heading, cell string) {
	if textio.IsMissing(cell) || a >= names.Longitude && !strings.ContainsAny(cell, "0123456789") { // such as "no fix"
		return
	}
	number := cell
	if _, fraction, ok := strings.Cut(cell, ","); ok {
		number = strings.Replace(cell, ",", ".", 1)
		if phrase := "commas read as decimal points"; !slices.Contains(b.Notes, phrase) {
			b.Note(phrase)
			if len(fraction) == 3 && a < names.Longitude {
				b.Warnf("line %d: %s was read as %s; if the comma marks thousands, save the numbers without it", b.Line, textio.Quote(cell), textio.Quote(number))
			}
		}
	}
	switch isSet := c.SetFrom(heading, a, number); {
	case !isSet && names.IsScaled(heading):
		b.Failf("%s is not a whole number of ten-millionths of a degree, as %s should be; if it is in degrees, name the columns lat and lon",
			textio.Quote(cell), textio.Quote(heading))
	case !isSet:
		b.Failf("%s is not a coordinate; write a number such as 21.5, or leave it empty; degrees need the headings lat and lon", textio.Quote(cell))
	case a == names.Latitude && math.Abs(c.Value[a]) > 90 || a == names.Longitude && math.Abs(c.Value[a]) > 360:
		b.Failf("%s is too large for a latitude or longitude in degrees; if the columns are distances, name them x and y", textio.Quote(cell))
	}
}
