// Package output writes results as a table, as CSV or as JSON.
package output

import (
	"bufio"
	"fmt"
	"io"
	"slices"

	"github.com/hearsay-sim/hearsay/internal/experiment"
)

// A Format is a value of --format.
type Format string

// The formats.
const (
	Table Format = "table"
	CSV   Format = "csv"
	JSON  Format = "json"
)

// A Writer writes results as they come. It writes nothing before the first row or
// Close, so a run that is refused leaves no header behind.
type Writer struct {
	out     *bufio.Writer
	format  Format
	columns []experiment.Column // of CSV and JSON
	table   *table
	// afterLast, unless nil, is called by Close.
	afterLast func()
	// quoted names a column whose cells are always quoted in CSV.
	quoted  string
	started bool
	closed  bool
	line    []byte
}

// NewWriter returns a writer of the columns that the format has. Only a table needs the points.
func NewWriter(w io.Writer, format Format, columns []experiment.Column, points []experiment.Point) *Writer {
	writer := &Writer{out: bufio.NewWriterSize(w, 1<<16), format: format}
	if format == Table {
		writer.table = newTable(columns, points)
		return writer
	}
	writer.columns = slices.DeleteFunc(experiment.InReleaseOrder(columns), func(c experiment.Column) bool {
		return c.Value == nil || c.Nested && format == CSV
	})
	return writer
}

// Fit narrows a table to a screen's width, before its first row. If that leaves
// columns out, notify is given their names once the last row is written.
func (w *Writer) Fit(width int, notify func(leftOut []string)) {
	if w.format != Table {
		return
	}
	if names := w.table.fit(width); len(names) > 0 {
		w.afterLast = func() { notify(names) }
	}
}

// PointsOf returns the results' points, for NewWriter.
func PointsOf(results []experiment.Result) []experiment.Point {
	points := make([]experiment.Point, len(results))
	for i := range results {
		points[i] = results[i].Point
	}
	return points
}

// WriteAll writes a whole set of results.
func WriteAll(w io.Writer, format Format, columns []experiment.Column, results []experiment.Result) error {
	var points []experiment.Point
	if format == Table {
		points = PointsOf(results)
	}
	return WriteAndClose(NewWriter(w, format, columns, points), results)
}

// Rows takes results in order. Close follows the last.
type Rows interface {
	Write(*experiment.Result) error
	Close() error
}

// WriteAndClose gives w all its results.
func WriteAndClose(w Rows, results []experiment.Result) error {
	for i := range results {
		if err := w.Write(&results[i]); err != nil {
			return err
		}
	}
	return w.Close()
}

// start takes the first result, or nil if there is none.
func (w *Writer) start(first *experiment.Result) {
	w.started = true
	switch w.format {
	case Table:
		w.line = w.table.appendHeader(w.line, first)
	case CSV:
		for _, c := range w.columns {
			w.line = append(append(w.line, c.Name...), ',')
		}
		w.line[len(w.line)-1] = '\n'
	case JSON:
		w.line = append(w.line, '[')
	}
}

// Write adds a row to the buffer.
func (w *Writer) Write(r *experiment.Result) error {
	w.line = w.line[:0]
	if !w.started {
		w.start(r)
	} else if w.format == JSON {
		w.line = append(w.line, ',')
	}
	switch w.format {
	case Table:
		w.line = w.table.appendRow(w.line, r)
	case CSV:
		for i := range w.columns {
			c := &w.columns[i]
			w.line = append(appendCSV(w.line, c.Value(r), c.Name == w.quoted), ',')
		}
		w.line[len(w.line)-1] = '\n'
	case JSON:
		w.line = append(w.line, "\n{"...)
		for _, c := range w.columns {
			w.line = append(append(append(w.line, '"'), c.Name...), `":`...)
			w.line = append(appendJSON(w.line, c.Value(r)), ',')
		}
		w.line[len(w.line)-1] = '}'
	default:
		return fmt.Errorf("unknown format %q", w.format)
	}
	if len(w.line) > w.out.Available() { // so that no note or bar lands within a row
		if err := w.out.Flush(); err != nil {
			return err
		}
	}
	_, err := w.out.Write(w.line)
	return err
}

// Flush writes the rows so far.
func (w *Writer) Flush() error { return w.out.Flush() }

// Stop ends the output of a run that failed: its rows stay well formed, and if
// there were none it writes nothing.
func (w *Writer) Stop() error {
	if !w.started || w.closed {
		return nil
	}
	return w.Close()
}

// Close ends the output, and leaves the underlying writer open.
func (w *Writer) Close() error {
	w.closed = true
	w.line = w.line[:0]
	if !w.started {
		w.start(nil)
	}
	if w.format == JSON {
		w.line = append(w.line, "\n]\n"...)
	}
	if _, err := w.out.Write(w.line); err != nil {
		return err
	}
	if err := w.out.Flush(); err != nil {
		return err
	}
	if w.afterLast != nil {
		w.afterLast()
	}
	return nil
}
