package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/flagnames"
)

// A Run is what a report is made from.
type Run struct {
	Title string
	// Command is the command line that gave the results.
	Command string
	Results []experiment.Result
	Options experiment.Options
	// Points is the size of the whole grid. A run with fewer finished results is partial.
	Points int
	// Notes say what may mislead in the results, and stand above them. They name fields, which the page shows as flags.
	Notes []string
	// TableFile names the CSV file beside the page, if there is one.
	TableFile string
}

// Build lays out the run's report. The sections have the ids ranking, times, curves,
// cuts, heat, hops, spread, nodes, table and command.
func Build(run Run) *Page {
	results := make([]*experiment.Result, len(run.Results))
	var trials uint64
	for i := range results {
		results[i] = &run.Results[i]
		trials += results[i].Trials
	}
	page := &Page{
		Title:   run.Title,
		Notes:   notes(run.Notes),
		Summary: fmt.Sprintf("%s, %s, seed %d.", plural(len(results), "point"), plural(trials, "trial"), run.Options.Seed),
	}
	page.Summary = join(" ", page.Summary, namedSources(run.Options.SourceIDs()))
	if run.TableFile != "" {
		page.Links = []Link{{Text: run.TableFile, Path: run.TableFile}}
	}
	if len(results) < run.Points {
		page.Title += " (partial)"
		page.Warning = fmt.Sprintf("Partial run: %s of %s finished. The ranking and the figures may change. The command at the end of this page resumes the run.",
			count(len(results)), plural(run.Points, "point"))
	}
	if len(results) > 0 {
		families, ranks := arrange(results), rank(results)
		page.Sections = []Section{
			ranks.section(),
			timesSection(ranks),
			curvesSection(families),
			cutsSection(results),
			heatSection(families),
			hopsSection(ranks),
			spreadSection(results),
			nodesSection(ranks, results, run.Options.Seed),
			tableSection(results),
		}
	}
	page.Sections = append(page.Sections, commandSection(run.Command))
	return page
}

func namedSources(ids []string) string {
	const most = 8
	var quoted []string
	for _, id := range ids[:min(len(ids), most)] {
		quoted = append(quoted, strconv.Quote(id))
	}
	switch {
	case len(ids) == 0:
		return ""
	case len(ids) == 1:
		return "The source is node " + quoted[0] + "."
	case len(ids) > most:
		quoted = append(quoted, count(len(ids)-most)+" more")
	}
	last := len(quoted) - 1
	return "The sources are nodes " + strings.Join(quoted[:last], ", ") + " and " + quoted[last] + "."
}

func notes(all []string) []string {
	const most = 12
	var shown []string
	for _, note := range all[:min(len(all), most)] {
		shown = append(shown, flagnames.Rewrite(note))
	}
	if len(all) > most {
		shown = append(shown, fmt.Sprintf("And %s more.", count(len(all)-most)))
	}
	return shown
}

func commandSection(command string) Section {
	section := Section{ID: "command", Title: "Command"}
	if command != "" {
		section.Blocks = []Block{{Code: command}}
	}
	return section
}

// thin returns at most limit items, evenly spaced, with the first and the last.
func thin[T any](items []T, limit int) []T {
	if len(items) <= limit {
		return items
	}
	kept := make([]T, limit)
	for i := range kept {
		kept[i] = items[i*(len(items)-1)/max(limit-1, 1)]
	}
	return kept
}

// sample returns at most limit items, one from each of as many equal stretches. Its
// place there moves by the golden ratio, so that it cannot fall into step with a grid's axes.
func sample[T any](items []T, limit int) []T {
	if len(items) <= limit {
		return items
	}
	kept := make([]T, limit)
	for i := range kept {
		start, end := i*len(items)/limit, (i+1)*len(items)/limit
		_, place := math.Modf(float64(i) * math.Phi)
		kept[i] = items[start+int(place*float64(end-start))]
	}
	return kept
}

// groupBy splits items by key, keeping the order of first appearance.
func groupBy[T any, K comparable](items []T, key func(T) K) [][]T {
	index := map[K]int{}
	var groups [][]T
	for _, item := range items {
		k := key(item)
		i, ok := index[k]
		if !ok {
			i, index[k], groups = len(groups), len(groups), append(groups, nil)
		}
		groups[i] = append(groups[i], item)
	}
	return groups
}

// groupSeriesBy is groupBy for a key that ignores the parameter, and so is worked out once for each run of a series.
func groupSeriesBy[K comparable](results []*experiment.Result, key func(*experiment.Result) K) [][]*experiment.Result {
	var last *experiment.Result
	var lastKey K
	return groupBy(results, func(r *experiment.Result) K {
		if last == nil || !experiment.SameSeries(last.Point, r.Point) {
			last, lastKey = r, key(r)
		}
		return lastKey
	})
}

// sortedValues returns the distinct values of items in ascending order.
func sortedValues[T any](items []T, value func(T) float64) []float64 {
	values := make([]float64, len(items))
	for i, item := range items {
		values[i] = value(item)
	}
	slices.Sort(values)
	return slices.Compact(values)
}
