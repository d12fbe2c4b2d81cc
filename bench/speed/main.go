// Command speed times Hearsay beside bench/yardstick/scalar.c in one run, and
// prints the ratios against their targets. Run it through make bench.
//
// It also writes every timing in benchstat's format, and a CPU profile.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"github.com/klauspost/cpuid/v2"
	"github.com/pkg/profile"
)

var (
	scalarPath   = flag.String("scalar", "", "the compiled scalar.c")
	hearsayPath  = flag.String("hearsay", "", "the hearsay binary")
	releasedPath = flag.String("released", "", "the released hearsay binary")
	outDir       = flag.String("out", "", "the folder for speed.txt, cpu.pprof and scratch files")
	rounds       = flag.Int("rounds", 3, "how often to time each case; the fastest counts")
	only         = flag.String("only", "", "a regular expression for the sections to run")
)

var sections = []struct {
	name string
	run  func(*bench, context.Context) error
}{
	{"timed", (*bench).timed}, // first, as its children's peak memory includes this program's
	{"protocols", (*bench).protocols},
	{"limit", (*bench).limit},
	{"rules", (*bench).rules},
	{"links", (*bench).links},
	{"grid", (*bench).grid},
	{"ensemble", (*bench).ensemble},
	{"fanouts", (*bench).fanouts},
	{"paper", (*bench).paper},
	{"rare", (*bench).rare},
	{"large", (*bench).large},
	{"threads", (*bench).threads},
	{"released", (*bench).released},
}

func main() {
	flag.Parse()
	if err := run(context.Background()); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context) error {
	chosen, err := regexp.Compile(*only)
	if err != nil {
		return err
	}
	var names []string
	for _, section := range sections {
		names = append(names, section.name)
	}
	if !slices.ContainsFunc(names, chosen.MatchString) {
		return fmt.Errorf("-only %s matches no section; they are %s", *only, strings.Join(names, ", "))
	}
	if *scalarPath == "" || *hearsayPath == "" || *releasedPath == "" || *outDir == "" || *rounds < 1 {
		return errors.New("run this through make bench")
	}
	record, err := os.Create(filepath.Join(*outDir, "speed.txt"))
	if err != nil {
		return err
	}
	defer record.Close()
	b, err := newBench(ctx, record)
	if err != nil {
		return err
	}
	defer profile.Start(profile.CPUProfile, profile.ProfilePath(*outDir), profile.Quiet).Stop()

	machine := fmt.Sprintf("%s (family %d, model %d)", cpuid.CPU.BrandName, cpuid.CPU.Family, cpuid.CPU.Model)
	fmt.Fprintf(record, "goos: %s\ngoarch: %s\ncpu: %s\n", runtime.GOOS, runtime.GOARCH, machine)
	fmt.Printf("%s, %d cores, %s. Fastest of %d rounds; one thread unless stated.\n", machine, runtime.NumCPU(), runtime.Version(), *rounds)
	for _, section := range sections {
		if chosen.MatchString(section.name) {
			if err := section.run(b, ctx); err != nil {
				return fmt.Errorf("%s: %w", section.name, err)
			}
		}
	}
	fmt.Printf("\nFor benchstat: %s\nFor go tool pprof: %s\n", record.Name(), filepath.Join(*outDir, "cpu.pprof"))
	return nil
}
