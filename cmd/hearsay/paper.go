package main

import (
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hearsay-sim/hearsay/internal/app"
	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/paper"
)

func init() { register(newPaperCommand) }

func newPaperCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "paper --out DIR [flags]",
		Short: "Repeat the evaluation of Hu and Jehl, and check its findings",
		Long: `Repeat the evaluation of Hu and Jehl, "Reliable Probabilistic Gossip over Large-Scale Random
Topologies": ff, pe, pisb and pine at 25 message budgets, and flooding, on its three topologies.

It writes results.csv, figure1 and figure3 as SVG and PNG, and report.html, replacing those of an
earlier run and no others. It prints each of the paper's findings, and what this run's intervals
say of it: "holds", "does not hold" or "cannot tell".`,
		Example: "  hearsay paper --out paper\n  hearsay paper --out nines --rare",
		Args:    cobra.NoArgs,
	}
	var dir string
	opts := experiment.Options{Seed: 1, FixedSample: true} // every point is to have the same graphs
	flags := cmd.Flags()
	flags.Var(nameValue(&dir, "DIR"), "out", "the folder to write to")
	flags.Var(countValue(&opts.Graphs), "graphs", "graphs of each topology (default 50)")
	flags.Var(countValue(&opts.Trials), "trials", "trials on each graph (default 200)")
	flags.Var(seedValue(&opts.Seed), "seed", "seed of the graphs and the trials")
	flags.BoolVar(&opts.Rare, "rare", false, "take the comparison on to failure rates of 1e-9, with 64 trials on each of 200 graphs by default")
	addBackendFlags(cmd, &opts)

	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		c := newConsole(cmd)
		defer c.clear()
		opts.Notify, opts.Progress = c.note, c.progress
		if dir == "" {
			return usagef("no folder given: add one, such as --out paper")
		}
		points, err := paperPoints(cmd.Context(), opts.Rare)
		if err != nil {
			return err
		}
		opts.Command = shellQuote(append([]string{"hearsay", "paper"}, givenFlags(cmd, "profile")...)...)
		limitProcess(opts)
		evaluation, err := app.RunPaper(cmd.Context(), points, dir, opts)
		if err != nil {
			return err
		}
		return printFindings(cmd.OutOrStdout(), evaluation)
	}
	return cmd
}

func paperPoints(ctx context.Context, rare bool) ([]experiment.Point, error) {
	if rare {
		return paper.RarePoints()
	}
	return paper.Points(ctx)
}

func printFindings(out io.Writer, evaluation *paper.Evaluation) error {
	var text strings.Builder
	for _, finding := range evaluation.Findings() {
		fmt.Fprintf(&text, "%-15s%s\n%15s%s\n", finding.Verdict, finding.Claim, "", finding.Evidence)
	}
	_, err := io.WriteString(out, text.String())
	return err
}
