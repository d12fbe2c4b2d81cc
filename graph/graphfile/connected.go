package graphfile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/builder"
)

// newFile says what was read, and settles what to do with a graph that is not connected.
func newFile(b *builder.Builder, g *graph.Graph, name string, opts Options) (*File, error) {
	file := &File{Graph: g, Format: b.Format, Summary: name + ": " + b.Summary(g), LabelsAreIDs: b.LabelsAreIDs}
	for _, warning := range b.Warnings {
		file.Warnings = append(file.Warnings, name+": "+warning)
	}
	for _, found := range b.LinkRanges {
		file.LinkRanges = append(file.LinkRanges, Range(found))
	}
	// A misreading often shows as a graph in pieces, so a refusal carries the warnings.
	refuse := func(advice string) error {
		return fmt.Errorf("the graph is %w: %s", graph.ErrDisconnected,
			strings.Join(slices.Concat([]string{advice, "read as " + b.Summary(g)}, b.Warnings), "\n  "))
	}
	switch {
	case g.Edges() == 0 && !opts.AllowDisconnected && b.HasPositions():
		return nil, refuse("it has no edges; join its nodes with a large enough Options.Radius")
	case g.Edges() == 0 && !opts.AllowDisconnected:
		return nil, refuse("it has no edges")
	case opts.LargestComponent:
		file.Graph = g.LargestComponent()
		if file.Graph != g {
			file.Summary += "; kept the largest component: " + builder.Size(file.Graph)
		}
	case !opts.AllowDisconnected && !g.Directed():
		if sizes := g.Components(); len(sizes) > 1 {
			return nil, refuse(fmt.Sprintf("it has %d components, of %s nodes; keep the largest with Options.LargestComponent, or all with Options.AllowDisconnected", len(sizes), listSizes(sizes)))
		}
	}
	return file, nil
}

// listSizes writes descending sizes as "1466, 3, 1 (4 times)", and cuts a long list short.
func listSizes(sizes []int) string {
	var parts []string
	for len(sizes) > 0 && len(parts) < 8 {
		same := 1
		for same < len(sizes) && sizes[same] == sizes[0] {
			same++
		}
		if same <= 3 {
			parts = append(parts, slices.Repeat([]string{strconv.Itoa(sizes[0])}, same)...)
		} else {
			parts = append(parts, fmt.Sprintf("%d (%d times)", sizes[0], same))
		}
		sizes = sizes[same:]
	}
	if len(sizes) > 0 {
		parts = append(parts, "fewer")
	}
	return strings.Join(parts[:len(parts)-1], ", ") + strings.Repeat(" and ", min(1, len(parts)-1)) + parts[len(parts)-1]
}
