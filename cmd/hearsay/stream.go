package main

import (
	"bufio"
	"context"
	"errors"
	"os"
	"os/signal"
	"slices"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/hearsay-sim/hearsay/graph/graphfile"
	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/machine"
	"github.com/hearsay-sim/hearsay/internal/stream"
)

func init() { register(newStreamCommand) }

func newStreamCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "stream",
		Short: "Serve one request of another program, as the Python package does",
		Long: `Read one request in JSON from standard input, run it, and write its results, notes and progress
to standard output, as a line of JSON each. docs/internals/stream.md describes both.`,
		Example: `  echo '{"version": 1, "command": "sweep", "options": {"graph": "grid:w=9,h=9", "protocol": "flood"}}' | hearsay stream`,
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			// If the caller dies, the run must live to save its progress.
			signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
			c := &caller{Writer: stream.NewWriter(cmd.OutOrStdout())}
			ended := c.serve(cmd.Context(), bufio.NewReader(cmd.InOrStdin()))
			if err := c.End(ended.status, ended.message); ended.status == 0 {
				return err
			}
			return ended
		},
	}
}

// A caller is the program at the other end of the stream. It takes the place of the terminal.
type caller struct {
	*stream.Writer
	request *stream.Request
	details []*stream.Detail
	results *stream.Results
}

type callerKey struct{}

// callerOf returns nil unless the command serves a request.
func callerOf(cmd *cobra.Command) *caller {
	c, _ := cmd.Context().Value(callerKey{}).(*caller)
	return c
}

// serve runs a request as the command of its name, so that the two cannot differ.
func (c *caller) serve(ctx context.Context, in *bufio.Reader) outcome {
	ctx, stop := context.WithCancel(context.WithValue(ctx, callerKey{}, c))
	defer stop()
	root := &cobra.Command{Use: "hearsay", SilenceErrors: true, SilenceUsage: true}
	root.AddCommand(newSweepCommand(), newTuneCommand(), newModelCommand(), newLoadCommand())
	addProfileFlag(root)
	if err := c.accept(in, root); err != nil {
		return outcomeOf(ctx, err)
	}
	if c.request.Watch {
		go func() {
			_, _ = in.ReadByte() // a byte and the end mean the same
			stop()
		}()
	}
	return run(ctx, root, []string{c.request.Command})
}

// accept reads the request, and sets its command's flags.
func (c *caller) accept(in *bufio.Reader, root *cobra.Command) (err error) {
	if c.request, err = stream.ReadRequest(in, machine.Memory()); err != nil {
		return err
	}
	i := slices.IndexFunc(root.Commands(), func(cmd *cobra.Command) bool { return cmd.Name() == c.request.Command })
	if i < 0 {
		return usagef("the stream has no command %q: choose from sweep, tune, model and load", c.request.Command)
	}
	return c.setOptions(root.Commands()[i])
}

func (c *caller) rows(columns []experiment.Column, points []experiment.Point) rowWriter {
	c.results = c.NewResults(columns, points, c.details)
	if c.request.Report {
		c.results.KeepForReport()
	}
	return c.results
}

// The methods below may be called on nil, which is a command line's caller.

// wants reports whether the request asks for a table of details.
func (c *caller) wants(d *stream.Detail) bool { return c != nil && slices.Contains(c.details, d) }

// sentGraph returns the graph of this name that came with the request, or nil.
func (c *caller) sentGraph(name string) *stream.Graph {
	if c == nil {
		return nil
	}
	for _, g := range c.request.Graphs {
		if g.Name == name {
			return g
		}
	}
	return nil
}

// source returns where the graph of this name is read from.
func (c *caller) source(name string, opts graphfile.Options) (path string, _ graphfile.Options) {
	sent := c.sentGraph(name)
	if sent == nil {
		if c != nil {
			opts.Stdin = noInput{}
		}
		return name, opts
	}
	opts.Stdin, opts.StdinName = sent.Content, name
	opts.Directed = opts.Directed || sent.Directed
	sent.Content = nil // so that its bytes are freed before the run
	return "-", opts
}

// noInput stands for standard input, which the stream has taken.
type noInput struct{}

func (noInput) Read([]byte) (int, error) {
	return 0, errors.New("a request cannot read it; give a file")
}

// report sends the page of a run that has ended well, if the request asks for it.
func (c *caller) report(title string, points int, opts experiment.Options) error {
	if c == nil || !c.request.Report || c.results == nil {
		return nil
	}
	return c.results.Report(title, points, opts)
}
