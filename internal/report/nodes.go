package report

import (
	"fmt"
	"slices"

	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/report/chart"
)

const maxNodeRows = 10

// The reader picks from as many points as fit in about nodesBytes of the page, within these limits.
const (
	nodesBytes        = 330_000
	nodeTableBytes    = 3000
	fewestNodeChoices = 3
	mostNodeChoices   = 60
	mostMaps          = 24
)

func nodesSection(k ranking, results []*experiment.Result, seed uint64) Section {
	section := Section{ID: "nodes", Title: "Weakest nodes"}
	all := slices.DeleteFunc(slices.Clone(results), func(r *experiment.Result) bool { return len(r.Nodes) == 0 })
	if len(all) == 0 {
		return section
	}
	room := nodeChoices(all)
	best := sample(k.bestThatMiss(), room)
	others := slices.DeleteFunc(slices.Clone(all), func(r *experiment.Result) bool {
		return slices.Contains(best, r) || len(all) > room && r.MissedNone()
	})
	offered := slices.Concat(best, sample(others, room-len(best)))
	if len(offered) == 0 {
		offered = all[:1]
	}

	section.Picker = &Picker{Label: "Point"}
	for _, r := range all { // in the grid's order
		if r == offered[0] {
			section.Picker.First = len(section.Blocks)
		}
		if slices.Contains(offered, r) {
			section.Blocks = append(section.Blocks, nodesBlock(r, seed))
		}
	}
	section.Intro = "The nodes most often missed. The --per-node file has every node of every point."
	if len(offered) < len(all) {
		section.Intro += fmt.Sprintf(" This page has room for %s of the %s, the best settings that miss any node first; for another, sweep it alone.",
			count(len(offered)), plural(len(all), "point"))
	}
	return section
}

// nodeChoices returns how many points the page has room for.
func nodeChoices(results []*experiment.Result) int {
	largestMap := 0
	for _, r := range results {
		largestMap = max(largestMap, mapBytes(r))
	}
	if largestMap == 0 {
		return mostNodeChoices
	}
	return min(max(nodesBytes/(nodeTableBytes+largestMap), fewestNodeChoices), mostMaps)
}

// bestThatMiss returns each candidate's best setting among those that miss a node.
func (k ranking) bestThatMiss() []*experiment.Result {
	var best []*experiment.Result
	for _, c := range slices.Concat(k.scenarios...) {
		missing := slices.DeleteFunc(slices.Clone(c.all), func(r *experiment.Result) bool { return len(r.Nodes) == 0 || r.MissedNone() })
		if len(missing) > 0 {
			best = append(best, slices.MinFunc(missing, orderFor(k.target)))
		}
	}
	return best
}

// pickerHeading names a point. The graph comes last, as a narrow picker cuts off the end.
func pickerHeading(r *experiment.Result) string {
	return join(" ", protocolName(r), r.Conditions(), "on", r.Topology.Name())
}

func nodesBlock(r *experiment.Result, seed uint64) Block {
	heading := pickerHeading(r)
	if r.NeverFails() {
		return Block{Heading: heading, Text: "No node can be missed."}
	}
	if r.MissedNone() {
		return Block{Heading: heading, Text: "No node was missed in " + plural(r.Trials, "trial") + "."}
	}
	block := Block{Heading: heading, Table: &Table{Columns: []Column{
		{Name: "Node", Text: true}, {Name: "Degree"}, {Name: "Missed"}, {Name: "95% interval"}, {Name: "Messages sent"},
	}}}
	missed := 0
	for _, n := range r.Nodes {
		if !(n.MissRate > 0) {
			continue
		}
		missed++
		if missed <= maxNodeRows {
			block.Table.Rows = append(block.Table.Rows, []string{n.ID, count(n.Degree), missRate(r, n), missInterval(r, n), decimal(n.Messages)})
		}
	}
	block.Text = fmt.Sprintf("Missed at least once in %s: %s of %s.", plural(r.Trials, "trial"), count(missed), plural(len(r.Nodes), "node"))
	if r.Rare {
		block.Text = fmt.Sprintf("Found to have a chance of being missed: %s of %s.", count(missed), plural(len(r.Nodes), "node"))
	}
	if r.Nodes[0].Position != nil {
		block.Legend = append(bandLegend(missBandsOf(r)), chart.NoShade.Swatch("never"))
		block.Figures = []Figure{nodeMap(r, seed)}
	}
	return block
}

func missInterval(r *experiment.Result, n experiment.Node) string {
	if r.Rare {
		return rateInterval(n.MissLo, n.MissHi)
	}
	return interval(n.MissLo, n.MissHi)
}

func missRate(r *experiment.Result, n experiment.Node) string {
	if r.Rare {
		return rate(n.MissRate)
	}
	if n.Misses == n.Trials {
		return "every time"
	}
	return percent(n.MissRate)
}
