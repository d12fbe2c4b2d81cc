package main

import (
	"context"
	"regexp"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/graph/graphfile"
	"github.com/hearsay-sim/hearsay/internal/machine"
)

func init() { register(newGraphCommand) }

const graphHelp = `GRAPH is a file, - for standard input, or a generator:
  er:n=,p=            each pair joined with probability p (or give degree=)
  rgg:n=,a=,b=,rho=   points in an a by b rectangle, joined within rho (or give degree=)
  ba:n=,m=,m0=        preferential attachment of m edges a node, from a clique of m0
  regular:n=,d=       every node of degree d
  kout:n=,k=          every node joined to k others of its choice
  complete:n=         every pair joined
  ws:n=,k=,beta=      a ring of degree k, each edge rewired with probability beta
  grid:w=,h=          a w by h lattice
A generator gives the graph that a sweep with the same --seed draws first, or at --index.`

func newGraphCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "graph",
		Short: "Describe a graph, or write it to a file",
		Long:  "Describe a graph, or write it to a file.\n\n" + graphHelp,
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) > 0 {
				return usagef("graph has no command %q: write `hearsay graph info GRAPH` or `hearsay graph write GRAPH --out FILE`", args[0])
			}
			return usagef("graph needs a command: write `hearsay graph info GRAPH` or `hearsay graph write GRAPH --out FILE`")
		},
	}
	cmd.AddCommand(newGraphInfoCommand(), newGraphWriteCommand())
	return cmd
}

// graphFlags say which one graph an argument stands for.
type graphFlags struct {
	file  graphfile.Options
	seed  uint64
	index uint32
	// asDrawn is --allow-disconnected, which here only a generator needs.
	asDrawn bool
}

func addGraphFlags(cmd *cobra.Command) *graphFlags {
	g := &graphFlags{seed: 1, file: graphfile.Options{AllowDisconnected: true, Keep: &graphfile.Keep{All: true}}}
	flags := cmd.Flags()
	addFileFlags(cmd, &g.file)
	flags.BoolVar(&g.asDrawn, "allow-disconnected", false, "keep a generator's first draw, connected or not")
	flags.Var(seedValue(&g.seed), "seed", "seed of a random generator")
	flags.Uint32Var(&g.index, "index", 0, "draw graph `N` of the seed's ensemble, counting from 0")
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		if len(args) != 1 {
			return usagef("graph %s takes one graph, a file or a generator such as er:n=1000,p=0.014, but was given %d", cmd.Name(), len(args))
		}
		return nil
	}
	return g
}

// A loadedGraph has the name and the format to show for it.
type loadedGraph struct {
	*graph.Graph
	name, format string
	linkRanges   []graphfile.Range
}

func (g *graphFlags) load(ctx context.Context, c *console, arg string) (loadedGraph, error) {
	if graph.IsGenerator(arg) {
		return g.generate(ctx, arg)
	}
	g.file.Memory = machine.Memory()
	file, err := readGraphFile(ctx, c, arg, g.file)
	if err != nil {
		return loadedGraph{}, err
	}
	return loadedGraph{Graph: file.Graph, name: arg, format: file.Format, linkRanges: file.LinkRanges}, nil
}

func (g *graphFlags) generate(ctx context.Context, spec string) (loadedGraph, error) {
	generators, err := graph.ParseGenerators(spec)
	if err != nil {
		return loadedGraph{}, asUsage(err)
	}
	if len(generators) > 1 {
		return loadedGraph{}, usagef("%s stands for %d graphs; give each parameter one value, as in %s", spec, len(generators), generators[0])
	}
	if g.file.NodesFile != "" {
		return loadedGraph{}, usagef("--nodes is for a graph file; save %s with `hearsay graph write` first", spec)
	}
	generator := generators[0]
	if err := generator.CheckSize(); err != nil {
		return loadedGraph{}, asUsage(err)
	}
	if need, have := generator.PeakBytes(), machine.Memory(); need > have {
		return loadedGraph{}, usagef("%s needs about %s of memory, and there is %s; use fewer nodes or a lower degree",
			generator, humanize.Bytes(uint64(need)), humanize.Bytes(uint64(have)))
	}
	draw := drawOptions(g.file)
	draw.AllowDisconnected = g.asDrawn
	drawn, err := generator.Draw(ctx, g.seed, int(g.index), draw)
	return loadedGraph{Graph: drawn, name: generator.String(), format: "generator"}, err
}

// drawOptions gives a generator the flags that it shares with files.
func drawOptions(file graphfile.Options) graph.DrawOptions {
	return graph.DrawOptions{LargestComponent: file.LargestComponent, AllowDisconnected: file.AllowDisconnected, Directed: file.Directed, Reverse: file.Reverse}
}

// addFileFlags adds the flags that say how graphs are read.
func addFileFlags(cmd *cobra.Command, opts *graphfile.Options) {
	flags := cmd.Flags()
	flags.BoolVar(&opts.LargestComponent, "largest-component", false, "keep the largest connected part of each graph")
	addChoice(cmd, flags, &opts.Format, "input-format", graphfile.Formats(), "format of graph files, if not the one detected")
	flags.Var(positiveValue(&opts.Radius), "radius", "join the nodes of a file of positions that are at most this far apart")
	flags.Var(nameValue(&opts.Columns, "A,B"), "columns", "the two columns of a table that hold the links' ends, by heading or by number")
	flags.Var(nameValue(&opts.Member, "NAME"), "member", "the file in an archive, sheet in a workbook or key in JSON that holds the graph")
	flags.BoolVar(&opts.Directed, "directed", false, "read each edge as a one-way link, from its first node to its second")
	flags.BoolVar(&opts.Reverse, "reverse", false, "like --directed, with every link turned round")
	flags.Var(nameValue(&opts.NodesFile, "FILE"), "nodes", "a table of node attributes, joined to a graph file by id")
}

// tellsOfLoss matches the summary of a file that holds more than the graph that was made of it.
var tellsOfLoss = regexp.MustCompile(`; .*(dropped|merged|ignored|left out|kept the)`)

// readGraphFile reads a file, and says on standard error what it read.
func readGraphFile(ctx context.Context, c *console, path string, opts graphfile.Options) (*graphfile.File, error) {
	path, opts = c.caller.source(path, opts)
	file, err := graphfile.Read(ctx, path, opts)
	if err != nil {
		return nil, asUsage(err)
	}
	if tellsOfLoss.MatchString(file.Summary) {
		c.note(file.Summary)
	} else {
		c.inform(file.Summary)
	}
	for _, warning := range file.Warnings {
		c.note("warning: " + warning)
	}
	return file, nil
}
