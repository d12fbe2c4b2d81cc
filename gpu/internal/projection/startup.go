package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/hearsay-sim/hearsay/gpu/internal/launch"
	"github.com/hearsay-sim/hearsay/gpu/internal/sass"
	"github.com/hearsay-sim/hearsay/internal/crosscheck"
	"github.com/hearsay-sim/hearsay/internal/timed"
	"github.com/hearsay-sim/hearsay/kernels"
)

// A startUpRun is one case of the start-up check in one memory layout, and what it executed.
type startUpRun struct {
	// passes reports whether the programs give the right tally.
	passes   func(all programs, observe observer) bool
	work     float64
	executed map[*sass.Instruction]bool
}

// A startUpCheck is that of one module.
type startUpCheck struct {
	module *launch.Module
	runs   func() ([]*startUpRun, error)
	// rest replays any part of the check that is in no run, and everything each protocol, option and fault.
	// What that leaves of a kernel is for mixtures that no plan has, such as relays with picks.
	rest, everything func(all programs, observe observer) error
}

var hopsStartUp = startUpCheck{
	module: launch.Hops,
	runs: func() (runs []*startUpRun, err error) {
		cases, err := crosscheck.StartUp()
		if err != nil {
			return nil, err
		}
		jobs := crosscheck.JobsOf(cases)
		want, err := kernels.Twin{}.Run(context.Background(), jobs)
		for _, limits := range bothLayouts() {
			for i, job := range jobs {
				runs = append(runs, &startUpRun{work: job.Work(), passes: func(all programs, observe observer) bool {
					queue, err := launch.NewQueue([]kernels.Job{job}, limits)
					return err == nil && all.drain(queue, observe) == nil && queue.Tallies[0].Diff(want[i]) == ""
				}})
			}
		}
		return runs, err
	},
	rest: func(all programs, observe observer) error {
		cases, err := crosscheck.StartUp()
		if err != nil {
			return err
		}
		return all.replaySums(crosscheck.JobsOf(cases), observe)
	},
	everything: func(all programs, observe observer) error {
		jobs, err := checkedJobs(1, 0)
		for _, limits := range bothLayouts() {
			err = errors.Join(err, all.replay(jobs, limits, observe))
		}
		return err
	},
}

var timedStartUp = startUpCheck{
	module: launch.Timed,
	runs: func() (runs []*startUpRun, _ error) {
		for _, limits := range timedWays() {
			for _, job := range crosscheck.TimedJobs(crosscheck.TimedStartUp()) {
				runs = append(runs, &startUpRun{work: float64(job.Plan.Network.Nodes()), passes: func(all programs, observe observer) bool {
					return all.replayTimed([]timed.Job{job}, limits, observe) == nil
				}})
			}
		}
		return runs, nil
	},
	rest: func(programs, observer) error { return nil },
	everything: func(all programs, observe observer) (err error) {
		for _, limits := range bothLayouts() {
			for _, scene := range slices.Concat(crosscheck.EachChange(1), crosscheck.Extremes(1)) {
				err = errors.Join(err, all.replayTimed([]timed.Job{scene.Job()}, limits, observe))
			}
		}
		return err
	},
}

func noteExecuted(executed map[*sass.Instruction]bool) observer {
	return func(_ launch.Call, traces []sass.Trace) {
		for _, trace := range traces {
			for _, steps := range trace {
				for _, step := range steps {
					executed[step.Instruction] = true
				}
			}
		}
	}
}

func bothLayouts() []launch.Limits {
	inGlobalMemory := a100
	inGlobalMemory.SharedPerBlock = 0
	return []launch.Limits{a100, inGlobalMemory}
}

// run returns the check's runs, the shortest first, and all that it executed.
func (c startUpCheck) run(all programs) (runs []*startUpRun, executed map[*sass.Instruction]bool, err error) {
	if runs, err = c.runs(); err != nil {
		return nil, nil, err
	}
	executed = map[*sass.Instruction]bool{}
	for i, r := range runs {
		r.executed = map[*sass.Instruction]bool{}
		if !r.passes(all, noteExecuted(r.executed)) {
			return nil, nil, fmt.Errorf("the machine code fails run %d of the start-up check", i)
		}
		maps.Copy(executed, r.executed)
	}
	slices.SortStableFunc(runs, func(a, b *startUpRun) int { return cmp.Compare(a.work, b.work) })
	return runs, executed, c.rest(all, noteExecuted(executed))
}

// test shows how much of the kernels the check executes. It then
// spoils each Philox constant in each place, and fails unless the check catches it.
func (c startUpCheck) test(t tools) error {
	b, err := t.assemble(c.module, a100Target)
	if err != nil {
		return err
	}
	all, err := t.disassemble(b)
	if err != nil {
		return err
	}
	listing, err := exec.Command(t.nvdisasm, "-c", b.cubin).Output()
	if err != nil {
		return err
	}
	runs, executed, err := c.run(all)
	if err != nil {
		return err
	}
	used := maps.Clone(executed)
	if err := c.everything(all, noteExecuted(used)); err != nil {
		return err
	}

	var missed []string
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "kernel\tinstructions\tany case runs\tthe check runs\twrong constants\tcaught")
	for _, entry := range c.module.Entries {
		code := all[entry].Instructions()
		var tried, caught int
		for _, m := range mutationsOf(code) {
			if !used[code[m.lines[0]]] {
				continue
			}
			spoilt := maps.Clone(all)
			if spoilt[entry], err = sass.Load(b.cubin, m.apply(string(listing), entry), entry); err != nil {
				return err
			}
			catches := func(r *startUpRun) bool {
				return r.executed[code[m.lines[0]]] && !r.passes(spoilt, ignore)
			}
			tried++
			if slices.ContainsFunc(runs, catches) {
				caught++
			} else {
				missed = append(missed, fmt.Sprintf("%s, instruction %d: %s", entry, m.lines[0], code[m.lines[0]].Text))
			}
		}
		fmt.Fprintf(table, "%s\t%d\t%d\t%d\t%d\t%d\n", entry, len(code), countIn(used, code), countIn(executed, code), tried, caught)
	}
	if err := table.Flush(); err != nil || missed == nil {
		return err
	}
	return fmt.Errorf("the start-up check passes a wrong constant in\n%s", strings.Join(missed, "\n"))
}

func countIn(set map[*sass.Instruction]bool, code []*sass.Instruction) (n int) {
	for _, in := range code {
		if set[in] {
			n++
		}
	}
	return n
}
