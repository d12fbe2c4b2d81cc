package timed

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/internal/expression"
	"github.com/hearsay-sim/hearsay/kernels"
)

// The times of options that are not given.
const (
	DefaultDelay    = 50 * Second / 1000
	DefaultPeriod   = Second
	DefaultDeadline = 60 * Second
)

type compiler struct {
	Setting
	network *Network
	plan    *Plan
	bytes   float64
	// givenArcs is the network's, worked out if it is needed.
	givenArcs func() (arcs, from []int)
}

// Compile evaluates a setting on a network.
func Compile(network *Network, s Setting) (*Plan, error) {
	if err := s.Validate(); err != nil {
		return nil, err
	}
	switch {
	case s.Sources > network.Nodes():
		return nil, fmt.Errorf("Setting.Sources %d: the graph has only %d nodes", s.Sources, network.Nodes())
	case network.Given == nil && s.NeedsArcs():
		return nil, errors.New("the setting needs a graph whose arcs are stored")
	}
	c := &compiler{Setting: s, network: network, givenArcs: sync.OnceValues(network.givenArcs)}
	c.plan = &Plan{
		Network: network, Deadline: s.Deadline(), TTL: s.TTL,
		Sources: max(s.Sources, 1), Quorum: uint64(math.Round(cmp.Or(s.Quorum, 1) * kernels.WholeQuorum)),
	}
	for _, step := range []func() error{c.faults, c.times, c.options, c.protocol} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return c.plan, nil
}

// Deadline returns the last instant of a valid setting's trials.
func (s Setting) Deadline() Micros {
	if s.has(Deadline) {
		deadline, _ := parseDeadline(s.Options[Deadline])
		return deadline
	}
	if protocol := ProtocolOf(s.Protocol); s.has(Repair) || protocol != nil && protocol.Family.endless && !s.has(Rounds) {
		return DefaultDeadline
	}
	return MaxTime
}

func (c *compiler) faults() (err error) {
	p, spared := c.plan, func(fault float64) kernels.Chance { return kernels.Always - chanceOf(fault) }
	p.Live, p.Awake, p.Arrives = forAll(spared(c.Crash)), forAll(spared(c.Silent)), forAll(spared(c.Loss))
	if c.NodeCrash != "" {
		p.Live, err = c.byNode(c.Crashes, spared)
	}
	if c.NodeSilent != "" && err == nil {
		p.Awake, err = c.byNode(c.Silences, spared)
	}
	if c.LinkLoss != "" && err == nil {
		oneCopy := c.Setting.Setting
		oneCopy.Repeats = 1
		p.Arrives, err = c.byArc(oneCopy.Losses, spared)
	}
	return err
}

// byNode renumbers values that are worked out on the given graph, and byArc does the same for arcs.
func (c *compiler) byNode(evaluate func(*graph.Graph) ([]float64, error), convert func(float64) kernels.Chance) (Table[kernels.Chance], error) {
	given, err := evaluate(c.network.Given)
	if err != nil {
		return nil, err
	}
	return eachNode(c.network, func(u uint32) kernels.Chance { return convert(given[c.network.Original[u]]) }), nil
}

func (c *compiler) byArc(evaluate func(*graph.Graph) ([]float64, error), convert func(float64) kernels.Chance) (Table[kernels.Chance], error) {
	given, err := evaluate(c.network.Given)
	if err != nil {
		return nil, err
	}
	arcs, _ := c.givenArcs()
	table := make(Table[kernels.Chance], len(arcs))
	for i, arc := range arcs {
		table[i] = convert(given[arc])
	}
	return compacted(table), nil
}

func eachNode[T comparable](n *Network, value func(u uint32) T) Table[T] {
	table := make(Table[T], n.Nodes())
	for u := range table {
		table[u] = value(uint32(u))
	}
	return compacted(table)
}

// compacted keeps one value for all, if they are alike.
func compacted[T comparable](table Table[T]) Table[T] {
	if len(table) == 0 || slices.ContainsFunc(table, func(value T) bool { return value != table[0] }) {
		return table
	}
	return forAll(table[0])
}

func (c *compiler) times() error {
	p := c.plan
	p.Delay, p.Push.Period = fixedTime(DefaultDelay), fixedTime(DefaultPeriod)
	for _, time := range []struct {
		option   *Option
		into     *Distribution
		positive bool
	}{
		{Delay, &p.Delay, true}, {Jitter, &p.Jitter, false}, {Wait, &p.Wait, false},
		{Rescue, &p.Push.Rescue, false}, {Period, &p.Push.Period, true}, {Repair, &p.Pull.Period, true},
	} {
		if !c.has(time.option) {
			continue
		}
		var err error
		if *time.into, err = c.distribution(time.option, time.positive); err != nil {
			return c.blame(time.option, err)
		}
	}
	if p.Delay.Random() && c.network.Given != nil {
		p.Delay = c.network.delays.Of(c.Options[Delay], c.drawDelays)
	}
	return nil
}

func (c *compiler) drawDelays() Distribution {
	drawn := Distribution{Width: 1, Numbers: make([]uint32, 0, len(c.network.Graph.Targets))}
	for u := range uint32(c.network.Nodes()) {
		for slot := range c.network.Degree(u) {
			drawn.Numbers = append(drawn.Numbers, c.plan.DelayOf(c.network.Out(u, slot)))
		}
	}
	return drawn
}

func (c *compiler) distribution(o *Option, positive bool) (Distribution, error) {
	formula := c.formula(o)
	if !formula.Local() {
		return formula.constant()
	}
	at := c.places(o.variables)
	bound := make([]*expression.Bound, len(formula.arguments))
	for i, argument := range formula.arguments {
		var err error
		if bound[i], err = argument.Bind(c.network.Given, 0); err != nil {
			return Distribution{}, err
		}
	}
	times, err := formula.distribution(at.count, func(argument, item int) (float64, error) { return at.evaluate(bound[argument], item) }, at.describe)
	if item, zero := times.zeroAt(); zero && positive {
		return times, fmt.Errorf("at %s: %w", at.describe(item), errZeroTime)
	}
	return times, err
}

// places are the nodes or the arcs of a network, as expressions and messages know them.
type places struct {
	count    int
	evaluate func(bound *expression.Bound, item int) (float64, error)
	describe func(item int) string
}

func (c *compiler) places(variables expression.Variables) places {
	g, original := c.network.Given, c.network.Original
	if variables == OfNode {
		return places{
			count:    g.Nodes(),
			evaluate: func(bound *expression.Bound, u int) (float64, error) { return bound.AtNode(int(original[u])) },
			describe: func(u int) string { return expression.DescribeNode(g, int(original[u])) },
		}
	}
	arcs, from := c.givenArcs()
	return places{
		count:    len(arcs),
		evaluate: func(bound *expression.Bound, i int) (float64, error) { return bound.AtArc(from[i], arcs[i]) },
		describe: func(i int) string { return expression.DescribeArc(g, from[i], arcs[i]) },
	}
}

// options compiles those that are no times. Validate has parsed them all, and one that is absent parses as 0.
func (c *compiler) options() error {
	push := &c.plan.Push
	push.Repeats = c.Repeats
	push.Skip, _ = parseSkip(c.Options[Skip])
	push.Cancel, _ = parseCount(c.Options[Cancel])
	rounds, _ := parseCount(c.Options[Rounds])
	push.Rounds = max(rounds, 1)
	if c.has(Repair) {
		c.plan.Pull.Asks, c.plan.Pull.Clock, c.plan.Pull.Rounds = 1, OwnTicks, MaxRounds
	}

	c.bytes, _ = parseBytes(c.Options[Size])
	if rate, err := parseRate(c.Options[Uplink]); err == nil {
		seconds := 8 * c.bytes / rate
		if seconds > float64(MaxTime/Second) {
			return c.blame(Uplink, fmt.Errorf("one copy would take %.3g s, which is past the limit of %s", seconds, FormatTime(MaxTime)))
		}
		c.plan.Transfer = uint64(math.Round(seconds * 1e6 * (1 << 16)))
	}
	return nil
}

// synchronise has all nodes share their rounds, of which there is no end unless one was given.
func (c *compiler) synchronise() {
	c.plan.Push.Clock = SharedTicks
	if !c.has(Rounds) {
		c.plan.Push.Rounds = MaxRounds
	}
}

func (c *compiler) protocol() error {
	if protocol := ProtocolOf(c.Protocol); protocol != nil {
		return protocol.Family.compile(c, protocol.Values())
	}
	c.plan.FloodHops = c.FloodHops
	values, err := c.ruleValues()
	push := &c.plan.Push
	switch kind := c.Protocol.Kind(); {
	case kind == kernels.FanoutKind:
		push.Fanout = values
	case slices.Equal(values, forAll(kernels.Always)):
	case kind == kernels.RelayKind:
		push.Relay = values
	default:
		push.Arcs = values
	}
	return err
}

// ruleValues returns those of a rule of the hop engine, in units of 2^-32.
func (c *compiler) ruleValues() (Table[kernels.Chance], error) {
	switch nodes := c.network.Nodes(); {
	case c.network.Given == nil:
		value, err := c.Protocol.Value(c.Param, kernels.View{Nodes: nodes, Du: nodes - 1, Dv: nodes - 1, MeanDu: float64(nodes - 1)})
		return forAll(chanceOf(value)), err
	case c.Protocol.Kind() == kernels.EdgeKind:
		return c.byArc(c.Sends, chanceOf)
	}
	return c.byNode(c.Sends, chanceOf)
}
