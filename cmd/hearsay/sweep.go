package main

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/hearsay-sim/hearsay/internal/app"
	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/output"
)

func init() { register(newSweepCommand) }

// sweepFlags are the flags that `hearsay submit` shares with `hearsay sweep`.
type sweepFlags struct{ *gridFlags }

func addSweepFlags(cmd *cobra.Command) *sweepFlags {
	s := &sweepFlags{gridFlags: addGridFlags(cmd)}
	flags := cmd.Flags()
	flags.Var(countValue(&s.opts.Trials), "trials", "trials on each graph (default 200 on a generator's graphs, 10000 on a single graph)")
	flags.Var(positiveValue(&s.opts.Precision), "precision", "add trials or graphs until each failure rate is known to this relative error, such as 0.1")
	flags.Var(countValue(&s.opts.MaxTrials), "max-trials", "most trials that --precision spends on a point (default 1e7)")
	flags.BoolVar(&s.opts.Rare, "rare", false, "estimate failure rates too small to count (default --precision 0.1, with fewer trials and more graphs)")
	flags.Var(nameValue(&s.opts.Dir, "DIR"), "out", "the run folder: saves progress, resumes, and gets results.csv and report.html")
	addPerNodeFlag(cmd, &s.opts)
	addCutsFlag(cmd, &s.opts)
	addBackendFlags(cmd, &s.opts)
	return s
}

// points completes the options, and expands the grid.
func (s *sweepFlags) points(ctx context.Context, c *console) ([]experiment.Point, error) {
	if err := s.wantDetails(c); err != nil {
		return nil, err
	}
	if s.opts.MaxTrials > 0 && s.opts.WantedPrecision() == 0 {
		return nil, usagef("--max-trials is the cap of --precision; add that, or set the number of trials with --trials")
	}
	s.opts.Publish = s.opts.Dir != ""
	return s.gridFlags.points(ctx, c)
}

func newSweepCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "sweep --graph GRAPH --protocol NAME=VALUES [flags]",
		Short: "Simulate every point of a grid",
		Long: `Simulate every combination of graphs, protocols, parameters and faults, and print each
point's reliability, messages, coverage and latency.

VALUES is a list such as 6,8,10, a range start:stop:step with the stop included, or a mix.

Generators, whose numbers are VALUES too; degree= may stand for p or rho:
  er:n=,p=   rgg:n=,a=,b=,rho=   ba:n=,m=,m0=   regular:n=,d=
  kout:n=,k=   complete:n=   ws:n=,k=,beta=   grid:w=,h=

` + protocolHelp(),
		Example: `  # Reliability against the parameter, over 50 random graphs
  hearsay sweep --graph er:n=1000,p=0.014 --protocol pine=4:12:0.5 --protocol flood

  # Three protocols at equal cost, on your own graph and under loss
  hearsay sweep --graph overlay.graphml --protocol pine --protocol ff --protocol pe --messages 6,8 --loss 0,0.1

  # Your own rule, and the nodes that it misses
  hearsay sweep --graph overlay.graphml --rule 'eth=fanout:floor(sqrt(du))' --protocol eth --per-node nodes.csv

  # Failure rates down to 1e-15 and beyond, and the links that are to blame
  hearsay sweep --graph overlay.graphml --protocol flood --loss 1e-3,1e-2 --rare --cuts cuts.csv

  # A long run that can be stopped and resumed, with a report
  hearsay sweep --graph rgg:n=1000,degree=14 --protocol pine=6:14:0.25 --precision 0.1 --out run`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) > 0 {
				return usagef("unexpected argument %s: give a graph with --graph, and write lists without spaces", shellQuote(args[0]))
			}
			return nil
		},
	}
	s := addSweepFlags(cmd)
	cmd.Flags().Var(&textValue{kind: "I/N", parse: func(text string) (err error) {
		s.opts.Shard, err = experiment.ParseShard(text)
		return err
	}}, "shard", "run part I, from 0, of a split into N parts of equal cost")
	dryRun := cmd.Flags().Bool("dry-run", false, "print the points, trials, memory and a measured estimate of the time, and stop")
	var format output.Format
	addFormatFlag(cmd, &format)

	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		c := newConsole(cmd)
		defer c.clear()
		s.opts.Command = shellQuote(append([]string{"hearsay", "sweep"}, givenFlags(cmd, "shard", "profile")...)...)
		points, err := s.points(cmd.Context(), c)
		if err != nil {
			return err
		}
		limitProcess(s.opts)
		if *dryRun {
			return printForecast(cmd, format, points, s.opts)
		}
		rows := c.results(cmd.OutOrStdout(), format, points, s.opts)
		return s.run(cmd.Context(), c, points, rows)
	}
	return cmd
}

func (s *sweepFlags) run(ctx context.Context, c *console, points []experiment.Point, rows rowWriter) error {
	s.opts.Progress = func(p experiment.Progress) {
		_ = rows.Flush() // the next write returns the same error
		c.progress(p)
	}
	err := app.Run(ctx, points, s.opts, rows)
	if err == nil {
		return c.caller.report(app.SweepTitle, len(points), s.opts)
	}
	_ = rows.Stop() // the run's own error says more
	adviseResume(c, err, s.opts.Dir)
	return adviseReport(err, s.opts.Dir)
}

func adviseResume(c *console, err error, dir string) {
	if dir != "" && errors.Is(err, context.Canceled) {
		c.notef("progress is saved in %s; run the same command to resume", dir)
	}
}
