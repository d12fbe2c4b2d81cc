package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hearsay-sim/hearsay/internal/app"
	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/folder"
	"github.com/hearsay-sim/hearsay/internal/output"
	"github.com/hearsay-sim/hearsay/internal/values"
)

func init() {
	register(newStatusCommand)
	register(newReportCommand)
	register(newMergeCommand)
}

func oneFolder(cmd *cobra.Command, args []string) error {
	if len(args) != 1 {
		return usagef("give one run folder, as in `%s run`", cmd.CommandPath())
	}
	return nil
}

func completeFolders(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
	return nil, cobra.ShellCompDirectiveFilterDirs
}

func newStatusCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:               "status DIR",
		Short:             "Say how much of a run folder's grid is finished",
		Long:              "Say how much of a run folder's grid is finished, and which shards are missing or running.\nIt changes nothing, and is safe during a run.",
		Example:           "  hearsay status run\n  hearsay status run --format json",
		Args:              oneFolder,
		ValidArgsFunction: completeFolders,
	}
	format := output.Table
	addChoice(cmd, cmd.Flags(), &format, "format", []string{string(output.Table), string(output.JSON)}, "form of standard output")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		run, err := folder.Open(cmd.Context(), args[0])
		if err != nil {
			return err
		}
		status, opts := app.Status(run), run.Options()
		running := []int{}
		for i, shard := range status.Shards {
			if shard.Running {
				running = append(running, i)
			}
		}
		if format == output.JSON {
			return json.NewEncoder(cmd.OutOrStdout()).Encode(map[string]any{
				"command": opts.Command, "complete": status.Finished == status.Points,
				"points": status.Points, "finished": status.Finished, "started": status.Started, "trials": status.Trials,
				"shards": len(status.Shards), "missing_shards": append([]int{}, status.Missing()...), "running_shards": running,
				"damaged_records": status.Damaged,
			})
		}
		_, err = fmt.Fprint(cmd.OutOrStdout(), statusText(status, running, opts))
		return err
	}
	return cmd
}

func statusText(status folder.Status, running []int, opts experiment.Options) string {
	var text strings.Builder
	line := func(label, format string, args ...any) {
		fmt.Fprintf(&text, "%-8s %s\n", label, output.Printable(fmt.Sprintf(format, args...)))
	}
	if opts.Command != "" {
		line("command", "%s", opts.Command)
	}
	switch {
	case status.Finished == status.Points:
		line("state", "complete")
	case len(running) > 0:
		line("state", "running")
	default:
		line("state", "partial; run the command again to resume")
	}
	if status.Started > 0 {
		line("points", "%d of %d finished, %d under way", status.Finished, status.Points, status.Started)
	} else {
		line("points", "%d of %d finished", status.Finished, status.Points)
	}
	line("trials", "%d saved", status.Trials)
	if missing, count := status.Missing(), len(status.Shards); count > 1 {
		line("shards", "%d of %d finished", count-len(missing), count)
		if len(missing) > 0 {
			line("missing", "%s", values.Ranges(missing))
		}
		if len(running) > 0 {
			line("running", "%s", values.Ranges(running))
		}
	}
	if status.Damaged > 0 {
		line("damaged", "%d records, skipped", status.Damaged)
	}
	return text.String()
}

func newReportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "report DIR",
		Short: "Write a run folder's results.csv and report.html",
		Long: `Write results.csv and report.html from a run folder's saved trials. It needs no graph file.
On a partial run it reports the finished points, marks the page as partial, and names the table
results.partial.csv.`,
		Example:           "  hearsay report run\n  hearsay report run --per-node nodes.csv",
		Args:              oneFolder,
		ValidArgsFunction: completeFolders,
	}
	var wanted experiment.Options
	addPerNodeFlag(cmd, &wanted)
	addCutsFlag(cmd, &wanted)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		wanted.Dir = args[0]
		if err := checkDetailFiles(wanted, nil); err != nil {
			return err
		}
		run, err := folder.Open(cmd.Context(), args[0])
		if err != nil {
			return err
		}
		c := newConsole(cmd)
		noteIfPartial(c, app.Status(run), args[0])
		return publishFolder(cmd.Context(), c, run, wanted)
	}
	return cmd
}

func noteIfPartial(c *console, status folder.Status, dir string) {
	if status.Finished < status.Points {
		c.notef("the run is partial: %s lacks %s", dir, status.DescribeMissing())
	}
}

func newMergeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "merge DIR... --out DIR",
		Short: "Join the run folders of shards, and write their results and report",
		Long: `Join the run folders of a sweep's shards into one, which may be one of them, and write its
results.csv and report.html. A point that several folders hold counts once.
If shards are missing it names them, writes a partial report and exits with status 1.`,
		Example:           "  hearsay merge run-0 run-1 run-2 --out run\n  hearsay merge run --out run",
		ValidArgsFunction: completeFolders,
	}
	var wanted experiment.Options
	cmd.Flags().Var(nameValue(&wanted.Dir, "DIR"), "out", "the folder to merge into")
	addPerNodeFlag(cmd, &wanted)
	addCutsFlag(cmd, &wanted)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		out := wanted.Dir
		if len(args) == 0 || out == "" {
			return usagef("merge needs run folders and a folder for the result, as in `hearsay merge run-0 run-1 --out run`")
		}
		if err := checkDetailFiles(wanted, nil); err != nil {
			return err
		}
		run, err := folder.Merge(cmd.Context(), out, args...)
		if err != nil {
			return err
		}
		c, status := newConsole(cmd), app.Status(run)
		if status.Duplicates > 0 {
			c.notef("duplicate records counted once: %d", status.Duplicates)
		}
		if status.Damaged > 0 {
			c.notef("damaged records skipped: %d", status.Damaged)
		}
		if err := publishFolder(cmd.Context(), c, run, wanted); err != nil {
			return err
		}
		if status.Finished < status.Points {
			return fmt.Errorf("%s lacks %s; run what is missing and merge again", out, status.DescribeMissing())
		}
		return nil
	}
	return cmd
}

func publishFolder(ctx context.Context, c *console, run *folder.Folder, wanted experiment.Options) error {
	wanted.Notify = c.note
	return adviseReport(app.Publish(ctx, run, wanted), run.Options().Dir)
}

// adviseReport adds the way forward to the error of a report that could not be written.
func adviseReport(err error, dir string) error {
	if errors.Is(err, app.ErrNotPublished) {
		return fmt.Errorf("%w, so put that right and run `hearsay report %s`", err, shellQuote(dir))
	}
	return err
}
