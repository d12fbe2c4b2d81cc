package stream

import (
	"bytes"
	"encoding/json"
	"maps"
	"math"
	"slices"
	"strconv"
)

// A table sends rows of one shape.
type table struct {
	events *Writer
	start  []byte // of each row's line
	line   []byte
}

// newTable announces a table. The text in its nodeColumns, at any depth of lists, is ids of nodes.
func (w *Writer) newTable(name string, columns, nodeColumns []string) *table {
	w.send("table", fields{"table": name, "columns": columns, "node_columns": append([]string{}, nodeColumns...)})
	return &table{events: w, start: []byte(`{"event":"row","table":"` + name + `","cells":`)}
}

func (t *table) add(cells []any) error {
	t.line = appendList(append(t.line[:0], t.start...), cells)
	t.line = append(t.line, "}\n"...)
	return t.events.write(t.line)
}

// Record sends the results of a command that has just one row.
func (w *Writer) Record(record map[string]any) error {
	columns := slices.Sorted(maps.Keys(record))
	var cells []any
	for _, name := range columns {
		cells = append(cells, record[name])
	}
	return w.newTable(resultsTable, columns, nil).add(cells)
}

func appendList[T any](line []byte, cells []T) []byte {
	line = append(line, '[')
	for i, cell := range cells {
		if i > 0 {
			line = append(line, ',')
		}
		line = appendCell(line, cell)
	}
	return append(line, ']')
}

func appendCell(line []byte, cell any) []byte {
	switch value := cell.(type) {
	case float64:
		return appendReal(line, value)
	case []float64:
		return appendList(line, value)
	case []string:
		return appendList(line, value)
	case [][2]string:
		return appendList(line, value)
	case uint64:
		return strconv.AppendUint(line, value, 10)
	case string:
		if value == "" {
			cell = nil
		}
	}
	text, _ := json.Marshal(cell) // what is left is text, pairs of ids and whole numbers
	return append(line, text...)
}

// appendReal writes all the digits, and always a point or an exponent, so that a reader can tell reals from counts.
func appendReal(line []byte, x float64) []byte {
	switch {
	case math.IsNaN(x):
		return append(line, "null"...)
	case math.IsInf(x, 1):
		return append(line, "1e999"...)
	case math.IsInf(x, -1):
		return append(line, "-1e999"...)
	}
	start := len(line)
	line = strconv.AppendFloat(line, x, 'g', -1, 64)
	if !bytes.ContainsAny(line[start:], ".e") {
		line = append(line, ".0"...)
	}
	return line
}
