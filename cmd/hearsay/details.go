package main

import (
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/hearsay-sim/hearsay/internal/app"
	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/stream"
)

// This file has the flags that name files of details: several rows for each point.

func addPerNodeFlag(cmd *cobra.Command, opts *experiment.Options) {
	cmd.Flags().Var(nameValue(&opts.PerNodeFile, "FILE"), "per-node", "write each node's miss rate and messages, worst first, as CSV (or JSON, if named so)")
}

func addCutsFlag(cmd *cobra.Command, opts *experiment.Options) {
	cmd.Flags().Var(nameValue(&opts.CutsFile, "FILE"), "cuts", "write each point's likeliest ways to fail, as CSV (or JSON, if named so); it needs, and sets, --rare")
}

// A detailFlag is one that was given.
type detailFlag struct{ name, path string }

func givenDetailFlags(opts experiment.Options) (given []detailFlag) {
	for _, flag := range []detailFlag{{"--per-node", opts.PerNodeFile}, {"--cuts", opts.CutsFile}} {
		if flag.path != "" {
			given = append(given, flag)
		}
	}
	return given
}

// checkDetailFiles finds, before any work, one that cannot or must not be written.
func checkDetailFiles(opts experiment.Options, inputs []string) error {
	for _, flag := range givenDetailFlags(opts) {
		if err := app.CheckDetailFile(flag.path, opts.Dir, inputs); err != nil {
			return usagef("%s %s: %w", flag.name, shellQuote(flag.path), err)
		}
	}
	if opts.CutsFile != "" && !isStream(opts.CutsFile) && app.SamePath(opts.CutsFile, opts.PerNodeFile) {
		return usagef("--cuts and --per-node both name %s; give each a file of its own", shellQuote(filepath.Clean(opts.CutsFile)))
	}
	return nil
}

// wantDetails sets the options that the files, or a caller's tables, need.
func (g *gridFlags) wantDetails(c *console) error {
	g.opts.PerNode = g.opts.PerNodeFile != "" || c.caller.wants(stream.PerNode)
	g.opts.Cuts = g.opts.CutsFile != "" || c.caller.wants(stream.Cuts)
	g.opts.Rare = g.opts.Rare || g.opts.Cuts
	return checkDetailFiles(g.opts, g.graphs)
}
