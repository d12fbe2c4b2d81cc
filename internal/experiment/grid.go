package experiment

import (
	"cmp"
	"math"
	"slices"

	"github.com/hearsay-sim/hearsay/internal/values"
	"github.com/hearsay-sim/hearsay/kernels"
)

// A Series is a protocol with the values of its parameter, if it has one and no budget is to choose it.
type Series struct {
	Protocol *kernels.Protocol
	Params   []float64
}

// A Grid is every combination of its fields.
type Grid struct {
	Topologies []*Topology
	Protocols  []Series
	// Messages lists the budgets of each series that lacks Params.
	Messages []float64
	// Values lacks the axes that stay at their default.
	Values map[*Axis][]Value
}

// Add puts more values on an axis.
func (g *Grid) Add(axis *Axis, more []Value) {
	if g.Values == nil {
		g.Values = map[*Axis][]Value{}
	}
	g.Values[axis] = append(g.Values[axis], more...)
}

// Expand checks the grid and lists its points: by topology, then by protocol, then along
// [Axes], and last by parameter. A value that is listed twice counts once. A point with a
// budget has no parameter yet.
func (g Grid) Expand(opts Options) ([]Point, error) {
	if err := g.Validate(); err != nil {
		return nil, err
	}
	if err := opts.Validate(); err != nil {
		return nil, err
	}
	topologies, err := g.distinctTopologies(opts)
	if err != nil {
		return nil, err
	}

	conditions := g.conditions()
	if named := len(opts.SourceIDs()); named > 1 {
		for i := range conditions {
			conditions[i].Sources = cmp.Or(conditions[i].Sources, named)
		}
		conditions = values.Distinct(conditions)
	}
	points, merged := make([]Point, 0, int(g.size())), g.merged()
	for _, t := range topologies {
		for _, series := range merged {
			for _, p := range conditions {
				points = series.appendPoints(points, p, t)
			}
		}
	}
	return points, nil
}

// distinctTopologies refuses those that cannot run, or that the results could not tell apart.
func (g Grid) distinctTopologies(opts Options) ([]*Topology, error) {
	if len(g.Topologies) == 0 {
		return nil, InputErrorf("no graph given: Grid.Topologies is empty")
	}
	var distinct []*Topology
	named := map[string]*Topology{}
	for _, t := range g.Topologies {
		if t == nil {
			return nil, InputErrorf("the grid holds a nil topology")
		}
		if err := opts.checkTopology(t); err != nil {
			return nil, err
		}
		switch other := named[t.name]; {
		case other == nil:
			named[t.name] = t
			distinct = append(distinct, t)
		case other != t && other.Hash() != t.Hash():
			return nil, InputErrorf("two different graphs are named %q", t.name)
		}
	}
	return distinct, nil
}

// Validate reports what is wrong with the protocols, the axes or the size of the grid.
// It does not need Topologies, so a caller can use it before reading large files.
func (g Grid) Validate() error {
	if len(g.Protocols) == 0 {
		return InputErrorf("no protocol given: add one with Grid.Protocols, such as pine=4:12:0.5 or flood")
	}
	for _, budget := range g.Messages {
		if !(budget > 0) || math.IsInf(budget, 0) {
			return InputErrorf("Grid.Messages %g: a budget is a number of messages per node, above 0", budget)
		}
	}
	for _, series := range g.Protocols {
		if err := series.validate(len(g.Messages) > 0); err != nil {
			return err
		}
	}
	if len(g.Messages) > 0 && !slices.ContainsFunc(g.Protocols, Series.lacksParam) {
		return InputErrorf("Grid.Messages chooses the parameter of protocols named without one, and there is none; name one bare, such as pine")
	}
	if size := g.size(); size > maxPoints {
		return errTooManyPoints(size)
	}
	for _, p := range g.conditions() {
		for i, series := range g.Protocols {
			p.Protocol = series.Protocol
			// In hops, no option is at odds with a protocol.
			if i > 0 && !p.Timed() {
				continue
			}
			if err := p.Validate(); err != nil {
				return BlameInput(err)
			}
		}
	}
	return nil
}

func (g Grid) size() float64 {
	size := 0.0
	for _, series := range g.merged() {
		size += float64(len(series.Params) + len(series.budgets))
	}
	size *= float64(max(len(g.Topologies), 1))
	for _, list := range g.Values {
		size *= float64(max(len(values.Distinct(list)), 1))
	}
	return size
}

func errTooManyPoints(size float64) error {
	return InputErrorf("the grid has %s points, and the limit is %d; use larger steps, or split it into several runs", values.Format(size), maxPoints)
}

func (s Series) lacksParam() bool { return s.Protocol.HasParam() && len(s.Params) == 0 }

func (s Series) validate(budgeted bool) error {
	if s.Protocol == nil {
		return InputErrorf("the grid holds a series with no protocol")
	}
	name := s.Protocol.Name()
	switch {
	case s.lacksParam() && !budgeted:
		example := "4:12:0.5"
		if s.Protocol.MaxParam() == 1 {
			example = "0.5:1:0.05"
		}
		return InputErrorf("Grid.Protocols %s needs a parameter, as in %s=%s, or a budget from Grid.Messages", name, name, example)
	case !s.Protocol.HasParam() && len(s.Params) > 0:
		return InputErrorf("Grid.Protocols %s=%g: %s takes no parameter; name it bare", name, s.Params[0], name)
	}
	for _, param := range s.Params {
		if err := kernels.NewSetting(s.Protocol, param).Validate(); err != nil {
			return BlameInput(err)
		}
	}
	return nil
}

type mergedSeries struct {
	Series
	budgets []float64
}

// appendPoints appends the series' points on a topology, under the conditions of p.
func (s mergedSeries) appendPoints(points []Point, p Point, t *Topology) []Point {
	p.Protocol = s.Protocol
	for _, param := range s.Params {
		p.Param = param
		points = append(points, p.On(t))
	}
	for _, budget := range s.budgets {
		p.Param, p.Budget = 0, budget
		points = append(points, p.On(t))
	}
	return points
}

// merged joins the series of each protocol, in order of first mention.
func (g Grid) merged() []mergedSeries {
	var all []mergedSeries
	for _, series := range g.Protocols {
		i := slices.IndexFunc(all, func(m mergedSeries) bool { return m.Protocol == series.Protocol })
		if i < 0 {
			i = len(all)
			all = append(all, mergedSeries{Series: Series{Protocol: series.Protocol}})
		}
		switch {
		case series.lacksParam():
			all[i].budgets = values.Distinct(g.Messages)
		case series.Protocol.HasParam():
			all[i].Params = append(all[i].Params, series.Params...)
		default:
			all[i].Params = []float64{0}
		}
	}
	for i := range all {
		all[i].Params = values.Distinct(all[i].Params)
	}
	return all
}

// conditions returns a point, with no topology or protocol, for each combination of the axes' values.
func (g Grid) conditions() []Point {
	all := []Point{NewPoint(nil, nil, 0)}
	for _, axis := range Axes {
		list := values.Distinct(g.Values[axis])
		if len(list) == 0 {
			continue
		}
		crossed := make([]Point, 0, len(all)*len(list))
		for _, p := range all {
			for _, value := range list {
				p.Set(axis, value)
				crossed = append(crossed, p)
			}
		}
		all = crossed
	}
	return all
}
