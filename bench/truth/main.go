// Truth compares Hearsay with the real go-libp2p-pubsub and memberlist, which it runs in memory and in virtual time.
// It fails if a target is missed. docs/internals/benchmarks.md has the method.
//
// It is a module of its own, so that Hearsay's users never download those libraries.
package main

import (
	"flag"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	hearsayPath = flag.String("hearsay", "../../bin/hearsay", "the Hearsay binary")
	only        = flag.String("only", "", "the runs to make, with commas between (default all): "+strings.Join(runNames(), ","))
	seed        = flag.Uint64("seed", 1, "seeds peers, delays, phases and sources, but not the libraries' own choices")
)

func main() {
	flag.Parse()
	chosen, err := chooseRuns(*only)
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(2)
	}

	// Only a test can enter virtual time, so the program is one.
	compare := func(t *testing.T) {
		b := &bench{T: t}
		for _, r := range chosen {
			r.compare(b)
		}
	}
	testing.Main(regexp.MatchString, []testing.InternalTest{{Name: "Truth", F: compare}}, nil, nil)
}

func runNames() (names []string) {
	for _, r := range runs {
		names = append(names, r.name)
	}
	return names
}

func chooseRuns(list string) (chosen []run, err error) {
	if list == "" {
		return runs, nil
	}
	for name := range strings.SplitSeq(list, ",") {
		i := slices.Index(runNames(), name)
		if i < 0 {
			return nil, fmt.Errorf("-only: there is no run %q; choose from %s", name, strings.Join(runNames(), ","))
		}
		chosen = append(chosen, runs[i])
	}
	return chosen, nil
}

// A bench is the test that all runs are part of. A missed target fails it, and an error ends it.
type bench struct{ *testing.T }

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
