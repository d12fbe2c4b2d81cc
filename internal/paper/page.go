package paper

import (
	"context"
	"fmt"
	"slices"

	"github.com/hearsay-sim/hearsay/internal/estimate"
	"github.com/hearsay-sim/hearsay/internal/folder/store"
	"github.com/hearsay-sim/hearsay/internal/parallel"
	"github.com/hearsay-sim/hearsay/internal/report"
	"github.com/hearsay-sim/hearsay/internal/report/chart"
)

const pageTitle = "Reliable probabilistic gossip, reproduced"

// Save writes the figures and the report to dir.
func (e *Evaluation) Save(dir string) error {
	var files []report.FigureFile
	var sections []report.Section
	if e.opts.Rare {
		rates := e.rareFigure()
		files, sections = rates.files, e.rareSections(rates)
	} else {
		reliability, latency := e.figure1(), e.figure3()
		files, sections = slices.Concat(reliability.files, latency.files), e.sections(reliability, latency)
	}
	err := parallel.For(context.Background(), e.opts.Cores(), len(files), func(i int) error { return files[i].Write(dir) })
	if err != nil {
		return err
	}
	opts := e.opts
	opts.Dir = dir
	return e.page(sections).Save(opts)
}

// page puts the findings and the given sections above those of any sweep.
func (e *Evaluation) page(sections []report.Section) *report.Page {
	run := report.Run{Title: pageTitle, Command: e.opts.Command, Results: e.Results, Options: e.opts, TableFile: store.ResultsFile}
	if advice := e.Advice(); advice != "" {
		run.Notes = []string{advice}
	}
	run.Notes = append(run.Notes, estimate.Notes(e.Results, e.opts)...)
	page := report.Build(run)
	page.Summary = `The evaluation of Hu and Jehl, "Reliable Probabilistic Gossip over Large-Scale Random Topologies", run by Hearsay: ` + page.Summary

	page.Sections[0].Intro += " The interval allows for rare graphs that were not drawn, so this ranking asks for more messages than the estimates in the findings."

	findings := e.Findings()
	page.Sections = slices.Concat([]report.Section{
		{
			ID: "findings", Title: "The paper's findings", Blocks: []report.Block{{Checks: findings}},
			Intro: fmt.Sprintf("This run bears out %d, contradicts %d and cannot decide %d, judged by the intervals in brackets. "+
				"The paper gives most of them in words, so each says how it was read. The topologies are er (Bernoulli), rgg (geometric) and ba (scale-free).",
				countOf(report.Holds, findings), countOf(report.DoesNotHold, findings), countOf(report.CannotTell, findings)),
		},
	}, sections, page.Sections)
	return page
}

func (e *Evaluation) sections(reliability, latency figure) []report.Section {
	return []report.Section{
		{
			ID: "figure1", Title: "Figure 1", Blocks: reliability.blocks(),
			Intro: "Reliability against messages. Markers are simulation, with 95% intervals; lines are the paper's model. Runs that died out before spending about 4 messages per node are left out.",
		},
		{
			ID: "figure3", Title: "Figure 3", Blocks: latency.blocks(),
			Intro: "Latency against messages, where reliability is at least 85%.",
		},
		{
			ID: "model", Title: "Topologies and model", Blocks: []report.Block{
				{Heading: "Table I", Text: "Mean degree and clustering are those of the paper's formulas.", Table: e.topologyTable()},
				{Heading: "The model's error", Text: "Model less simulation, at the budget where they differ most.", Table: e.errorTable()},
			},
		},
	}
}

func (f figure) blocks() []report.Block {
	block := report.Block{Legend: chart.Legend(f.legend)}
	for _, file := range f.files {
		block.Links = append(block.Links, file.Link("."))
	}
	for i, panel := range f.panels {
		block.Figures = append(block.Figures, report.Figure{Drawing: panel, Caption: tableI[i].spec})
	}
	return []report.Block{block}
}

func (e *Evaluation) topologyTable() *report.Table {
	table := &report.Table{Columns: []report.Column{
		{Name: "Topology", Text: true}, {Name: "Generator", Text: true}, {Name: "Mean degree"}, {Name: "Clustering"}, {Name: "Flooding, hops"},
	}}
	for _, row := range tableI {
		t := e.topologies[row.kind]
		table.Rows = append(table.Rows, []string{
			row.title, row.spec, fmt.Sprintf("%.2f", t.model.MeanDegree()), fmt.Sprintf("%.4f", t.model.Clustering()), fmt.Sprintf("%.2f", t.flood.Latency),
		})
	}
	return table
}

func (e *Evaluation) errorTable() *report.Table {
	table := &report.Table{Columns: []report.Column{{Name: "Protocol", Text: true}}}
	for _, row := range tableI {
		table.Columns = append(table.Columns, report.Column{Name: row.kind})
	}
	for _, name := range protocols {
		cells := []string{name}
		for _, row := range tableI {
			miss := e.topologies[row.kind].curves[name].modelError()
			cells = append(cells, fmt.Sprintf("%+.3f at %.1f", miss.worst, miss.budget))
		}
		table.Rows = append(table.Rows, cells)
	}
	return table
}
