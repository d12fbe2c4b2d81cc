// Hearsay simulates gossip protocols over grids of graphs and parameters.
// docs/README.md is the index of its manual.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/internal/backends"
	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/flagnames"
	"github.com/hearsay-sim/hearsay/internal/machine"
	"github.com/hearsay-sim/hearsay/internal/output"
	"github.com/hearsay-sim/hearsay/internal/version"
	"github.com/hearsay-sim/hearsay/kernels"
)

const (
	exitFailed      = 1
	exitUsage       = 2
	exitInterrupted = 130
)

var commands []func() *cobra.Command

// register adds a subcommand. Each command's file calls it from init.
func register(command func() *cobra.Command) { commands = append(commands, command) }

// A usageError is the fault of the command line or of an input file.
type usageError struct{ error }

func (e usageError) Unwrap() error { return e.error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// asUsage marks err, unless nil, as bad usage or input.
func asUsage(err error) error {
	if err == nil {
		return nil
	}
	return usageError{err}
}

func main() {
	machine.LimitHeap(machine.Memory())
	os.Exit(execute(os.Args[1:]))
}

func execute(args []string) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	// A later signal kills at once. Schedulers may send two together, and those
	// must not cut the save short.
	context.AfterFunc(ctx, func() { time.AfterFunc(2*time.Second, stop) })

	ended := run(ctx, newRootCommand(), args)
	if ended.status != 0 {
		fmt.Fprintln(os.Stderr, "hearsay:", ended.message)
	}
	return ended.status
}

// An outcome is how a command ended: its exit status, and unless that is 0 what to tell the user.
type outcome struct {
	status  int
	message string
}

func (o outcome) Error() string { return o.message }

func run(ctx context.Context, root *cobra.Command, args []string) outcome {
	root.SetArgs(args)
	started := false
	wrapCommands(root, &started)
	cmd, err := root.ExecuteContextC(ctx)
	if _, explained := errors.AsType[usageError](err); err != nil && !started && !explained {
		err = usagef("%s\nSee `%s --help`.", strings.TrimSpace(err.Error()), cmd.CommandPath())
	}
	return outcomeOf(ctx, err)
}

func outcomeOf(ctx context.Context, err error) outcome {
	if known, isKnown := errors.AsType[outcome](err); isKnown || err == nil {
		return known
	}
	message, status := flagnames.Rewrite(err.Error()), exitFailed
	_, usage := errors.AsType[usageError](err)
	switch {
	case errors.Is(err, context.Canceled) && ctx.Err() != nil:
		message, status = "interrupted", exitInterrupted
	case usage || errors.Is(err, experiment.ErrInput) || errors.Is(err, graph.ErrDisconnected) || errors.Is(err, backends.ErrUsage):
		status = exitUsage
	}
	lines := strings.Split(message, "\n")
	for i, line := range lines {
		lines[i] = output.Printable(strings.ReplaceAll(line, "\t", "  "))
	}
	return outcome{status, strings.Join(lines, "\n")}
}

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "hearsay",
		Short: "Simulate gossip protocols over grids of graphs and parameters",
		Long: `Hearsay simulates gossip protocols over grids of graphs and parameters, and reports
reliability, messages, coverage and latency for each point.

Results go to standard output, and progress and notes to standard error.
Exit status: 0 done, 1 failed while running, 2 bad usage or input, 130 interrupted.`,
		Example: `  hearsay sweep --graph er:n=1000,p=0.014 --protocol pine=6:10:1 --protocol flood
  hearsay tune --graph overlay.graphml --reliability 0.999`,
		Version:       versionText(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetVersionTemplate("hearsay {{.Version}}\n")
	root.SetFlagErrorFunc(explainFlagError)
	addProfileFlag(root)
	for _, command := range commands {
		root.AddCommand(command())
	}
	return root
}

// wrapCommands gives every command --config and --profile their effect. Whatever
// fails before a command has started is cobra's complaint about its arguments.
func wrapCommands(cmd *cobra.Command, started *bool) {
	cmd.Flags().SortFlags = false
	if run := cmd.RunE; run != nil {
		cmd.RunE = func(cmd *cobra.Command, args []string) error {
			*started = true
			if err := applyConfig(cmd); err != nil {
				return err
			}
			outliveReader(cmd)
			stop, err := startProfile(cmd)
			if err != nil {
				return err
			}
			defer stop()
			return run(cmd, args)
		}
	}
	for _, sub := range cmd.Commands() {
		wrapCommands(sub, started)
	}
}

func versionText() string {
	return fmt.Sprintf("%s (random stream %d)", version.String(), kernels.StreamVersion)
}
