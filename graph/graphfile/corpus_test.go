package graphfile

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hearsay-sim/hearsay/internal/testkit"
)

func TestCorpus(t *testing.T) {
	dir := testkit.Corpus(t)
	expected, err := os.ReadFile(filepath.Join(dir, "expected.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range strings.Split(strings.TrimSpace(string(expected)), "\n")[1:] {
		cells := strings.Split(line, "\t")
		t.Run(cells[0], func(t *testing.T) {
			path, opts := filepath.Join(dir, cells[0]), Options{AllowDisconnected: true}
			if cells[1] == "positions" {
				opts.Format = "positions"
			}
			file, err := Read(t.Context(), path, opts)
			if err != nil {
				t.Fatal(err)
			}
			t.Log(file.Summary, file.Warnings)
			g, largest := file.Graph, file.Graph.LargestComponent()
			got := fmt.Sprint(g.Nodes(), g.Edges(), len(g.Components()), largest.Nodes(), largest.Edges(), g.MaxDegree())
			if want := strings.Join(cells[2:], " "); got != want {
				t.Errorf("nodes, edges, components, largest's nodes and edges, and highest degree are %s, want %s", got, want)
			}
			if want := strings.Count(cells[0], "freifunk"); len(file.Warnings) != want {
				t.Errorf("warnings %q, want %d", file.Warnings, want)
			}

			opts.Stdin = strings.NewReader(string(must(os.ReadFile(path))))
			if nameless := must(Read(t.Context(), "-", opts)); nameless.Graph.Hash() != g.Hash() {
				t.Errorf("without its name the file is another graph: %s", nameless.Summary)
			}
			opts.Format = cells[1]
			if named := must(Read(t.Context(), path, opts)); named.Graph.Hash() != g.Hash() {
				t.Errorf("with its format named the file is another graph: %s", named.Summary)
			}
		})
	}
}

func TestCorpusPositions(t *testing.T) {
	path := filepath.Join(testkit.Corpus(t), "mote_locs.txt")
	for radius, want := range map[float64]int{5.5: 81, 6.5: 107, 10.5: 237} {
		g := must(Read(t.Context(), path, Options{Radius: radius, AllowDisconnected: true})).Graph
		if g.Edges() != want || len(g.Positions()) != 54 {
			t.Errorf("radius %g: %d edges and %d positions, want %d and 54", radius, g.Edges(), len(g.Positions()), want)
		}
	}
	if _, err := Read(t.Context(), path, Options{}); err == nil || !strings.Contains(err.Error(), "Options.Radius") {
		t.Errorf("with no radius the error is %v, want one that asks for it", err)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
