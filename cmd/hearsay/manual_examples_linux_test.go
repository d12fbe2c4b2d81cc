package main

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"
	"time"

	"github.com/hearsay-sim/hearsay/internal/manual"
	"github.com/hearsay-sim/hearsay/internal/testkit"
)

// The console blocks that are marked "not run" or "corpus" are counted, so that none is added unnoticed.
const (
	blocksNotRun   = 1
	blocksOnCorpus = 2
)

// machineLines depend on the machine: the note where there is a GPU, and the progress of a command that takes over a minute.
var machineLines = regexp.MustCompile(`(?m)^(using the CPU \(|\d+%: \d+/\d+ points, ).*\n`)

// TestManualExamples runs each page's console blocks in order, in an empty folder of the page's own.
func TestManualExamples(t *testing.T) {
	bin := t.TempDir()
	install := exec.Command("go", "install", "-buildvcs=false", "-tags=", ".")
	install.Env = append(os.Environ(), "GOBIN="+bin)
	if said, err := install.CombinedOutput(); err != nil {
		t.Fatalf("go install: %v\n%s", err, said)
	}

	var all, notRun, onCorpus int
	for _, page := range manualPages(t) {
		blocks, err := page.Blocks()
		if err != nil {
			t.Error(err)
		}
		all += len(blocks)
		for _, block := range blocks {
			if block.NotRun != "" {
				t.Logf("%s is not run: %s", block.Place, block.NotRun)
				notRun++
			}
			if block.CorpusFile != "" {
				onCorpus++
			}
		}
		if len(blocks) > 0 {
			t.Run(page.Path, func(t *testing.T) {
				t.Parallel()
				runPage(t, page, blocks, manual.Terminal{Dir: t.TempDir(), Bin: bin})
			})
		}
	}
	t.Logf("%d console blocks, of which %d are not run and %d need the corpus", all, notRun, onCorpus)
	if notRun != blocksNotRun || onCorpus != blocksOnCorpus {
		t.Errorf("blocksNotRun is %d and blocksOnCorpus %d, but the manual marks %d and %d", blocksNotRun, blocksOnCorpus, notRun, onCorpus)
	}
}

func runPage(t *testing.T, page manual.Page, blocks []manual.Block, terminal manual.Terminal) {
	changed := map[manual.Command]string{}
	for _, block := range blocks {
		switch {
		case block.NotRun != "":
		case block.CorpusFile != "":
			t.Run(block.CorpusFile, func(t *testing.T) {
				borrowFromCorpus(t, block, terminal.Dir)
				runBlock(t, block, terminal, changed)
			})
		default:
			runBlock(t, block, terminal, changed)
		}
	}
	if *updateManual && len(changed) > 0 {
		rewritePage(t, page, page.WithOutputs(changed))
	}
}

// runBlock adds the outputs that differ from the page's to changed.
func runBlock(t *testing.T, block manual.Block, terminal manual.Terminal, changed map[manual.Command]string) {
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	defer cancel()
	for _, command := range block.Commands {
		output, err := terminal.Run(ctx, command)
		output = machineLines.ReplaceAllString(output, "")
		switch {
		case err != nil:
			t.Errorf("%s: $ %s%v", command.Place, command.Script, err)
		case command.Shows(output):
		case *updateManual:
			changed[command] = output
		default:
			t.Errorf("%s: $ %sprints\n%s\nbut the page shows\n%s\nIf the change is right, run make update-examples.",
				command.Place, command.Script, output, command.Output)
		}
	}
}

func borrowFromCorpus(t *testing.T, block manual.Block, dir string) {
	text, err := os.ReadFile(filepath.Join(testkit.Corpus(t), block.CorpusFile))
	if err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(filepath.Join(dir, block.LocalName), text, 0o666); err != nil {
		t.Fatal(err)
	}
}
