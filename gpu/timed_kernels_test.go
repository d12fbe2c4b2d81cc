//go:build cuda && cgo && linux

package gpu_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/hearsay-sim/hearsay/gpu/internal/launch"
	"github.com/hearsay-sim/hearsay/gpu/internal/standin"
	"github.com/hearsay-sim/hearsay/internal/crosscheck"
	"github.com/hearsay-sim/hearsay/internal/timed"
	"github.com/hearsay-sim/hearsay/kernels"
)

// compareTimed gives each back end plans of its own, as a plan remembers what its trials needed.
func compareTimed(t *testing.T, scenes []*crosscheck.Scene, backends ...kernels.Backend) {
	t.Helper()
	want, err := timed.Twin{}.RunTimed(t.Context(), crosscheck.TimedJobs(scenes))
	if err != nil {
		t.Fatal(err)
	}
	for b, backend := range backends {
		got, err := backend.(timed.Backend).RunTimed(t.Context(), crosscheck.TimedJobs(scenes))
		if err != nil {
			t.Fatal(err)
		}
		for i, scene := range scenes {
			if diff := got[i].Diff(want[i]); diff != "" {
				t.Errorf("back end %d, %v: %s", b, scene, diff)
			}
		}
	}
}

func TestTimedKernelsEqualTheTwinUnderSanitisers(t *testing.T) {
	for order := range 3 {
		t.Run(fmt.Sprint("order", order), func(t *testing.T) {
			device, log := underStandIn(t, standin.Config{Sanitise: true, Order: order})
			if device == nil {
				log.wantEveryKernel(t, launch.Timed)
				return
			}
			ways := []kernels.Backend{device, device.InGlobalMemory(), device.InShortLaunches()}
			compareTimed(t, slices.Concat(crosscheck.EachChange(2), crosscheck.Extremes(2)), ways[order])
			compareTimed(t, append(crosscheck.Mixtures(30, 60, 3, uint64(order)), crosscheck.NewScene("flood")), ways...)
		})
	}
}

// These have the nodes for blocks of several warps, whose order the stand-in shuffles too.
func TestTimedMixturesOnLargerGraphs(t *testing.T) {
	if device, _ := underStandIn(t, standin.Config{Order: 7}); device != nil {
		compareTimed(t, crosscheck.Mixtures(90, 700, 3, 9), device)
	}
}

func TestABlockRunsManyTimedTrials(t *testing.T) {
	if device, _ := underStandIn(t, standin.Config{Processors: 1}); device != nil {
		scenes := crosscheck.Mixtures(15, 12, 1, 4)
		for i, scene := range scenes {
			scene.Trials = 31 + 17*i
		}
		compareTimed(t, scenes, device, device.InShortLaunches())
	}
}

func TestAnEndlessTimedTrialCanBeCancelled(t *testing.T) {
	device, log := underStandIn(t, standin.Config{})
	if device == nil {
		if launches := log.count("kernel 0 timed"); launches < 1 {
			t.Errorf("%d launches", launches)
		}
		return
	}
	// Nearly every node asks a million times, and is never answered.
	scene := crosscheck.NewScene("flood")
	scene.Options[timed.Repair], scene.Options[timed.Deadline], scene.Loss, scene.Trials = "1ms", "1000s", 1, 1
	ctx, cancel := context.WithTimeout(t.Context(), 300*time.Millisecond)
	defer cancel()
	if _, err := device.RunTimed(ctx, []timed.Job{scene.Job()}); !errors.Is(err, context.DeadlineExceeded) {
		t.Fatalf("the call returned %v", err)
	}
	compareTimed(t, crosscheck.TimedStartUp(), device)
}
