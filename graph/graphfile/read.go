// Package graphfile reads and writes the files that graphs are kept in.
//
// Bytes pass through three stages, under internal. Packages textio and archive unpack them, and turn any
// encoding into UTF-8 with LF line ends. A parser in tables, document or formats finds the nodes and
// edges in that text. Package builder collects them, enforces the limits, and sums up what was read.
//
// Every file is read as a simple graph, undirected unless asked otherwise, and ids are compared as text. Where a file
// could mean two things, [Read] either refuses it or says in a warning which it chose.
package graphfile

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/builder"
	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/textio"
)

// A File is a graph with a summary of how it was read.
type File struct {
	Graph *graph.Graph
	// Format is the one of [Formats] that the file was read as, or "packed" for a graph that a program handed over.
	Format string
	// Summary is one line: the file's name, format and size, and whatever was dropped, merged or ignored.
	Summary string
	// Warnings are guesses and oddities that the user should see, a line each.
	Warnings []string
	// LabelsAreIDs says that the nodes' labels or names have replaced the ids that the file gave them.
	LabelsAreIDs bool
	// LinkRanges describe the link attributes that Keep.Ranges leaves out of the graph.
	LinkRanges []Range
}

// A Range sums up a link attribute whose values are all finite numbers.
type Range struct {
	Name     string
	Min, Max float64
	// Arcs counts those that have a value. An undirected link is two arcs.
	Arcs int
}

// Read reads the graph at path, or on standard input if path is "-". An error
// names the file, and the line where there is one.
func Read(ctx context.Context, path string, opts Options) (*File, error) {
	if err := opts.check(); err != nil {
		return nil, err
	}
	if path == "-" && opts.NodesFile == "-" {
		return nil, errors.New("Options.NodesFile: standard input can hold the graph or its nodes, but not both")
	}
	type result struct {
		file *File
		err  error
	}
	// A read from a pipe or a terminal cannot be interrupted, so the work is done aside.
	done := make(chan result, 1)
	go func() {
		file, err := read(ctx, path, opts)
		done <- result{file, err}
	}()
	select {
	case r := <-done:
		if r.err != nil {
			return nil, cmp.Or(ctx.Err(), r.err)
		}
		return r.file, nil
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func read(ctx context.Context, path string, opts Options) (*File, error) {
	b, err := parsePath(ctx, path, opts.Stdin, opts.forBuilder())
	if path == "-" {
		path = cmp.Or(opts.StdinName, path)
	}
	if err != nil {
		return nil, inFile(path, err)
	}
	if opts.Radius > 0 {
		b.JoinWithin(opts.Radius)
	}
	g, err := b.Build()
	if err != nil {
		return nil, inFile(path, err)
	}
	var nodeWarnings []string
	if opts.NodesFile != "" {
		if g, nodeWarnings, err = joinNodes(ctx, b, g, opts); err != nil {
			return nil, inFile(opts.NodesFile, err)
		}
	}
	if g, err = b.Finish(g); err != nil {
		return nil, inFile(path, err)
	}
	if opts.Reverse {
		g = g.Reversed()
		b.Note("arcs reversed")
	}
	file, err := newFile(b, g, textio.DisplayName(path), opts)
	if err != nil {
		return nil, inFile(path, err)
	}
	file.Warnings = append(file.Warnings, nodeWarnings...)
	return file, nil
}

func inFile(path string, err error) error { return fmt.Errorf("%s: %w", textio.DisplayName(path), err) }

// joinNodes gives g, which b has built, the attributes in opts.NodesFile.
func joinNodes(ctx context.Context, b *builder.Builder, g *graph.Graph, opts Options) (joined *graph.Graph, warnings []string, err error) {
	isNode := func(id string) bool {
		_, ok := g.Lookup(id)
		return ok
	}
	table, err := parsePath(ctx, opts.NodesFile, opts.Stdin, builder.Options{
		Memory: opts.Memory, KeepNodes: b.Options.KeepNodes, KeepAll: b.Options.KeepAll, IsNode: isNode,
	})
	if err != nil {
		return nil, nil, err
	}
	joined, err = b.JoinNodes(g, table)
	for _, warning := range table.Warnings {
		warnings = append(warnings, textio.DisplayName(opts.NodesFile)+": "+warning)
	}
	return joined, warnings, err
}
