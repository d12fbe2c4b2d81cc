package output

import (
	"io"
	"slices"

	"github.com/hearsay-sim/hearsay/internal/experiment"
)

// A CutWriter writes a row for each cut of each result, as CSV or JSON.
type CutWriter struct {
	rows *Writer
	cut  *experiment.Cut
	rank uint64
}

// NewCutWriter returns a writer whose rows end with their point's columns.
func NewCutWriter(out io.Writer, format Format) *CutWriter {
	w := &CutWriter{}
	w.rows = NewWriter(out, format, w.Columns(), nil)
	return w
}

// Columns returns those of the writer's rows. Their values are of the cut that is being written.
func (w *CutWriter) Columns() []experiment.Column {
	column := func(name, help string, value func(*experiment.Cut) any) experiment.Column {
		return experiment.Column{Name: name, Help: help, Value: func(*experiment.Result) any { return value(w.cut) }}
	}
	return slices.Concat([]experiment.Column{
		column("rank", "its place among the point's cuts, from 1", func(*experiment.Cut) any { return w.rank }),
		column("share", "its part of the point's failures", func(c *experiment.Cut) any { return c.Share }),
		column("rate", "the chance that a trial misses just these nodes", func(c *experiment.Cut) any { return c.Rate }),
		column("cut_off", "how many nodes they are", func(c *experiment.Cut) any { return uint64(c.Size) }),
		column("link_count", "how many arcs lead to them", func(c *experiment.Cut) any { return uint64(c.LinkCount) }),
		column("links", "those arcs, as pairs of ids", func(c *experiment.Cut) any { return c.Links }),
		column("behind", "the nodes that the arcs come from", func(c *experiment.Cut) any { return c.Behind }),
		column("missed", "the nodes that are cut off, if they are at most half of all", func(c *experiment.Cut) any { return c.Nodes }),
		column("spared", "otherwise, the nodes that are not", func(c *experiment.Cut) any { return c.Spared }),
		{
			Name: "graph_index", Help: "on an ensemble, which of its graphs has the cut",
			Value: func(r *experiment.Result) any { return experiment.ValueIf(r.Graphs > 1, uint64(w.cut.Graph)) },
		},
	}, experiment.PointColumns())
}

// Write adds the result's cuts.
func (w *CutWriter) Write(r *experiment.Result) error { return w.Each(r, w.rows.Write) }

// Each calls row while the columns stand at each of the result's cuts.
func (w *CutWriter) Each(r *experiment.Result, row func(*experiment.Result) error) error {
	for i := range r.Cuts {
		w.cut, w.rank = &r.Cuts[i], uint64(i+1)
		if err := row(r); err != nil {
			return err
		}
	}
	return nil
}

// Close ends the output, and leaves the underlying writer open.
func (w *CutWriter) Close() error { return w.rows.Close() }
