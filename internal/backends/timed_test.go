package backends

import (
	"context"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/hearsay-sim/hearsay/cpu"
	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/internal/crosscheck"
	"github.com/hearsay-sim/hearsay/internal/timed"
	"github.com/hearsay-sim/hearsay/kernels"
)

var _ timed.Backend = (*cpu.Backend)(nil)

// A timedFake is the twin, with a hook that can spoil a call.
type timedFake struct {
	*fake
	calls int
	spoil func(*timed.Tally)
}

func (f *timedFake) RunTimed(ctx context.Context, jobs []timed.Job) ([]*timed.Tally, error) {
	f.calls++
	tallies, err := timed.Twin{}.RunTimed(ctx, jobs)
	for _, tally := range tallies {
		if f.spoil != nil {
			f.spoil(tally)
		}
	}
	return tallies, err
}

func timedPool(notify func(string)) (p *pool, gpu, host *timedFake) {
	gpu, host = &timedFake{fake: newFake(nil)}, &timedFake{fake: newFake(nil)}
	devices := []device{{backend: gpu, name: "GPU (fake)", tooLarge: func(error) bool { return false }}}
	return newPool(devices, onCPU{host}, false, notify), gpu, host
}

func TestTheHostTakesTimedCallsWithoutArcs(t *testing.T) {
	var notes []string
	p, gpu, host := timedPool(func(note string) { notes = append(notes, note) })
	scene := crosscheck.NewScene("push")
	scene.Graph, scene.Trials = must(graph.CompleteWithoutArcs(30)), 2
	// Without a fallback, and more often than the host has turns, so that one that is not given back would block.
	calls := cap(p.hostTurns) + 1
	for range calls {
		must(p.RunTimed(t.Context(), []timed.Job{scene.Job()}))
	}
	if host.calls != calls || gpu.calls != 0 || len(notes) != 1 {
		t.Errorf("the host had %d calls and the GPU %d, and the notes are %q", host.calls, gpu.calls, notes)
	}
}

func TestAutoLeavesSparseEventsOnALargeGraphToTheHost(t *testing.T) {
	large := must(must(graph.ParseGenerators("regular:n=30000,d=4"))[0].Generate(t.Context(), 1, 0, false))
	for _, c := range []struct {
		delay, wait      string
		graph            *graph.Graph
		fallBack, onHost bool
	}{
		{"1us", "uniform(0ms,1s)", large, true, true},
		{"1us", "uniform(0ms,1s)", large, false, false},
		{"1us", "uniform(0ms,1s)", nil, true, false},
		{"1us", "1s", large, true, false},
		{"50ms", "uniform(0ms,1s)", large, true, false},
		{"exponential(50ms)", "", large, true, false},
	} {
		var notes []string
		p, gpu, _ := timedPool(func(note string) { notes = append(notes, note) })
		p.fallBack, p.hostTurns = c.fallBack, make(chan struct{}, 4)
		scene := crosscheck.NewScene("flood")
		scene.Graph, scene.Trials, scene.Options[timed.Delay], scene.Options[timed.Wait] = c.graph, 1, c.delay, c.wait
		must(p.RunTimed(t.Context(), []timed.Job{scene.Job()}))
		if (gpu.calls == 0) != c.onHost || (len(notes) == 1) != c.onHost {
			t.Errorf("%v, with delay %s, wait %s and auto %v: the GPU had %d calls, and the notes are %q", scene, c.delay, c.wait, c.fallBack, gpu.calls, notes)
		}
	}
}

func TestASpotCheckFindsAWrongTimedTally(t *testing.T) {
	// Only the CPU can tell that this count is wrong.
	for _, trials := range []int{3, 8, 9, 39, 40, 200} {
		p, gpu, _ := timedPool(nil)
		gpu.spoil = func(tally *timed.Tally) { tally.Control++ }
		scene := crosscheck.NewScene("geth")
		scene.Trials = trials
		if _, err := p.RunTimed(t.Context(), []timed.Job{scene.Job()}); !isMismatch(err) || !strings.Contains(err.Error(), "Control") {
			t.Errorf("with %d trials, the call returned %v", trials, err)
		}
	}
}

func TestTimedSamplesLieWithinTheirJobs(t *testing.T) {
	for trials := 1; trials < 4*kernels.GroupSize; trials++ {
		job := timed.Job{First: 64, Trials: trials}
		for range 20 {
			part, whole := sampleTimedJob(job)
			within := part.First >= job.First && part.First+int64(part.Trials) <= job.First+int64(trials)
			if !within || part.First%kernels.GroupSize != 0 || whole != (part == job) {
				t.Fatalf("a sample of %d trials from 64 is %d from %d", trials, part.Trials, part.First)
			}
		}
	}
}

func TestTheAuditPassesRightTimedTallies(t *testing.T) {
	scenes := slices.Concat(crosscheck.EachChange(2), crosscheck.Mixtures(150, 30, 5, 3), crosscheck.Extremes(2))
	jobs := crosscheck.TimedJobs(scenes)
	for i, tally := range must(timed.Twin{}.RunTimed(t.Context(), jobs)) {
		if fault := auditTimed(&jobs[i], &tally); fault != "" {
			t.Errorf("%v: %s", scenes[i], fault)
		}
	}
}

func TestTheAuditFindsAWrongCountInEachField(t *testing.T) {
	job := crosscheck.NewScene("gossipsub:d=2", "drawn delay", "silent").Job()
	// No other count bounds the control messages from above.
	spoilt := map[string]func(*timed.Tally){"Control": func(tally *timed.Tally) { tally.Control = 0 }}
	for field := range reflect.TypeFor[timed.Tally]().Fields() {
		tally := must(timed.Twin{}.RunTimed(t.Context(), []timed.Job{job}))[0]
		if spoil := spoilt[field.Name]; spoil != nil {
			spoil(tally)
		} else {
			switch value := reflect.ValueOf(tally).Elem().FieldByIndex(field.Index).Addr().Interface().(type) {
			case *uint64:
				*value += 1 << 20
			case *timed.Histogram:
				(*value)[len(*value)-1]++
			case *timed.Wide:
				value[1] *= 2
			case *[]timed.NodeTally:
				(*value)[3].Received++
			}
		}
		if auditTimed(&job, &tally) == "" {
			t.Errorf("the audit passes a wrong %s", field.Name)
		}
	}
}
