package main

import (
	"bytes"
	"flag"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/flagnames"
	"github.com/hearsay-sim/hearsay/internal/manual"
	"github.com/hearsay-sim/hearsay/internal/output"
	"github.com/hearsay-sim/hearsay/internal/timed"
)

var updateManual = flag.Bool("update-manual", false, "rewrite the manual's pages where they differ from the program")

const checkout = "../.."

func manualPages(t *testing.T) []manual.Page {
	t.Helper()
	pages, err := manual.Pages(checkout)
	if err != nil {
		t.Fatal(err)
	}
	return pages
}

func rewritePage(t *testing.T, page manual.Page, text []byte) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(checkout, page.Path), text, 0o666); err != nil {
		t.Fatal(err)
	}
}

func TestManualReference(t *testing.T) {
	sweep := experiment.SweepColumns()
	parts := map[string]string{
		"flags":            flagReference(),
		"sweep columns":    columnReference(t, sweep, nil),
		"model columns":    columnReference(t, modelColumns(), sweep),
		"node columns":     columnReference(t, new(output.NodeWriter).Columns(), experiment.PointColumns()),
		"cut columns":      columnReference(t, new(output.CutWriter).Columns(), experiment.PointColumns()),
		"timed parameters": timedParameterReference(),
	}

	var placed []string
	for _, page := range manualPages(t) {
		text, names := page.WithGenerated(parts)
		placed = append(placed, names...)
		switch {
		case bytes.Equal(text, page.Text):
		case *updateManual:
			rewritePage(t, page, text)
		default:
			t.Errorf("%s is stale: run make generate-manual", page.Path)
		}
	}
	slices.Sort(placed)
	if want := slices.Sorted(maps.Keys(parts)); !slices.Equal(placed, want) {
		t.Errorf("the manual has places for %q, want %q", placed, want)
	}
}

// flagReference has a section for each command. A flag is explained where it first comes, so the main commands lead.
func flagReference() string {
	root := newRootCommand()
	commands := runnableCommands(root)
	rank := map[string]int{"sweep": -3, "tune": -2, "model": -1}
	slices.SortStableFunc(commands, func(a, b *cobra.Command) int { return rank[a.Name()] - rank[b.Name()] })

	var text strings.Builder
	firstIn := map[flagRow]string{}
	for _, cmd := range commands {
		fmt.Fprintf(&text, "## %s\n\n%s.\n\n```text\n%s\n```\n\n", cmd.CommandPath(), cmd.Short, cmd.UseLine())
		text.WriteString(describeFlags(cmd.Flags(), cmd.CommandPath(), firstIn))
	}
	text.WriteString("## Every command\n\n" + describeFlags(root.PersistentFlags(), root.Name(), firstIn))
	return text.String()
}

func runnableCommands(parent *cobra.Command) []*cobra.Command {
	var all []*cobra.Command
	for _, cmd := range parent.Commands() {
		switch {
		case cmd.Hidden:
		case cmd.HasSubCommands():
			all = append(all, runnableCommands(cmd)...)
		default:
			all = append(all, cmd)
		}
	}
	return all
}

type flagRow struct{ flag, meaning string }

// describeFlags returns a table of the flags that firstIn lacks, which it adds there, and a list of the others.
func describeFlags(flags *pflag.FlagSet, command string, firstIn map[flagRow]string) string {
	rows := [][]string{{"flag", "meaning"}}
	shared := map[string][]string{}
	flags.SortFlags = false
	flags.VisitAll(func(f *pflag.Flag) {
		if f.Hidden {
			return
		}
		row := rowOfFlag(f)
		if other, explained := firstIn[row]; explained {
			shared[other] = append(shared[other], manual.Code("--"+f.Name))
			return
		}
		firstIn[row] = command
		rows = append(rows, []string{row.flag, row.meaning})
	})

	var text strings.Builder
	if len(rows) > 1 {
		text.WriteString(manual.Table(rows) + "\n")
	}
	for _, other := range slices.Sorted(maps.Keys(shared)) {
		fmt.Fprintf(&text, "As for %s: %s.\n\n", manual.Code(other), strings.Join(shared[other], ", "))
	}
	return text.String()
}

// rowOfFlag takes its words from the flag's line in the help, which adds the default.
func rowOfFlag(f *pflag.Flag) flagRow {
	alone := pflag.NewFlagSet("", pflag.ContinueOnError)
	alone.AddFlag(f)
	name, meaning, _ := strings.Cut(strings.TrimSpace(alone.FlagUsages()), "  ")
	return flagRow{manual.Code(name), manual.Plain(strings.TrimSpace(meaning))}
}

// columnReference returns a table of columns in the order of CSV, without those that another table has.
// Neighbouring axes share a row, as the flags' reference explains them.
func columnReference(t *testing.T, columns, elsewhere []experiment.Column) string {
	t.Helper()
	const asFlags = "as the flags of those names"
	rows := [][]string{{"column", "meaning"}}
	for _, c := range experiment.InReleaseOrder(columns) {
		if c.Value == nil || slices.ContainsFunc(elsewhere, func(other experiment.Column) bool { return other.Name == c.Name && other.Help == c.Help }) {
			continue
		}
		name, last := manual.Code(c.Name), rows[len(rows)-1]
		isAxis := experiment.FindAxis(c.Name) != nil
		switch {
		case c.Help == "":
			t.Errorf("the column %s has no Help", c.Name)
		case isAxis && last[1] == asFlags:
			last[0] += ", " + name
		case isAxis:
			rows = append(rows, []string{name, asFlags})
		case c.Nested:
			rows = append(rows, []string{name, "JSON only: " + manual.Plain(c.Help)})
		default:
			rows = append(rows, []string{name, manual.Plain(flagnames.Rewrite(c.Help))})
		}
	}
	return manual.Table(rows)
}

func timedParameterReference() string {
	rows := [][]string{{"protocol", "parameter", "default", "meaning"}}
	for _, family := range timed.Families {
		protocol := manual.Code(family.Name)
		for _, p := range family.Parameters {
			byDefault := ""
			if !math.IsNaN(p.Default) {
				byDefault = p.Format(p.Default)
			}
			rows = append(rows, []string{protocol, manual.Code(p.Name), byDefault, manual.Plain(p.About)})
			protocol = ""
		}
	}
	return manual.Table(rows)
}
