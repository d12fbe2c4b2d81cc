// Command gpu checks the CUDA kernels with NVIDIA's tools, and projects their
// speed on an A100. It needs no GPU, and measures none.
//
//	make check-ptx        assembles the PTX for every target, and replays the machine code
//	make check-start-up   spoils the machine code, to test the check that precedes a run
//	make gpu-projection   prints the projection of the resident kernels, and of the timed cases that have targets
//	make bench-kernels    prints that, and the projections of the stepped kernels and of other timed cases
//	make bench-host       times the host's share of a run, on the stand-in driver
//	make bench-timed-host does the same for timed trials
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
)

// The flags of the tasks host and timed-host.
var (
	current, released product
	rounds            = flag.Int("rounds", 3, "with host: how often to time each run")
)

var only = flag.String("only", "", "with timed or timed-others: only the rows whose protocol and flags hold this text")

func main() {
	flag.StringVar(&current.binary, "hearsay", "", "with host: the binary")
	flag.StringVar(&current.driver, "driver", "", "with host: the folder of its stand-in driver")
	flag.StringVar(&released.binary, "released", "", "with host: the released binary")
	flag.StringVar(&released.driver, "released-driver", "", "with host: the folder of its stand-in driver")
	var t tools
	flag.StringVar(&t.ptxas, "ptxas", "ptxas", "path of ptxas")
	flag.StringVar(&t.nvdisasm, "nvdisasm", "nvdisasm", "path of nvdisasm")
	profile := flag.Bool("profile", false, "with project or timed: list each instruction, with its count and its memory cycles for a block")
	flag.Parse()
	if err := run(t, flag.Arg(0), *profile); err != nil {
		fmt.Fprintln(os.Stderr, "projection:", err)
		os.Exit(1)
	}
}

func run(t tools, task string, profile bool) (err error) {
	if t.dir, err = os.MkdirTemp("", "hearsay-ptx"); err != nil {
		return err
	}
	defer os.RemoveAll(t.dir)
	switch task {
	case "assemble":
		return checkModules(t)
	case "start-up":
		return hopsStartUp.test(t)
	case "timed-start-up":
		return timedStartUp.test(t)
	case "host":
		return benchHost(t, current, released, max(*rounds, 1))
	case "timed-host":
		return benchTimedHost(t, current, max(*rounds, 1))
	case "project":
		return project(t, profile)
	case "timed":
		return projectTimed(t, targetedScenarios, profile)
	case "timed-others":
		return projectTimed(t, otherTimedScenarios, profile)
	case "stepped":
		return projectLarge(t)
	}
	return errors.New("give a task: assemble, start-up, timed-start-up, project, stepped, timed, timed-others, host or timed-host")
}
