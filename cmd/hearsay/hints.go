package main

import (
	"fmt"
	"io"

	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/output"
)

// hintedRows tell the reader of a table, below it, what it cannot show.
type hintedRows struct {
	rowWriter
	console *console
	// unfailed counts the points that --rare could say more of.
	points, unfailed int
	wantsCuts        bool
	cuts             []string
}

// results returns the writer of a run's rows.
func (c *console) results(w io.Writer, format output.Format, points []experiment.Point, opts experiment.Options) rowWriter {
	rows := c.rows(w, format, experiment.ResultColumns(opts.Rare), points)
	if format != output.Table || c.caller != nil {
		return rows
	}
	return &hintedRows{rowWriter: rows, console: c, wantsCuts: opts.Cuts}
}

func (h *hintedRows) Write(r *experiment.Result) error {
	const mostCuts = 3
	h.points++
	if !r.Rare && r.Failures == 0 && !r.CannotFail() && r.RefuseRare() == nil {
		h.unfailed++
	}
	if h.wantsCuts && len(r.Cuts) > 0 && len(h.cuts) < mostCuts {
		h.cuts = append(h.cuts, fmt.Sprintf("weakest cut of %s: %s", r.Describe(), r.Cuts[0].Describe()))
	}
	return h.rowWriter.Write(r)
}

func (h *hintedRows) Close() error {
	if err := h.rowWriter.Close(); err != nil {
		return err
	}
	for _, cut := range h.cuts {
		h.console.inform(cut)
	}
	switch {
	case h.unfailed == 0:
	case h.points == 1:
		h.console.inform("no trial failed; --rare measures failure rates that are too small to count")
	default:
		h.console.inform(fmt.Sprintf("no trial failed at %d of %d points; --rare measures failure rates that are too small to count", h.unfailed, h.points))
	}
	return nil
}
