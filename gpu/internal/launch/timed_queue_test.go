package launch

import (
	"errors"
	"testing"

	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/internal/crosscheck"
	"github.com/hearsay-sim/hearsay/internal/timed"
)

// recordsOf reads a task's table of jobs, which ends its input.
func recordsOf(task *Task) []timedRecord {
	words := task.Input[len(task.Input)-1].Words
	return viewAs[timedRecord](words, len(words)/timedRecordWords)
}

func TestTimedTasksHoldEveryTrialOnceWithinTheirMemory(t *testing.T) {
	scenes := crosscheck.Mixtures(40, 200, 5000, 1)
	var want uint64
	for _, scene := range scenes {
		want += uint64(scene.Trials)
	}
	for _, memory := range []int64{1, 1 << 20, 10 << 20, 1 << 30} {
		var trials uint64
		queue := must(NewTimedQueue(crosscheck.TimedJobs(scenes), a100))
		for _, task := range drainWithZeros(t, queue, memory, func(Call) error { return nil }) {
			if task.Bytes() > memory && !task.Smallest {
				t.Errorf("a task of %d jobs takes %d bytes of %d", len(recordsOf(task)), task.Bytes(), memory)
			}
			var blocks uint32
			for _, r := range recordsOf(task) {
				if r.firstBlock != blocks {
					t.Fatalf("a job starts at block %d, after %d", r.firstBlock, blocks)
				}
				blocks += (r.trials + r.trialsEach - 1) / r.trialsEach
				trials += uint64(r.trials)
			}
			if sums := recordsOf(task)[0].sums; pausesAt+blocks > sums {
				t.Errorf("the pauses of %d blocks run into the sums at %d", blocks, sums)
			}
		}
		if trials != want {
			t.Errorf("with %d bytes, the tasks hold %d trials of %d", memory, trials, want)
		}
	}
}

func TestTheLongestTimedJobIsCutSoThatItsSumsFit(t *testing.T) {
	scene := crosscheck.NewScene("flood")
	scene.First, scene.Trials = 0, 1<<31-1
	next := uint64(0)
	for _, task := range drainWithZeros(t, must(NewTimedQueue([]timed.Job{scene.Job()}, a100)), 1<<30, func(Call) error { return nil }) {
		for _, r := range recordsOf(task) {
			if uint64(r.firstTrial) != next || float64(r.trials)*float64(r.nodes)*float64(timed.MaxTime) > 1<<63 {
				t.Fatalf("%d trials from %d follow %d", r.trials, r.firstTrial, next)
			}
			next += uint64(r.trials)
		}
	}
	if next != uint64(scene.Trials) {
		t.Errorf("the tasks hold %d trials", next)
	}
}

func TestPointsOnAGraphShareTheirDelaysAndMesh(t *testing.T) {
	scene := crosscheck.NewScene("gossipsub", "drawn delay")
	first := scene.Job()
	with := func(change func()) timed.Job {
		change()
		job := first
		job.Plan = must(timed.Compile(first.Plan.Network, scene.Setting))
		return job
	}
	jobs := []timed.Job{first, with(func() { scene.Loss = 0.1 }), with(func() { scene.Options[timed.Delay] = "uniform(1ms,2ms)" })}
	r := recordsOf(must(must(NewTimedQueue(jobs, a100)).NextTask(new(Store), 1<<30)))
	if r[1].links != r[0].links || r[2].links == r[0].links || r[2].mesh != r[0].mesh {
		t.Errorf("the links are at %d, %d and %d, and the meshes at %d and %d", r[0].links, r[1].links, r[2].links, r[0].mesh, r[2].mesh)
	}
}

func TestATimedJobWithoutArcsIsTooLarge(t *testing.T) {
	scene := crosscheck.NewScene("push")
	scene.Graph = must(graph.CompleteWithoutArcs(30))
	if _, err := NewTimedQueue([]timed.Job{scene.Job()}, a100); !errors.Is(err, ErrTooLarge) {
		t.Errorf("the error is %v", err)
	}
}
