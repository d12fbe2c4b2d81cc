package graphfile

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/hearsay-sim/hearsay/graph"
)

// TestUsersFiles reads files as users' own tools write them. In expected.tsv, at_least is "read" for the right
// counts, "warn" if a warning may stand in for them, and "refuse" if an error may. Its message is part of that
// warning or error, or "-" if there must be none.
func TestUsersFiles(t *testing.T) {
	const dir = "testdata/inputs"
	for _, line := range strings.Split(strings.TrimSpace(string(must(os.ReadFile(filepath.Join(dir, "expected.tsv"))))), "\n")[1:] {
		cells := strings.Split(line, "\t")
		path, counts, atLeast, message := filepath.Join(dir, cells[0]), cells[2]+" "+cells[3], cells[4], cells[5]
		opts := Options{Radius: must(strconv.ParseFloat(cells[1], 64)), AllowDisconnected: true, Stdin: bytes.NewReader(must(os.ReadFile(path)))}
		for _, path := range []string{path, "-"} { // with its name, and without
			file, err := Read(t.Context(), path, opts)
			if err != nil {
				if atLeast != "refuse" || !strings.Contains(err.Error(), message) || message == "-" {
					t.Errorf("%s: %v", cells[0], err)
				}
				continue
			}
			right := fmt.Sprint(file.Graph.Nodes(), file.Graph.Edges()) == counts
			warnings := strings.Join(file.Warnings, "\n")
			if message == "-" && warnings != "" || message != "-" && !strings.Contains(warnings, message) || !right && atLeast != "warn" {
				t.Errorf("%s: %s %s, want %s and %q", cells[0], file.Summary, warnings, counts, message)
			}
		}
	}
}

// Some errors advise to name the format adjlist. Followed on the wrong file, that must never give a wrong graph in silence.
func TestNamingAdjlistIsSafe(t *testing.T) {
	for _, name := range []string{
		"adjacency.yaml", "meshtasticator-nodeConfig.yaml", "cytoscape.sif", "ring.lgl", "ring.dl", "networkx.s6", "yed.tgf",
		"matrix.adj", "matrix.csv", "python-edge-list.txt", "edges.jsonl", "title-line.net",
	} {
		file, err := Read(t.Context(), filepath.Join("testdata/inputs", name), Options{Format: "adjlist", AllowDisconnected: true})
		if err == nil && len(file.Warnings) == 0 {
			t.Errorf("there is no warning for %s", file.Summary)
		}
	}
}

func TestUsersFilesGiveNamesAndRoles(t *testing.T) {
	read := func(name string, opts Options) *graph.Graph {
		return must(Read(t.Context(), filepath.Join("testdata/inputs", name), opts)).Graph
	}
	if got := describe(read("igraph-names.graphml", Options{})); got != "Hall~Mill|Mill~Pier" {
		t.Errorf("igraph's names came back as %s", got)
	}
	for _, numbers := range []bool{false, true} {
		if file := must(Read(t.Context(), "testdata/inputs/igraph-names.graphml", Options{IgraphNumbers: numbers})); file.LabelsAreIDs == numbers {
			t.Errorf("with IgraphNumbers %t, LabelsAreIDs is %t", numbers, file.LabelsAreIDs)
		}
	}
	radios := read("meshtasticator-nodeConfig.yaml", Options{Radius: 120, Keep: &Keep{Node: []string{"isRouter", "isClientMute", "hopLimit"}}})
	if got := describeValues(radios.NodeAttributes(), 0); got != " hopLimit=3 isClientMute=0 isRouter=0" {
		t.Errorf("the first radio has%s", got)
	}
	want := read("edges.jsonl", Options{}).Hash()
	for _, name := range []string{"adjacency.yaml", "cytoscape.sif", "matrix.csv", "yed.tgf"} {
		if g := read(name, Options{}); g.Hash() != want {
			t.Errorf("%s is another graph than the same edges in JSON Lines: %s", name, describe(g))
		}
	}
}
