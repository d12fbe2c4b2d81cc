package output

import (
	"io"
	"slices"

	"github.com/hearsay-sim/hearsay/internal/experiment"
)

// A NodeWriter writes a row for each node of each result, as CSV or JSON.
type NodeWriter struct {
	rows *Writer
	node *experiment.Node
}

// NewNodeWriter returns a writer whose rows end with their point's columns.
func NewNodeWriter(out io.Writer, format Format) *NodeWriter {
	w := &NodeWriter{}
	w.rows = NewWriter(out, format, w.Columns(), nil)
	w.rows.quoted = "id"
	return w
}

// Columns returns those of the writer's rows. Their values are of the node that is being written.
func (w *NodeWriter) Columns() []experiment.Column {
	column := func(name, help string, value func(*experiment.Node) any) experiment.Column {
		return experiment.Column{Name: name, Help: help, Value: func(*experiment.Result) any { return value(w.node) }}
	}
	return slices.Concat([]experiment.Column{
		column("id", "the node; always quoted in CSV", func(n *experiment.Node) any { return n.ID }),
		column("degree", "its neighbours, or with direction those that it sends to", func(n *experiment.Node) any { return uint64(n.Degree) }),
		column("miss_rate", "the chance that it is missed when it is live", func(n *experiment.Node) any { return n.MissRate }),
		column("miss_rate_lo", "the lower end of the node's own 95% interval", func(n *experiment.Node) any { return n.MissLo }),
		column("miss_rate_hi", "the upper end of that interval", func(n *experiment.Node) any { return n.MissHi }),
		column("messages", "the mean that it sends in a trial", func(n *experiment.Node) any { return n.Messages }),
		column("misses", "trials that missed it", func(n *experiment.Node) any { return n.Misses }),
		column("trials", "trials in which it was live, as the source too", func(n *experiment.Node) any { return n.Trials }),
	}, experiment.PointColumns(), []experiment.Column{
		{
			Name: "ms_mean", Release: 1, Timed: true,
			Help:  "on a timed point, its mean first arrival in milliseconds",
			Value: func(*experiment.Result) any { return experiment.ValueIf(w.node.ArrivalMS > 0, w.node.ArrivalMS) },
		},
		{
			Name: "received", Release: 1, Timed: true,
			Help:  "on a timed point, the mean copies that it receives",
			Value: func(r *experiment.Result) any { return experiment.ValueIf(r.Timed(), w.node.Received) },
		},
	})
}

// Write adds the result's nodes.
func (w *NodeWriter) Write(r *experiment.Result) error { return w.Each(r, w.rows.Write) }

// Each calls row while the columns stand at each of the result's nodes.
func (w *NodeWriter) Each(r *experiment.Result, row func(*experiment.Result) error) error {
	for i := range r.Nodes {
		w.node = &r.Nodes[i]
		if err := row(r); err != nil {
			return err
		}
	}
	return nil
}

// Close ends the output, and leaves the underlying writer open.
func (w *NodeWriter) Close() error { return w.rows.Close() }
