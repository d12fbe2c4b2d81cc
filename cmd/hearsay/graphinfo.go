package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/internal/output"
)

func newGraphInfoCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "info GRAPH",
		Short: "Print a graph's size, components, degrees, clustering and attributes",
		Long:  "Print a graph's size, components, degrees, clustering and attributes. A file need not be connected.\n\n" + graphHelp,
		Example: `  hearsay graph info overlay.graphml
  hearsay graph info sensors.txt --radius 6.5 --format json
  hearsay graph info rgg:n=1000,degree=14`,
	}
	format := output.Table
	addChoice(cmd, cmd.Flags(), &format, "format", []string{string(output.Table), string(output.JSON)}, "form of standard output")
	flags := addGraphFlags(cmd)
	flags.file.Keep.Ranges = true
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		g, err := flags.load(cmd.Context(), newConsole(cmd), args[0])
		if err != nil {
			return err
		}
		info, err := describeGraph(cmd.Context(), g)
		if err != nil {
			return err
		}
		if format == output.Table {
			return info.writeTable(cmd.OutOrStdout())
		}
		encoder := json.NewEncoder(cmd.OutOrStdout())
		encoder.SetIndent("", "  ")
		encoder.SetEscapeHTML(false)
		return encoder.Encode(info)
	}
	return cmd
}

type graphInfo struct {
	Graph           string  `json:"graph"`
	Format          string  `json:"format"`
	Nodes           int     `json:"nodes"`
	Edges           int     `json:"edges"`
	Components      int     `json:"components"`
	LargestNodes    int     `json:"lcc_nodes"`
	LargestEdges    int     `json:"lcc_edges"`
	MinDegree       int     `json:"min_degree"`
	MeanDegree      float64 `json:"mean_degree"`
	MaxDegree       int     `json:"max_degree"`
	Hub             string  `json:"max_degree_node"`
	Clustering      float64 `json:"clustering"`
	ClusteringExact bool    `json:"clustering_exact"`

	Directed       bool            `json:"directed"`
	LinkAttributes []attributeInfo `json:"link_attributes"`
	NodeAttributes []attributeInfo `json:"node_attributes"`
	*directionInfo                 // nil unless directed, when the degrees above count the arcs that leave a node
}

type directionInfo struct {
	MinInDegree       int    `json:"min_in_degree"`
	MaxInDegree       int    `json:"max_in_degree"`
	InHub             string `json:"max_in_degree_node"`
	StronglyConnected bool   `json:"strongly_connected"`
}

func describeDirection(g *graph.Graph) *directionInfo {
	degrees := g.InDegrees()
	most := slices.Max(degrees)
	return &directionInfo{
		MinInDegree: slices.Min(degrees), MaxInDegree: most, InHub: g.ID(slices.Index(degrees, most)),
		StronglyConnected: g.StronglyConnected(),
	}
}

func linksWord(directed bool) string {
	if directed {
		return "arcs"
	}
	return "edges"
}

func describeGraph(ctx context.Context, g loadedGraph) (*graphInfo, error) {
	largest := g.LargestComponent()
	info := &graphInfo{
		Graph: g.name, Format: g.format, Nodes: g.Nodes(), Edges: g.Edges(), Components: len(g.Components()),
		LargestNodes: largest.Nodes(), LargestEdges: largest.Edges(),
		MinDegree: g.Degree(0), MeanDegree: float64(len(g.Targets)) / float64(g.Nodes()),
		Directed: g.Directed(), LinkAttributes: describeLinkAttributes(g), NodeAttributes: describeAttributes(g.NodeAttributes()),
	}
	if g.Directed() {
		info.directionInfo = describeDirection(g.Graph)
	}
	hub := 0
	for v := range g.Nodes() {
		info.MinDegree = min(info.MinDegree, g.Degree(v))
		if g.Degree(v) > g.Degree(hub) {
			hub = v
		}
	}
	info.MaxDegree, info.Hub = g.Degree(hub), g.ID(hub)
	var err error
	info.Clustering, info.ClusteringExact, err = g.Clustering(ctx)
	return info, err
}

func (info *graphInfo) writeTable(out io.Writer) error {
	clustering := fmt.Sprintf("%.4f", info.Clustering)
	if !info.ClusteringExact {
		clustering += " (sampled)"
	}
	links, degree := linksWord(info.Directed), "degree"
	if info.Directed {
		degree = "out-degree"
	}
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintf(w, "graph\t%s\n", output.Printable(info.Graph))
	fmt.Fprintf(w, "nodes\t%d\n", info.Nodes)
	fmt.Fprintf(w, "%s\t%d\n", links, info.Edges)
	fmt.Fprintf(w, "components\t%d\n", info.Components)
	if info.Components > 1 {
		fmt.Fprintf(w, "nodes in the largest\t%d\n", info.LargestNodes)
		fmt.Fprintf(w, "%s in the largest\t%d\n", links, info.LargestEdges)
	}
	fmt.Fprintf(w, "min %s\t%d\n", degree, info.MinDegree)
	fmt.Fprintf(w, "mean %s\t%.2f\n", degree, info.MeanDegree)
	fmt.Fprintf(w, "max %s\t%d (node %s)\n", degree, info.MaxDegree, output.Printable(info.Hub))
	if info.Directed {
		fmt.Fprintf(w, "min in-degree\t%d\n", info.MinInDegree)
		fmt.Fprintf(w, "max in-degree\t%d (node %s)\n", info.MaxInDegree, output.Printable(info.InHub))
		fmt.Fprintf(w, "all reach all\t%t\n", info.StronglyConnected)
	}
	fmt.Fprintf(w, "clustering\t%s\n", clustering)
	if len(info.LinkAttributes)+len(info.NodeAttributes) > 0 {
		fmt.Fprintln(w) // a line with no tab starts new columns
	}
	writeAttributes(w, info.LinkAttributes, "link", "arcs")
	writeAttributes(w, info.NodeAttributes, "u", "nodes")
	return w.Flush()
}
