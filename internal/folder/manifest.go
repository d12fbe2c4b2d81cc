package folder

import (
	"fmt"

	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/folder/store"
	"github.com/hearsay-sim/hearsay/kernels"
)

func newManifest(points []experiment.Point, o experiment.Options) (*store.Manifest, error) {
	m := store.NewManifest()
	m.Stream, m.Command, m.PerNode, m.Shards = kernels.StreamVersion, o.Command, o.PerNode, o.Shard.Parts()
	m.Seed, m.Graphs, m.Trials = o.Seed, o.Graphs, o.Trials
	m.Source, m.MoreSources = splitSources(o)
	m.Precision, m.MaxTrials, m.Rare = o.Precision, o.MaxTrials, o.Rare

	topologies, rules := map[*experiment.Topology]int{}, map[string]string{}
	for i := range points {
		p := &points[i]
		if _, known := topologies[p.Topology]; !known {
			topologies[p.Topology] = len(m.Topologies)
			m.Topologies = append(m.Topologies, p.Topology.Info())
		}
		if i == 0 || !experiment.SameSeries(points[i-1], *p) || (points[i-1].Budget > 0) != (p.Budget > 0) {
			name, text := p.Protocol.Name(), protocolText(p.Protocol)
			if p.Protocol.IsRule() && rules[name] != text {
				if rules[name] != "" {
					return nil, experiment.InputErrorf("two different rules are named %s", name)
				}
				rules[name] = text
				m.Rules = append(m.Rules, text)
			}
			m.Series = append(m.Series, newSeries(p, topologies[p.Topology], o))
		}
		series := &m.Series[len(m.Series)-1]
		series.Params = append(series.Params, p.Param)
		if p.Budget > 0 {
			series.Budgets = append(series.Budgets, p.Budget)
		}
	}
	return m, nil
}

func newSeries(p *experiment.Point, topology int, o experiment.Options) store.Series {
	series := store.Series{ID: seriesID(p, o), Topology: topology, Protocol: p.Protocol.Name()}
	if hashes := p.AttributeHashes(); len(hashes) > 0 {
		series.Attributes = hashes
	}
	for axis, value := range p.Changed() {
		if value.Text != "" {
			series.SetAxis(axis.Name, value.Text)
		} else {
			series.SetAxis(axis.Name, value.Number)
		}
	}
	return series
}

func manifestOptions(m *store.Manifest) experiment.Options {
	return experiment.Options{
		Seed: m.Seed, Graphs: m.Graphs, Trials: m.Trials, Precision: m.Precision, MaxTrials: m.MaxTrials, Rare: m.Rare,
		Source: m.Source, MoreSources: m.MoreSources,
		PerNode: m.PerNode, Shard: experiment.Shard{Count: m.Shards}, Command: m.Command,
	}
}

// manifestPoints rebuilds the grid, with the key of each point.
func manifestPoints(m *store.Manifest) (points []experiment.Point, keys []store.Key, err error) {
	rules := make([]*kernels.Protocol, len(m.Rules))
	for i, text := range m.Rules {
		if rules[i], err = kernels.ParseStoredRule(text); err != nil {
			return nil, nil, err
		}
	}
	topologies := make([]*experiment.Topology, len(m.Topologies))
	for i, info := range m.Topologies {
		if topologies[i], err = info.Topology(); err != nil {
			return nil, nil, err
		}
	}
	for _, s := range m.Series {
		p, err := seriesPoint(s, topologies, rules)
		if err != nil {
			return nil, nil, err
		}
		for i, param := range s.Params {
			p.Param = param
			if len(s.Budgets) > 0 {
				p.Budget = s.Budgets[i]
			}
			points = append(points, p)
			keys = append(keys, store.Key{Series: s.ID, Param: param})
		}
	}
	return points, keys, manifestOptions(m).Validate()
}

// seriesPoint returns what the points of a series have in common.
func seriesPoint(s store.Series, topologies []*experiment.Topology, rules []*kernels.Protocol) (experiment.Point, error) {
	if s.Topology < 0 || s.Topology >= len(topologies) || len(s.Budgets) > 0 && len(s.Budgets) != len(s.Params) {
		return experiment.Point{}, fmt.Errorf("series %q is malformed", s.ID)
	}
	named, err := experiment.ParseProtocols(s.Protocol, rules)
	if err != nil {
		return experiment.Point{}, err
	}
	p := experiment.NewPoint(topologies[s.Topology], named[0].Protocol, 0)
	for name, stored := range s.Axes {
		axis := experiment.FindAxis(name)
		if axis == nil {
			return p, fmt.Errorf("this hearsay has no axis %q; use a newer hearsay", name)
		}
		switch value := stored.(type) {
		case float64:
			p.Set(axis, experiment.Value{Number: value})
		case string:
			p.Set(axis, experiment.Value{Text: value})
		default:
			return p, fmt.Errorf("%s of series %q is neither a number nor text", name, s.ID)
		}
	}
	return p, nil
}
