package stream

import (
	"strings"

	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/output"
	"github.com/hearsay-sim/hearsay/internal/report"
)

const resultsTable = "results"

// A Detail is a table with several rows for each result, which the command line writes to a file of its own.
type Detail struct {
	// Flag names that file, and the table.
	Flag        string
	nodeColumns []string
	newRows     func() detailRows
}

// detailRows are those of the writer of such a file.
type detailRows interface {
	Columns() []experiment.Column
	Each(r *experiment.Result, row func(*experiment.Result) error) error
}

// PerNode has a row for each node.
var PerNode = &Detail{Flag: "per-node", nodeColumns: []string{"id"}, newRows: func() detailRows { return new(output.NodeWriter) }}

// Cuts has a row for each of the likeliest cuts.
var Cuts = &Detail{Flag: "cuts", nodeColumns: []string{"links", "behind", "missed", "spared"}, newRows: func() detailRows { return new(output.CutWriter) }}

// Details lists them all.
var Details = []*Detail{PerNode, Cuts}

// Results sends a run's results as they come, with their details.
type Results struct {
	events  *Writer
	columns []experiment.Column
	table   *table
	numbers *numbers
	details []detailTable
	sent    uint64
	// kept holds the results for a report, unless it is nil.
	kept []experiment.Result
}

type detailTable struct {
	*table
	columns []experiment.Column
	rows    detailRows
}

func (d *detailTable) write(result *experiment.Result) error {
	return d.add(cellsOf(d.columns, result))
}

// NewResults announces the tables of a run of these points.
func (w *Writer) NewResults(columns []experiment.Column, points []experiment.Point, details []*Detail) *Results {
	r := w.newResults(arrange(columns, points))
	point := experiment.Column{Name: "point", Value: func(*experiment.Result) any { return r.sent }}
	for _, d := range details {
		rows := d.newRows()
		columns := append(arrangeDetail(rows.Columns(), points), point)
		r.details = append(r.details, detailTable{w.newTable(d.Flag, namesOf(columns), d.nodeColumns), columns, rows})
	}
	return r
}

func (w *Writer) newResults(columns []experiment.Column) *Results {
	return &Results{events: w, columns: columns, numbers: newNumbers(w), table: w.newTable(resultsTable, namesOf(columns), nil)}
}

func namesOf(columns []experiment.Column) []string {
	names := make([]string, len(columns))
	for i, c := range columns {
		names[i] = c.Name
	}
	return names
}

func cellsOf(columns []experiment.Column, result *experiment.Result) []any {
	cells := make([]any, len(columns))
	for i, c := range columns {
		cells[i] = c.Value(result)
	}
	return cells
}

// Write sends one result.
func (r *Results) Write(result *experiment.Result) error {
	cells := cellsOf(r.columns, result)
	for i, cell := range cells {
		if text, isText := cell.(string); isText && text != "" {
			r.numbers.explain(r.columns[i].Name, text)
		}
	}
	if err := r.table.add(cells); err != nil {
		return err
	}
	for _, d := range r.details {
		if err := d.rows.Each(result, d.write); err != nil {
			return err
		}
	}
	r.sent++
	if r.kept != nil {
		r.kept = append(r.kept, *result)
	}
	return nil
}

// Flush sends the rows so far.
func (r *Results) Flush() error { return r.events.Flush() }

// Close follows the last result.
func (r *Results) Close() error { return r.Flush() }

// Stop follows the last result of a run that failed.
func (r *Results) Stop() error { return r.Flush() }

// KeepForReport must come before the first result.
func (r *Results) KeepForReport() { r.kept = []experiment.Result{} }

// Report sends a page of the results and the warnings so far. It links to no file.
// The run is partial if its grid has more points than there are results.
func (r *Results) Report(title string, points int, opts experiment.Options) error {
	run := report.Run{Title: title, Command: opts.Command, Options: opts, Results: r.kept, Points: points, Notes: r.events.warnings}
	var page strings.Builder
	if err := report.Build(run).Write(&page); err != nil {
		return err
	}
	r.events.Page(page.String())
	return nil
}

// Page sends a report that has been made already.
func (w *Writer) Page(html string) { w.send("report", fields{"html": html}) }
