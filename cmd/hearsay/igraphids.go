package main

import (
	"context"
	"slices"

	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/graph/graphfile"
	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/folder/store"
)

// withKnownIDs returns a file's graph. If that is igraph's GraphML, and the run knows
// its nodes as n0, n1 and so on rather than by their names, it reads it again with those ids.
func (g *gridFlags) withKnownIDs(ctx context.Context, c *console, path string, file *graphfile.File) *graph.Graph {
	isIgraphs := file.Format == "graphml" && file.LabelsAreIDs
	if !isIgraphs || path == "-" || c.caller.sentGraph(path) != nil || g.fitsTheRun(path, file.Graph) {
		return file.Graph
	}
	opts := g.file
	opts.IgraphNumbers = true
	numbered, err := graphfile.Read(ctx, path, opts)
	if err != nil || !g.fitsTheRun(path, numbered.Graph) {
		return file.Graph // whose refusal says what does not fit
	}
	c.notef("%s: --source or the run folder has the ids n0, n1 and so on, so those are used, not the nodes' names", path)
	return numbered.Graph
}

// fitsTheRun reports whether a graph has the sources, and is the one that the run folder has under its name, if any.
func (g *gridFlags) fitsTheRun(name string, read *graph.Graph) bool {
	for _, id := range g.opts.SourceIDs() {
		if _, found := read.Lookup(id); !found {
			return false
		}
	}
	if g.opts.Dir == "" {
		return true
	}
	m, err := store.ReadManifest(g.opts.Dir)
	return err != nil || !slices.ContainsFunc(m.Topologies, func(t experiment.TopologyInfo) bool { return t.Name == name && t.SHA256 != read.Hash() })
}
