package launch

import (
	"fmt"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/hearsay-sim/hearsay/internal/crosscheck"
	"github.com/hearsay-sim/hearsay/internal/timed"
	"github.com/hearsay-sim/hearsay/kernels"
)

var a100 = Limits{Processors: 108, SharedPerBlock: 163 << 10, SharedPerProcessor: 164 << 10}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func source(name string) string { return string(must(os.ReadFile("../../../kernels/cuda/" + name))) }

func TestEachLaunchMatchesItsEntryInThePTX(t *testing.T) {
	hopJobs := must(crosscheck.Jobs(crosscheck.Tangle(900, 1), crosscheck.Settings(), 1, 33))
	timedJobs := crosscheck.TimedJobs(crosscheck.Extremes(2))
	bounds := map[string]int{AddUp: addUpThreads}
	for _, kernel := range Kernels {
		bounds[kernel.Name()] = kernel.maxThreads()
	}
	for _, kernel := range timedKernels {
		bounds[kernel.name()] = kernel.maxThreads()
	}
	for module, newQueue := range map[*Module]func(Limits) Tasks{
		Hops:  func(limits Limits) Tasks { return must(NewSummaryQueue(hopJobs, limits)) },
		Timed: func(limits Limits) Tasks { return must(NewTimedQueue(timedJobs, limits)) },
	} {
		if !strings.Contains(module.PTX, "\n.version 7.8\n.target sm_70\n") {
			t.Error("the PTX is not version 7.8 for sm_70, as the documented driver and cards need")
		}
		entries := map[string][]string{}
		for _, m := range regexp.MustCompile(`\.entry (\w+)\(([^)]*)\)\s*\.maxntid (\d+)`).FindAllStringSubmatch(module.PTX, -1) {
			entries[m[1]] = m
		}
		launched := map[string]bool{}
		check := func(call Call) error {
			entry, bound := entries[call.Entry], bounds[call.Entry]
			launched[call.Entry] = true
			if strings.Count(entry[2], ".param") != len(call.Args) || strings.Count(entry[2], ".param .u64") != len(call.Args) {
				return fmt.Errorf("%d arguments of 64 bits do not match %s", len(call.Args), entry[0])
			}
			if entry[3] != fmt.Sprint(bound) || call.Threads > bound {
				return fmt.Errorf("%d threads, of at most %d, do not match %s", call.Threads, bound, entry[0])
			}
			return nil
		}
		for _, limits := range []Limits{a100, {Processors: 1}} {
			drainWithZeros(t, newQueue(limits), 1<<30, check)
		}
		if len(entries) != len(module.Entries) || len(launched) != len(module.Entries) {
			t.Errorf("the PTX has %d entries, and %v were launched; want %q", len(entries), launched, module.Entries)
		}
	}
}

// drainWithZeros runs a queue on a device that returns only zeros, and returns its tasks.
func drainWithZeros(t *testing.T, queue Tasks, memory int64, launch func(Call) error) (tasks []*Task) {
	t.Helper()
	zeros := func(_, words int) ([]uint32, error) { return make([]uint32, words), nil }
	for !queue.Empty() {
		task := must(queue.NextTask(new(Store), memory))
		results, err := task.Run(t.Context(), Buffers{}, Stream{launch, zeros})
		if err != nil {
			t.Fatal(err)
		}
		task.Finish(results)
		tasks = append(tasks, task)
	}
	return tasks
}

func TestRecordsAreTheKernelsStructs(t *testing.T) {
	compareRecords(t, source("job.cuh")+source("sums.cuh"), map[string]reflect.Type{
		"Job": reflect.TypeFor[record](), "Sum": reflect.TypeFor[sumRecord](), "Summary": reflect.TypeFor[summaryRecord](),
	})
	compareRecords(t, strings.ReplaceAll(source("timed/plan.cuh"), "alignas(16) ", ""), map[string]reflect.Type{
		"Job": reflect.TypeFor[timedRecord](), "Sums": reflect.TypeFor[timedSums](), "NodeSums": reflect.TypeFor[nodeSums](),
		"Times": reflect.TypeFor[times](), "Chances": reflect.TypeFor[chances](), "Room": reflect.TypeFor[room](),
	})
	if timedRecordWords%quad != 0 {
		t.Errorf("a timed record has %d words, and its struct whole quads", timedRecordWords)
	}
}

func compareRecords(t *testing.T, text string, records map[string]reflect.Type) {
	goNames := strings.NewReplacer("u32", "uint32", "u64", "uint64", "padding", "_")
	for name, record := range records {
		_, body, _ := strings.Cut(text, "struct "+name+" {")
		body, _, _ = strings.Cut(body, "};")
		var want, got []string
		for _, m := range regexp.MustCompile(`(?m)^  (\w+) ([\w, \[\]]+);`).FindAllStringSubmatch(body, -1) {
			for field := range strings.SplitSeq(m[2], ", ") {
				want = append(want, strings.ToLower(goNames.Replace(m[1]))+" "+goNames.Replace(field))
			}
		}
		for field := range record.Fields() {
			if field.Type.Kind() == reflect.Array {
				got = append(got, fmt.Sprintf("%s %s[%d]", field.Type.Elem().Name(), field.Name, field.Type.Len()))
			} else {
				got = append(got, field.Type.Name()+" "+field.Name)
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s has\n%q\nand %s has\n%q", record.Name(), got, name, want)
		}
	}
}

func TestSharedConstants(t *testing.T) {
	text := source("job.cuh") + source("ladder.cuh") + source("outcomes.cuh") + source("sums.cuh")
	compareConstants(t, text, map[string]any{
		"FOR_LIVE": kernels.ForLive, "FOR_AWAKE": kernels.ForAwake, "FOR_RELAY": kernels.ForRelay, "FOR_ARC": kernels.ForArc,
		"FOR_FIRST_PICK": kernels.ForFirstPick, "FOR_PICKS": kernels.ForPicks, "MARKS": marksAt, "COUNT_PLANES": countPlanes,
		"FOR_SOURCES": kernels.ForSources, "WHOLE_QUORUM": kernels.WholeQuorum, "COVERAGE_BINS": kernels.CoverageBins,
		"BY_NODE": byNode, "BY_OWN_DEGREE": byOwnDegree, "BY_RECEIVERS": byReceivers, "HOP_WORDS": hopWords, "PACKED_HOPS": packedHopsAt,
	})
	text = source("timed/plan.cuh") + source("timed/block.cuh") + source("timed/random.cuh") + source("timed/timed.cu")
	compareConstants(t, text, map[string]any{
		"MAX_TIME": timed.MaxTime, "BOARD_WORDS": boardWords, "PLACE_WORDS": placeWords, "PAUSES": pausesAt, "CURVE_HALF": len(timed.Curve{}[0]),
		"TO_ALL": toAll, "BY_MESH": byMesh, "BY_RELAY": byRelay, "BY_ARCS": byArcs, "BY_FANOUT": byFanout,
		"CHOICE": timed.Choice, "SHARED_TICKS": timed.SharedTicks, "SKIP_KNOWN": timed.SkipKnown, "ASK": timed.Ask,
		"FOR_RELAY": timed.ForRelay, "FOR_MESSAGES": timed.Pushed.ForLoss(),
	})
}

func compareConstants(t *testing.T, text string, constants map[string]any) {
	for name, value := range constants {
		if !regexp.MustCompile(fmt.Sprintf(`\b%s = %d\b`, name, value)).MatchString(text) {
			t.Errorf("the kernels do not have %s = %d", name, value)
		}
	}
}
