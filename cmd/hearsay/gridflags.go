package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/graph/graphfile"
	"github.com/hearsay-sim/hearsay/internal/app"
	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/folder"
	"github.com/hearsay-sim/hearsay/internal/machine"
	"github.com/hearsay-sim/hearsay/internal/timed"
	"github.com/hearsay-sim/hearsay/internal/values"
	"github.com/hearsay-sim/hearsay/kernels"
)

// gridFlags are the flags that say which points to run. Commands add those that
// apply to them; the flags write straight into grid and opts.
type gridFlags struct {
	graphs, protocols, rules []string
	file                     graphfile.Options
	grid                     experiment.Grid
	opts                     experiment.Options
}

// addGridFlags adds all that `hearsay sweep` has for its grid, and --config.
func addGridFlags(cmd *cobra.Command) *gridFlags {
	g := &gridFlags{opts: experiment.Options{Seed: 1}}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringArrayVar(&g.graphs, "graph", nil, "a `GRAPH`: a file, - for standard input, or a generator such as er:n=1000,p=0.014 (repeatable)")
	flags.StringArrayVar(&g.protocols, "protocol", nil, "a protocol as `NAME=VALUES`, such as pine=4:12:0.5, or a bare NAME (repeatable)")
	flags.StringArrayVar(&g.rules, "rule", nil, "define a protocol as `NAME=KIND:EXPR`, where KIND is edge, relay or fanout (repeatable)")
	flags.Var(listValue(&g.grid.Messages), "messages", "messages per node to spend; sets the parameter of each bare --protocol NAME")

	for _, axis := range experiment.Axes {
		flags.Var(axisValue(&g.grid, axis), axis.Flag(), axis.Help)
	}

	flags.Var(sourceValue(&g.opts), "source", "a node that starts every trial (repeatable; default: each node alike)")
	flags.Var(countValue(&g.opts.Graphs), "graphs", "graphs to draw from each random generator (default 50)")
	flags.Var(seedValue(&g.opts.Seed), "seed", "seed of the graphs and the trials")
	addFileFlags(cmd, &g.file)
	flags.BoolVar(&g.file.AllowDisconnected, "allow-disconnected", false, "run on each graph as it is; nodes that cannot be reached count as missed")
	addConfigFlag(cmd)

	var names []string
	for _, p := range kernels.Builtins() {
		names = append(names, cobra.CompletionWithDesc(p.Name(), p.Definition()))
	}
	for _, family := range timed.Families {
		names = append(names, cobra.CompletionWithDesc(family.Name, family.About))
	}
	_ = cmd.RegisterFlagCompletionFunc("protocol", cobra.FixedCompletions(names, cobra.ShellCompDirectiveNoFileComp|cobra.ShellCompDirectiveNoSpace))
	return g
}

func sourceValue(opts *experiment.Options) pflag.Value {
	return &textValue{kind: "ID", repeatable: true, parse: func(id string) error {
		if opts.Source == "" {
			opts.Source = id
		} else {
			opts.MoreSources = append(opts.MoreSources, id)
		}
		if id == "" {
			return errors.New("the value is empty")
		}
		return nil
	}}
}

// protocolHelp lists the built-in protocols for a command's help.
func protocolHelp() string {
	var help strings.Builder
	for _, p := range kernels.Builtins() {
		fmt.Fprintf(&help, "\n  %-9s %s", p.Name(), p.Definition())
	}
	help.WriteString("\n\nTimed protocols, written like generators, as in gossipsub:d=6,8,heartbeat=700ms:")
	for _, family := range timed.Families {
		var parameters []string
		for _, p := range family.Parameters {
			parameters = append(parameters, p.Name)
		}
		fmt.Fprintf(&help, "\n  %-11s %s\n  %11s (%s)", family.Name, family.About, "", strings.Join(parameters, ", "))
	}
	return "Protocols:" + help.String()
}

// points checks the flags, reads the graph files and expands the grid.
func (g *gridFlags) points(ctx context.Context, c *console) ([]experiment.Point, error) {
	g.opts.Notify = c.note
	if err := g.opts.Validate(); err != nil {
		return nil, err
	}
	rules, err := g.readProtocols()
	if err != nil {
		return nil, err
	}
	for _, rule := range rules {
		if !slices.ContainsFunc(g.grid.Protocols, func(s experiment.Series) bool { return s.Protocol == rule }) {
			c.notef("--rule %s only defines a protocol; add --protocol %[1]s to run it", rule.Name())
		}
	}
	if len(g.graphs) > 0 || len(g.protocols) > 0 { // with nothing given, ask for the graph first
		if err := g.grid.Validate(); err != nil {
			return nil, err
		}
	}
	return g.expand(ctx, c)
}

// readProtocols fills the grid's protocols, and returns the rules that were defined.
func (g *gridFlags) readProtocols() ([]*kernels.Protocol, error) {
	rules, err := g.parseRules()
	if err != nil {
		return nil, err
	}
	g.grid.Protocols, err = g.parseProtocols(rules)
	return rules, err
}

func (g *gridFlags) parseRules() ([]*kernels.Protocol, error) {
	var rules []*kernels.Protocol
	for _, text := range g.rules {
		rule, err := folder.ParseRule(text, g.opts)
		if err != nil {
			return nil, asUsage(err)
		}
		if same, err := kernels.Lookup(rule.Name(), rules...); err == nil && same.Name() == rule.Name() {
			return nil, usagef("--rule defines %s twice; give each rule its own name", rule.Name())
		}
		rules = append(rules, rule)
	}
	return rules, nil
}

// parseProtocols leaves Params empty for a bare name.
func (g *gridFlags) parseProtocols(rules []*kernels.Protocol) ([]experiment.Series, error) {
	var all []experiment.Series
	for _, text := range g.protocols {
		series, err := experiment.ParseProtocols(text, rules)
		if errors.Is(err, experiment.ErrUnknownProtocol) {
			err = fmt.Errorf("%w, or define it with --rule", err)
		}
		if err != nil {
			return nil, usagef("--protocol %.200s: %w", shellQuote(text), err)
		}
		all = append(all, series...)
	}
	return all, nil
}

// topologies parses every generator before it reads any file, which may be slow.
func (g *gridFlags) topologies(ctx context.Context, c *console) ([]*experiment.Topology, error) {
	if len(g.graphs) == 0 {
		return nil, usagef("no graph given: add --graph with a file or a generator, such as --graph er:n=1000,p=0.014")
	}
	parsed := map[string][]*experiment.Topology{}
	for _, arg := range g.graphs {
		if c.caller.sentGraph(arg) != nil || !graph.IsGenerator(arg) {
			continue
		}
		generators, err := graph.ParseGenerators(arg)
		if err != nil {
			return nil, asUsage(err)
		}
		for _, generator := range generators {
			parsed[arg] = append(parsed[arg], experiment.Drawn(generator, drawOptions(g.file)))
		}
	}
	if g.file.NodesFile != "" && len(parsed) == len(values.Distinct(g.graphs)) {
		return nil, usagef("--nodes is for a graph file; save %s with `hearsay graph write` first", g.graphs[0])
	}
	if links, nodes := g.grid.Attributes(); len(links)+len(nodes) > 0 {
		g.file.Keep = &graphfile.Keep{Link: links, Node: nodes}
	}
	g.file.Memory = machine.Allowed(g.opts.Memory)
	var all []*experiment.Topology
	for _, arg := range g.graphs {
		if parsed[arg] == nil {
			file, err := readGraphFile(ctx, c, arg, g.file)
			if err != nil {
				return nil, err
			}
			parsed[arg] = []*experiment.Topology{experiment.Fixed(arg, g.withKnownIDs(ctx, c, arg, file))}
		}
		all = append(all, parsed[arg]...)
	}
	return all, nil
}

// expand reads the graph files, and returns the grid's points.
func (g *gridFlags) expand(ctx context.Context, c *console) (points []experiment.Point, err error) {
	if g.grid.Topologies, err = g.topologies(ctx, c); err != nil {
		return nil, err
	}
	if points, err = app.Points(ctx, g.grid, g.opts); err != nil {
		return nil, err
	}
	switch random := slices.ContainsFunc(points, func(p experiment.Point) bool { return p.Topology.Random() }); {
	case g.opts.Graphs > 1 && !random:
		c.note("--graphs has no effect: only a random generator has more than one graph")
	case g.opts.Graphs == 1 && random:
		c.note("with --graphs 1, results and intervals describe the one graph drawn, not its generator")
	}
	return points, nil
}
