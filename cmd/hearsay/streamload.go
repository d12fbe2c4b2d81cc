package main

import (
	"errors"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/hearsay-sim/hearsay/internal/app"
	"github.com/hearsay-sim/hearsay/internal/estimate"
	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/folder"
	"github.com/hearsay-sim/hearsay/internal/folder/store"
	"github.com/hearsay-sim/hearsay/internal/output"
	"github.com/hearsay-sim/hearsay/internal/stream"
)

// newLoadCommand returns the stream's way to read a run folder. Unlike `hearsay report`, it writes nothing there.
func newLoadCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "load"}
	var dir string
	cmd.Flags().Var(nameValue(&dir, "DIR"), "folder", "the run folder")
	for _, detail := range stream.Details {
		cmd.Flags().Bool(detail.Flag, false, "send that table")
	}
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		c := newConsole(cmd)
		if dir == "" {
			return usagef("no run folder given: name one with --folder")
		}
		run, err := folder.Open(cmd.Context(), dir)
		if err != nil && folder.HoldsTuning(dir) {
			return c.caller.loadTuning(dir, err)
		}
		if err != nil {
			return err
		}
		results, err := run.Results(cmd.Context())
		if err != nil {
			return err
		}
		opts := run.Options()
		wanted := experiment.Options{PerNode: c.caller.wants(stream.PerNode), Cuts: c.caller.wants(stream.Cuts)}
		if err := app.CheckDetails(opts, wanted, results); err != nil {
			return err
		}
		noteIfPartial(c, app.Status(run), dir)
		rows := c.rows(nil, "", experiment.ResultColumns(opts.Rare), output.PointsOf(results))
		if err := output.WriteAndClose(rows, results); err != nil {
			return err
		}
		for _, note := range estimate.Notes(results, opts) {
			c.note(note)
		}
		return c.caller.report(app.SweepTitle, run.Points(), opts)
	}
	return cmd
}

// loadTuning sends what a finished tuning published. For any other it returns unfinished, which says how to resume.
func (c *caller) loadTuning(dir string, unfinished error) error {
	if len(c.details) > 0 {
		return usagef("%s holds a tuning, which has nothing for --%s", dir, c.details[0].Flag)
	}
	table, err := os.Open(filepath.Join(dir, store.ResultsFile))
	if errors.Is(err, os.ErrNotExist) {
		return unfinished
	}
	if err != nil {
		return err
	}
	defer table.Close()
	if err := c.SavedResults(table); err != nil {
		return usagef("%s: %w", table.Name(), err)
	}
	if !c.request.Report {
		return nil
	}
	page, err := os.ReadFile(filepath.Join(dir, store.ReportFile))
	if err != nil {
		c.Note("there is no report: " + err.Error())
		return nil
	}
	c.Page(string(page))
	return nil
}
