package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/hearsay-sim/hearsay/internal/app"
	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/output"
	"github.com/hearsay-sim/hearsay/internal/tune"
	"github.com/hearsay-sim/hearsay/internal/values"
	"github.com/hearsay-sim/hearsay/kernels"
)

func init() { register(newTuneCommand) }

func newTuneCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "tune --graph GRAPH (--reliability R | --failure-rate F) [--protocol NAME]... [flags]",
		Short: "Find the cheapest setting that meets a reliability",
		Long: `For each protocol, find the cheapest parameter that reaches every live node in a given share
of trials, and rank the protocols by their messages. Each row was confirmed on fresh trials, and
the lower end of its interval meets the target. ff gets a second row with a whole fanout.

A target that counting cannot certify, from about seven nines on, is measured as by sweep --rare.

A protocol that cannot meet the target gets a note and no row. If none can, the exit status is 1.

` + protocolHelp(),
		Example: `  # All protocols
  hearsay tune --graph er:n=1000,p=0.014 --reliability 0.999

  # Two protocols on your graph, under loss, sending each message once or twice
  hearsay tune --graph overlay.graphml --reliability 0.99 --protocol pine --protocol ff --loss 0.05 --repeats 1,2

  # Nine nines, and how each setting would then fail
  hearsay tune --graph overlay.graphml --failure-rate 1e-9 --cuts cuts.csv

  # The smallest gossipsub mesh that reaches everyone within half a second
  hearsay tune --graph kout:n=500,k=15 --reliability 0.99 --protocol gossipsub --vary d --delay 80ms --deadline 500ms`,
		Args: cobra.NoArgs,
	}
	var reliability, failure float64
	flags := cmd.Flags()
	flags.Var(positiveValue(&reliability), "reliability", "the share of trials that must reach every live node, such as 0.999")
	flags.Var(positiveValue(&failure), "failure-rate", "the same target as the share that may fail, such as 1e-12")
	g := addGridFlags(cmd)
	flags.Lookup("messages").Hidden = true
	flags.Lookup("protocol").Usage = "the `NAME` of a protocol to tune (repeatable; default: all, and every --rule)"
	flags.Lookup("graphs").Usage = "graphs in a sample of a random generator (default: chosen from the target)"
	flags.Var(nameValue(&g.opts.Vary, "NAME"), "vary", "what to search on a timed point: a parameter of its protocol, such as d, or an option, such as rounds")
	flags.Var(countValue(&g.opts.Trials), "trials", "trials on each graph of a sample (default: chosen from the target)")
	flags.Var(countValue(&g.opts.MaxTrials), "max-trials", "most trials in a sample (default 1e7)")
	flags.BoolVar(&g.opts.Rare, "rare", false, "estimate failure rates as sweep --rare does, even where they could be counted")
	addCutsFlag(cmd, &g.opts)
	flags.Var(nameValue(&g.opts.Dir, "DIR"), "out", "a folder that saves progress, resumes, and gets results.csv and report.html")
	addBackendFlags(cmd, &g.opts)
	var format output.Format
	addFormatFlag(cmd, &format)

	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		c := newConsole(cmd)
		defer c.clear()
		target, err := targetOf(reliability, failure)
		if err != nil {
			return err
		}
		points, err := g.tuningPoints(cmd.Context(), c)
		if err != nil {
			return err
		}
		limitProcess(g.opts)
		g.opts.Progress = c.progress
		g.opts.Publish = g.opts.Dir != ""
		g.opts.Command = shellQuote(append([]string{"hearsay", "tune"}, givenFlags(cmd, "profile")...)...)
		err = app.Tune(cmd.Context(), points, target, g.opts, func(results []experiment.Result) error {
			c.clear()
			g.opts.Rare = results[0].Rare // as the target may have needed it
			return output.WriteAndClose(c.results(cmd.OutOrStdout(), format, output.PointsOf(results), g.opts), results)
		})
		if err != nil {
			adviseResume(c, err, g.opts.Dir)
			return err
		}
		return c.caller.report(app.TuningTitle(target, g.opts.Rare), 0, g.opts)
	}
	return cmd
}

// targetOf takes the two flags, which are 0 if they were not given.
func targetOf(reliability, failure float64) (target tune.Target, err error) {
	switch {
	case reliability == 0 && failure == 0:
		return target, usagef("no target given: add one, such as --reliability 0.999 or --failure-rate 1e-9")
	case reliability != 0 && failure != 0:
		return target, usagef("--reliability and --failure-rate both give the target; leave one out")
	case failure != 0:
		if target, err = tune.FailureRate(failure); err != nil {
			return target, usagef("--failure-rate %g: %w", failure, err)
		}
	default:
		if target, err = tune.Reliability(reliability); err != nil {
			return target, usagef("--reliability %g: %w", reliability, err)
		}
	}
	return target, nil
}

// tuningPoints checks the flags, reads the graph files, and returns a point for each protocol and condition.
func (g *gridFlags) tuningPoints(ctx context.Context, c *console) ([]experiment.Point, error) {
	g.opts.Notify = c.note
	if len(g.grid.Messages) > 0 {
		return nil, usagef("--messages: tune finds the messages that a reliability needs; to compare protocols at a budget, use hearsay sweep")
	}
	if err := g.wantDetails(c); err != nil {
		return nil, err
	}
	if err := g.opts.Validate(); err != nil {
		return nil, err
	}
	rules, err := g.readProtocols()
	if err != nil {
		return nil, err
	}
	if len(g.grid.Protocols) == 0 {
		for _, protocol := range append(kernels.Builtins(), rules...) {
			g.grid.Protocols = append(g.grid.Protocols, experiment.Series{Protocol: protocol})
		}
	}
	keepsParam := tune.KeepsParam(g.opts)
	for i, series := range g.grid.Protocols {
		if len(series.Params) > 0 && !keepsParam {
			return nil, usagef("--protocol %s=%s: tune chooses the parameter; write --protocol %[1]s, or try given values with hearsay sweep",
				series.Protocol.Name(), values.Format(series.Params[0]))
		}
		if series.Protocol.HasParam() && !keepsParam {
			g.grid.Protocols[i].Params = []float64{0} // a stand-in
		}
	}
	if err := g.grid.Validate(); err != nil {
		return nil, err
	}
	return g.expand(ctx, c)
}
