package formats

import (
	"bytes"
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/builder"
	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/textio"
)

// Network Repository writes the banner with one % where the format has two.
var matrixBanner = regexp.MustCompile(`(?i)^%+\s*MatrixMarket\s`)

func isMatrixMarket(src *textio.Source) bool { return matrixBanner.Match(src.FirstLine()) }

// A matrix is what the banner and the size line of a Matrix Market file say.
type matrix struct {
	dense     bool
	symmetry  string
	hasValues bool
	valueName string
	atEntry   bool // the size was in a comment, so the line that ended the header is the first entry
	size      int64
	entries   int64
}

// parseMatrixMarket reads a square matrix, sparse or dense, with a node for each row.
func parseMatrixMarket(src *textio.Source, b *builder.Builder) {
	lines := textio.NewLineReader(src, &b.Log)
	m, ids := readMatrixHeader(lines, b)
	sizeLine := b.Line
	if b.Err != nil {
		return
	}
	b.Direction = builder.TwoWay
	if m.symmetry == "general" {
		b.Direction = builder.OneWay
	}

	var words [][]byte
	var entries int64
	row, column := m.firstRow(1), int64(1)
	if m.atEntry {
		lines.Repeat()
	}
	for ; lines.NextWords(&words, "%"); entries++ {
		if entries == m.entries {
			b.Failf("the size on line %d promises %d entries, but there are more; correct it", sizeLine, m.entries)
		}
		if m.dense {
			if !isZero(b, words) {
				m.addEntry(b, builder.Handle(row), builder.Handle(column), words)
			}
			if row++; row > m.size {
				column++
				row = m.firstRow(column)
			}
			continue
		}
		if len(words) < 2 {
			b.Failf("an entry needs a row and a column, but the line is %s", textio.Quote(lines.Text))
			return
		}
		m.addEntry(b, b.Numbered(words[0], m.size), b.Numbered(words[1], m.size), words[2:])
	}
	if entries < m.entries {
		b.FailAt(sizeLine, "the size promises %d entries, but the file has %d; it is cut short, or the size needs correcting", m.entries, entries)
	}
	b.NumberNodes(m.size)
	for i := 0; int64(len(ids)) == m.size && i < len(ids); i++ {
		b.Label(builder.Handle(i+1), []byte(ids[i]))
	}
}

// addEntry adds the edge from a row to a column. Of a complex value it keeps the real part.
func (m *matrix) addEntry(b *builder.Builder, row, column builder.Handle, values [][]byte) {
	b.Link(row, column)
	if !m.hasValues || len(values) == 0 {
		return
	}
	weight := b.LinkColumn(m.valueName)
	if row == column || !isZero(b, values) && !weight.Kept() {
		return
	}
	value := strings.Replace(string(values[0]), "D", "e", 1)
	b.SetLink(weight, value)
	if m.symmetry == "skew-symmetric" && weight.Kept() {
		b.Link(column, row)
		b.SetLink(weight, strings.TrimPrefix("-"+strings.TrimPrefix(value, "+"), "--"))
		b.ListsBothEnds = true
	}
}

// firstRow returns where a column of a dense matrix starts: a symmetric one stores only its lower triangle.
func (m *matrix) firstRow(column int64) int64 {
	switch m.symmetry {
	case "general":
		return 1
	case "skew-symmetric":
		return column + 1
	}
	return column
}

func isZero(b *builder.Builder, words [][]byte) bool {
	zero := true
	for _, word := range words {
		// Fortran writes a D for the exponent of a double.
		x, err := strconv.ParseFloat(strings.Replace(string(word), "D", "e", 1), 64)
		if err != nil && x == 0 {
			b.Failf("%s is not a number", textio.Quote(word))
		}
		zero = zero && x == 0
	}
	return zero
}

// readMatrixHeader reads up to the size line, and returns any ids that Write left in the comments.
func readMatrixHeader(lines *textio.LineReader, b *builder.Builder) (m matrix, ids []string) {
	m.symmetry, m.valueName = "general", "weight"
	var sizeComment []byte
	for lines.Next() {
		line := textio.Trim(lines.Text)
		switch name, isName := bytes.CutPrefix(line, []byte(matrixIDComment)); {
		case matrixBanner.Match(line):
			m.readBanner(b, strings.Fields(strings.ToLower(string(line))))
		case bytes.HasPrefix(line, []byte(matrixValueComment)):
			name, _ := strconv.Unquote(string(line[len(matrixValueComment):]))
			m.valueName = cmp.Or(name, m.valueName)
		case isName:
			if id, err := strconv.Unquote(string(name)); err == nil {
				ids = append(ids, id)
			}
		case len(line) == 0:
		case line[0] == '%':
			sizeComment = sizeInComment(line, sizeComment)
		case sizeComment != nil && !m.dense && !isSquareSize(line):
			m.readSize(b, sizeComment)
			m.atEntry = true
			return m, ids
		default:
			m.readSize(b, line)
			return m, ids
		}
	}
	b.Failf("the file ends before the line that gives the size of the matrix")
	return m, nil
}

func isSquareSize(line []byte) bool {
	sizes := textio.ParseCounts(textio.AppendWords(nil, line))
	return len(sizes) == 3 && sizes[0] == sizes[1]
}

// sizeInComment returns the size line that Network Repository puts in a comment, with the entries last or first; or else the earlier one.
func sizeInComment(comment, earlier []byte) []byte {
	words := textio.AppendWords(nil, bytes.TrimLeft(comment, "%"))
	for range min(len(words), 2) {
		if line := bytes.Join(words, []byte(" ")); isSquareSize(line) {
			return line
		}
		slices.Reverse(words)
	}
	return earlier
}

func (m *matrix) readBanner(b *builder.Builder, words []string) {
	has := func(word string) bool { return slices.Contains(words, word) }
	m.dense = has("array")
	if !has("matrix") || !m.dense && !has("coordinate") {
		b.Failf("the banner should start \"%%%%MatrixMarket matrix coordinate\" or \"matrix array\"")
	}
	m.hasValues = !has("pattern")
	for _, symmetry := range []string{"symmetric", "skew-symmetric", "hermitian"} {
		if has(symmetry) {
			m.symmetry = symmetry
		}
	}
}

func (m *matrix) readSize(b *builder.Builder, line []byte) {
	sizes := textio.ParseCounts(textio.AppendWords(nil, line))
	if m.dense && len(sizes) != 2 || !m.dense && len(sizes) != 3 {
		b.Failf("expected the numbers of rows, columns and (if sparse) entries, but the line is %s", textio.Quote(line))
		return
	}
	m.size = sizes[0]
	b.CheckSize(m.size, 0)
	if sizes[1] != m.size {
		b.Failf("the matrix is %d by %d, but that of a graph is square", sizes[0], sizes[1])
	}
	switch {
	case !m.dense:
		m.entries = sizes[2]
		b.CheckSize(m.size, m.entries)
	case m.symmetry == "general":
		m.entries = m.size * m.size
	case m.symmetry == "skew-symmetric":
		m.entries = m.size * (m.size - 1) / 2
	default:
		m.entries = m.size * (m.size + 1) / 2
	}
}
