package main

import (
	"bytes"
	"encoding/csv"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/hearsay-sim/hearsay/cpu"
	"github.com/hearsay-sim/hearsay/internal/testkit"
	"github.com/hearsay-sim/hearsay/sweep"
)

// outputOf runs a command that must succeed, and returns its standard output.
func outputOf(t *testing.T, cmd *exec.Cmd) string {
	t.Helper()
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	stdout, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v: %v\n%s", cmd.Args, err, &stderr)
	}
	return string(stdout)
}

func sweepCommand(args []string, more ...string) *exec.Cmd {
	return exec.Command("hearsay", slices.Concat([]string{"sweep", "--format", "csv"}, args, more)...)
}

func fileText(t *testing.T, path ...string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func savedStatus(t *testing.T, dir string) sweep.Status {
	folder, err := sweep.Open(t.Context(), dir)
	if err != nil {
		return sweep.Status{} // the run has not made it yet
	}
	return folder.Status()
}

func TestCSVIsTheSameOnAnyBackendAndThreads(t *testing.T) {
	grid := strings.Fields(`--graph rgg:n=100,degree=12 --graph ../../bench/yardstick/ba.edges --graphs 3 --trials 513 --loss 0,0.1
		--protocol pine=4,6 --protocol ff=4.5 --protocol pisb=5 --rule both=edge:c/min(du,dv) --protocol both=5`)
	want := outputOf(t, sweepCommand(grid, "--threads", "1"))
	names := []string{"auto", "cpu"}
	for _, variant := range cpu.Variants() {
		if variant.Available {
			names = append(names, variant.Name)
		}
	}
	for i, backend := range names {
		threads := strconv.Itoa(2 + 3*i)
		if got := outputOf(t, sweepCommand(grid, "--backend", backend, "--threads", threads)); got != want {
			t.Errorf("--backend %s --threads %s gives\n%s\nwant\n%s", backend, threads, got, want)
		}
	}
}

func TestGnutellaOverlay(t *testing.T) {
	corpus := testkit.Corpus(t)
	text := outputOf(t, sweepCommand(strings.Fields("--protocol pine=8,12 --protocol ff=20 --trials 100000"), "--graph", filepath.Join(corpus, "p2p-Gnutella04.txt.gz")))
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil || len(rows) != 4 {
		t.Fatalf("%v in\n%s", err, text)
	}
	// The tolerances are four standard errors of a difference, and the rounding.
	for i, want := range []struct{ reliability, tolerance, messages float64 }{{0.585, 0.0093, 4.83}, {0.995, 0.0018, 6.25}, {0, 0.0005, 7.05}} {
		row := testkit.Row{}
		for column, name := range rows[0] {
			row[name] = rows[i+1][column]
		}
		what := row["protocol"] + "=" + row["param"]
		testkit.Near(t, what+": reliability", row.Float(t, "reliability"), want.reliability, want.tolerance)
		testkit.Near(t, what+": messages", row.Float(t, "messages"), want.messages, 0.006)
	}
}

// The folder was written by the first release of its format, and must never be
// regenerated: it stands for the folders that users have.
func TestFolderOfFormatOneOpens(t *testing.T) {
	const kept = "testdata/run-v1"
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(kept)); err != nil {
		t.Fatal(err)
	}
	status := outputOf(t, exec.Command("hearsay", "status", dir))
	if !strings.Contains(status, "complete") || !strings.Contains(status, "16 of 16 finished") {
		t.Errorf("status is\n%s", status)
	}
	for _, name := range []string{"results.csv", "nodes.csv"} {
		if err := os.Remove(filepath.Join(dir, name)); err != nil {
			t.Fatal(err)
		}
	}
	outputOf(t, exec.Command("hearsay", "report", dir, "--per-node", filepath.Join(dir, "nodes.csv")))
	for _, name := range []string{"results.csv", "nodes.csv"} {
		hasReleasedColumns(t, fileText(t, dir, name), fileText(t, kept, name))
	}
}

func TestQuotedWordsSurviveAShell(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("needs sh")
	}
	words := []string{"pine=4:12:0.5", "", "two words", `it's "quoted"`, "$HOME `pwd` $(pwd)", "a;b|c&d>e", "*", "~", "#x", "line\nbreak", `back\slash`}
	got := outputOf(t, exec.Command("sh", "-c", `printf '%s\0' `+shellQuote(words...)))
	if want := strings.Join(words, "\x00") + "\x00"; got != want {
		t.Errorf("the shell read %q, want %q", got, want)
	}
}
