package main

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/hearsay-sim/hearsay/internal/estimate"
	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/output"
)

func init() { register(newModelCommand) }

func newModelCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "model --graph GRAPH --protocol NAME=VALUES [flags]",
		Short: "Predict every point of a grid, without simulating",
		Long: `Predict each point's reliability and messages with an analytic model. The grid is that of
hearsay sweep, and nothing is simulated.

The model column says which model answered. "paper" is that of Hu and Jehl, for flood, ff, pe,
pisb and pine on er, rgg and ba, without faults. "per-node" works on the graph itself, for every
protocol and fault. Neither knows of hops, so --ttl and --flood-hops above 1 get no answer.

Both count only nodes that no neighbour sends to, so they are optimistic where a group of nodes
can be cut off together. Check a setting with hearsay sweep before you rely on it.`,
		Example: `  # Ten million nodes, at once
  hearsay model --graph er:n=1e7,degree=30 --protocol pine=12:20:2

  # The parameters that spend 8 messages per node on your graph
  hearsay model --graph overlay.graphml --protocol pine --protocol ff --messages 8`,
		Args: cobra.NoArgs,
	}
	g := addGridFlags(cmd)
	cmd.Flags().Var(countValue(&g.opts.Threads), "threads", "cores to use (default all)")
	// So that a sweep's command line works as it is.
	cmd.Flags().Var(countValue(new(int64)), "trials", "ignored")
	cmd.Flags().Lookup("trials").Hidden = true
	var format output.Format
	addFormatFlag(cmd, &format)

	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		c := newConsole(cmd)
		points, err := g.points(cmd.Context(), c)
		if err != nil {
			return err
		}
		// The caveats come with the last result, and belong below the table.
		var notes []string
		g.opts.Notify = func(note string) { notes = append(notes, note) }
		unanswered := 0
		rows := c.rows(cmd.OutOrStdout(), format, modelColumns(), points)
		err = estimate.PredictAll(cmd.Context(), points, g.opts, func(r *experiment.Result) error {
			if r.Model.Name == "" {
				unanswered++
			}
			return rows.Write(r)
		})
		if err != nil {
			return cmp.Or(err, rows.Stop())
		}
		if err := rows.Close(); err != nil {
			return err
		}
		for _, note := range notes {
			c.note(note)
		}
		if unanswered < len(points) {
			c.note("the model sees isolated nodes only, so it is too hopeful where groups of nodes can be cut off together; check a setting with hearsay sweep")
		}
		if unanswered > 0 {
			c.notef("no prediction for %d of %d points: the model does not apply with --ttl or --flood-hops above 1; simulate them with hearsay sweep", unanswered, len(points))
		}
		return nil
	}
	return cmd
}

// modelColumns adds the failure rate, which keeps its digits where reliability rounds to 1.
func modelColumns() []experiment.Column {
	columns := slices.Insert(columnsOfKind(experiment.OfModel), 1, experiment.Column{
		Name: "model_failure",
		Help: "the model's failure rate, which keeps its digits however small it is",
		Value: func(r *experiment.Result) any {
			if r.Model.Name == "" {
				return nil
			}
			return r.Model.Failure
		},
		Short: func(r *experiment.Result) string {
			if r.Model.Name == "" {
				return ""
			}
			return strconv.FormatFloat(r.Model.Failure, 'g', 3, 64)
		},
	})
	for i := range columns {
		columns[i].InTable = experiment.Always
		columns[i].BriefName = "" // another column is named model
	}
	return slices.Concat(experiment.PointColumns(), columnsOfKind(experiment.OfGraph), columns)
}

func columnsOfKind(kind experiment.ColumnKind) []experiment.Column {
	return slices.DeleteFunc(slices.Clone(experiment.Columns), func(c experiment.Column) bool { return c.Kind != kind })
}
