package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"text/tabwriter"

	"golang.org/x/sync/errgroup"

	"github.com/hearsay-sim/hearsay/gpu/internal/launch"
	"github.com/hearsay-sim/hearsay/gpu/internal/sass"
)

var targets = []string{"sm_70", "sm_75", "sm_80", "sm_86", "sm_89", "sm_90", "sm_100", "sm_120"}

type tools struct{ ptxas, nvdisasm, dir string }

// A build is a module assembled for one target.
type build struct {
	module    *launch.Module
	cubin     string
	registers map[string]int
}

var usage = regexp.MustCompile(`properties for (\w+)\s+(\d+) bytes stack frame, (\d+) bytes spill stores, (\d+) bytes spill loads\s+.*Used (\d+) registers`)

// assemble fails if a kernel spills registers, or uses the stack at all.
func (t tools) assemble(module *launch.Module, target string) (build, error) {
	name := filepath.Join(t.dir, module.Entries[0]+"-"+target)
	source := name + ".ptx"
	b := build{module: module, cubin: name + ".cubin", registers: map[string]int{}}
	if err := os.WriteFile(source, []byte(module.PTX), 0o644); err != nil {
		return b, err
	}
	log, err := exec.Command(t.ptxas, "--verbose", "--warning-as-error", "--gpu-name", target, "-o", b.cubin, source).CombinedOutput()
	if err != nil {
		return b, fmt.Errorf("ptxas for %s: %w\n%s", target, err, log)
	}
	for _, m := range usage.FindAllStringSubmatch(string(log), -1) {
		if m[2] != "0" || m[3] != "0" || m[4] != "0" {
			err = errors.Join(err, fmt.Errorf("%s on %s has %s bytes of stack, and spills %s", m[1], target, m[2], m[3]))
		}
		b.registers[m[1]], _ = strconv.Atoi(m[5])
	}
	if len(b.registers) != len(module.Entries) {
		return b, fmt.Errorf("ptxas reported on %d kernels for %s, not %d:\n%s", len(b.registers), target, len(module.Entries), log)
	}
	return b, err
}

func (t tools) disassemble(b build) (programs, error) {
	listing, err := exec.Command(t.nvdisasm, "-c", b.cubin).Output()
	if err != nil {
		return nil, fmt.Errorf("nvdisasm: %w", err)
	}
	all := programs{}
	for _, entry := range b.module.Entries {
		if all[entry], err = sass.Load(b.cubin, string(listing), entry); err != nil {
			return nil, err
		}
	}
	return all, nil
}

// forA100 assembles the kernels for the card that is projected, and loads their machine code.
func (t tools) forA100(module *launch.Module) (programs, build, error) {
	b, err := t.assemble(module, a100Target)
	if err != nil {
		return nil, b, err
	}
	all, err := t.disassemble(b)
	return all, b, err
}

func checkModules(t tools) error {
	hops, err := assembleAll(t, launch.Hops)
	if err != nil {
		return err
	}
	timed, err := assembleAll(t, launch.Timed)
	if err != nil {
		return err
	}
	var replays errgroup.Group
	replays.Go(func() error { return errors.Join(hops.replayCases(), hops.replaySumCases()) })
	replays.Go(timed.replayTimedCases)
	return replays.Wait()
}

// assembleAll assembles a module for every target, and returns the A100's machine code.
func assembleAll(t tools, module *launch.Module) (programs, error) {
	builds, errs := make([]build, len(targets)), make([]error, len(targets))
	var running errgroup.Group
	running.SetLimit(4)
	for i, target := range targets {
		running.Go(func() error {
			builds[i], errs[i] = t.assemble(module, target)
			return errs[i]
		})
	}
	if running.Wait() != nil {
		return nil, errors.Join(errs...)
	}

	fmt.Println("Registers for each thread. No kernel spills on any target.")
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	fmt.Fprint(table, "kernel")
	for _, target := range targets {
		fmt.Fprint(table, "\t", target)
	}
	for _, entry := range module.Entries {
		fmt.Fprint(table, "\n", entry)
		for _, b := range builds {
			fmt.Fprint(table, "\t", b.registers[entry])
		}
	}
	fmt.Fprintln(table)
	if err := table.Flush(); err != nil {
		return nil, err
	}
	return t.disassemble(builds[slices.Index(targets, a100Target)])
}
