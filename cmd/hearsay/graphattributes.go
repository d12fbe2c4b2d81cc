package main

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/internal/output"
)

// An attributeInfo gives the range of one attribute. Those of links count each direction apart.
type attributeInfo struct {
	Name    string `json:"name"`
	Type    string `json:"type"` // number or text
	Values  int    `json:"values"`
	Missing int    `json:"missing"`
	// Min and Max are those of the finite numbers, if there are any.
	Min      *float64 `json:"min,omitempty"`
	Max      *float64 `json:"max,omitempty"`
	Infinite int      `json:"infinite,omitempty"`
	// Commonest holds the first few of the Distinct texts.
	Distinct  int      `json:"distinct,omitempty"`
	Commonest []string `json:"commonest,omitempty"`
}

// describeLinkAttributes covers those that the graph has and those of which only the range was kept, in order of name.
func describeLinkAttributes(g loadedGraph) []attributeInfo {
	infos := describeAttributes(g.LinkAttributes())
	for _, r := range g.linkRanges {
		infos = append(infos, attributeInfo{Name: r.Name, Type: "number", Values: r.Arcs, Missing: len(g.Targets) - r.Arcs, Min: &r.Min, Max: &r.Max})
	}
	slices.SortFunc(infos, func(a, b attributeInfo) int { return strings.Compare(a.Name, b.Name) })
	return infos
}

func describeAttributes(attributes []graph.Attribute) []attributeInfo {
	infos := make([]attributeInfo, len(attributes))
	for i, a := range attributes {
		if a.Texts != nil {
			infos[i] = describeTexts(a.Texts)
		} else {
			infos[i] = describeNumbers(a.Numbers)
		}
		infos[i].Name = a.Name
		infos[i].Values = len(a.Numbers) + len(a.Texts) - infos[i].Missing
	}
	return infos
}

func describeNumbers(numbers []float64) attributeInfo {
	info := attributeInfo{Type: "number"}
	least, most := math.Inf(1), math.Inf(-1)
	for _, x := range numbers {
		switch {
		case math.IsNaN(x):
			info.Missing++
		case math.IsInf(x, 0):
			info.Infinite++
		default:
			least, most = min(least, x), max(most, x)
		}
	}
	if least <= most {
		info.Min, info.Max = &least, &most
	}
	return info
}

func describeTexts(texts []string) attributeInfo {
	const shown = 4
	counts := map[string]int{}
	for _, text := range texts {
		counts[text]++
	}
	missing := counts[""]
	delete(counts, "")
	commonest := slices.SortedFunc(maps.Keys(counts), func(a, b string) int { return cmp.Or(counts[b]-counts[a], strings.Compare(a, b)) })
	return attributeInfo{Type: "text", Missing: missing, Distinct: len(counts), Commonest: commonest[:min(len(commonest), shown)]}
}

// writeAttributes writes a row for each of the first attributes, the least nested first.
func writeAttributes(w io.Writer, attributes []attributeInfo, variable, owners string) {
	const shown = 24
	sorted := slices.SortedStableFunc(slices.Values(attributes), func(a, b attributeInfo) int {
		return strings.Count(a.Name, ".") - strings.Count(b.Name, ".")
	})
	for _, a := range sorted[:min(len(sorted), shown)] {
		a.writeRow(w, variable, owners)
	}
	if len(sorted) > shown {
		fmt.Fprintf(w, "and %d more\t--format json lists them all\n", len(sorted)-shown)
	}
}

var identifier = regexp.MustCompile(`^[\pL_][\pL\pN_]*$`)

// writeRow names the attribute as an expression would, on variable, and says how many of its owners lack it.
func (a attributeInfo) writeRow(w io.Writer, variable, owners string) {
	const longestText = 24
	name := variable + "." + a.Name
	if !identifier.MatchString(a.Name) {
		name = fmt.Sprintf("%s[%q]", variable, a.Name)
	}
	var parts []string
	if a.Min != nil {
		parts = append(parts, fmt.Sprintf("%.10g to %.10g", *a.Min, *a.Max))
	}
	if a.Infinite > 0 {
		parts = append(parts, fmt.Sprintf("infinite for %d", a.Infinite))
	}
	for _, text := range a.Commonest {
		if runes := []rune(text); len(runes) > longestText {
			text = string(runes[:longestText]) + "..."
		}
		parts = append(parts, strconv.Quote(text))
	}
	if more := a.Distinct - len(a.Commonest); more > 0 {
		parts[len(parts)-1] += fmt.Sprintf(" and %d more", more)
	}
	if a.Missing > 0 {
		parts = append(parts, fmt.Sprintf("missing for %d of %d %s", a.Missing, a.Missing+a.Values, owners))
	}
	fmt.Fprintf(w, "%s\t%s\n", output.Printable(name), strings.Join(parts, ", "))
}
