package report

import (
	"fmt"
	"slices"

	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/report/chart"
)

const (
	maxSites = 1500
	// maxSiteTips is for the weakest nodes.
	maxSiteTips = 200
)

var missBands = [chart.Shades]band{
	{0.5, "missed in 50% or more"}, {0.1, "10 to 50%"}, {0.01, "1 to 10%"}, {0.001, "0.1 to 1%"},
	{0.0001, "0.01 to 0.1%"}, {0.00001, "0.001 to 0.01%"}, {0, "below 0.001%"},
}

func missBandsOf(r *experiment.Result) [chart.Shades]band {
	if r.Rare {
		return failureBands
	}
	return missBands
}

// mapBytes returns about how much of the page a result's map takes. It is 0 if there is none.
func mapBytes(r *experiment.Result) int {
	const perSite, perTip, perEdge = 50, 110, 24
	if r.Nodes[0].Position == nil {
		return 0
	}
	size := perSite*min(len(r.Nodes), maxSites) + perTip*min(len(r.Nodes), maxSiteTips)
	if _, edges := r.Topology.Size(); showsLinks(r) {
		size += perEdge * min(edges, maxMapLinks)
	}
	return size
}

func nodeMap(r *experiment.Result, seed uint64) Figure {
	nodes, caption := r.Nodes, "Where the missed nodes are"
	if len(nodes) > maxSites {
		const worst = maxSites / 3
		nodes = slices.Concat(nodes[:worst], thin(nodes[worst:], maxSites-worst))
		caption = fmt.Sprintf("The %d weakest nodes, and %s of the others", worst, count(maxSites-worst))
	}
	sites := make([]chart.Site, len(nodes))
	for i, n := range nodes {
		sites[i] = chart.Site{X: n.Position.X, Y: n.Position.Y, Shade: chart.NoShade}
		if i < maxSiteTips {
			missed := fmt.Sprintf("missed in %s of %s", count(n.Misses), count(n.Trials))
			if r.Rare {
				missed = "miss rate " + rate(n.MissRate)
			}
			sites[i].Tip = fmt.Sprintf("node %s, degree %d\n%s", brief(n.ID), n.Degree, missed)
		}
		if n.MissRate > 0 {
			sites[i].Shade = shadeOf(n.MissRate, missBandsOf(r))
		}
	}

	var links []mapLink
	if g := mappedGraph(r, seed); g != nil {
		links = linksAmong(g, r, nodes)
	}
	figure := Figure{Kind: "map", Caption: caption}
	if len(links) > 0 && r.LinkLoss != "" {
		figure.Symbols = lossLegend()
		figure.Caption += ". A link has the colour of its worse direction"
	}
	if len(links) > maxMapLinks {
		links = links[:maxMapLinks]
		figure.Caption += fmt.Sprintf(". Of the links, %s are shown, those that lose most first", count(maxMapLinks))
	}
	lines := make([]chart.Line, len(links))
	for i, link := range links {
		lines[i] = chart.Line{Ends: link.ends, Tint: lossTint(link.loss)}
	}
	figure.Drawing = chart.NodeMap(sites, lines)
	return figure
}
