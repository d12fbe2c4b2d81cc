//go:build cuda && cgo && linux

package gpu_test

import (
	"fmt"
	"testing"

	"github.com/hearsay-sim/hearsay/gpu"
	"github.com/hearsay-sim/hearsay/gpu/internal/launch"
	"github.com/hearsay-sim/hearsay/gpu/internal/standin"
	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/internal/crosscheck"
	"github.com/hearsay-sim/hearsay/kernels"
)

// These tests run the kernels on real networks: direction, attributes, several sources and quorums.

func realCases(t *testing.T, shape crosscheck.Shape, settings []kernels.Setting, trials int) []crosscheck.Case {
	t.Helper()
	cases, err := crosscheck.RealCases(shape, settings, 7, trials)
	if err != nil {
		t.Fatal(err)
	}
	return cases
}

func compareInBothLayouts(t *testing.T, device *gpu.Device, reference kernels.Backend, cases []crosscheck.Case) {
	t.Helper()
	for _, backend := range []kernels.Backend{device, device.InGlobalMemory()} {
		compare(t, backend, reference, crosscheck.JobsOf(cases), func(i int) string { return cases[i].Name })
	}
}

func TestRealNetworksEqualTheTwinUnderSanitisers(t *testing.T) {
	const orders = 3
	unlinked, err := graph.FromEdges(3, nil)
	if err != nil {
		t.Fatal(err)
	}
	// The last shape is slow, and TestVerify runs it.
	shapes := crosscheck.RealShapes()
	shapes[len(shapes)-1] = crosscheck.WithAttributes(crosscheck.Shape{Name: "graph with no link", Graph: unlinked}, 1)
	for order := range orders {
		t.Run(fmt.Sprint("order", order), func(t *testing.T) {
			device, log := underStandIn(t, standin.Config{Sanitise: true, Order: order})
			if device == nil {
				log.wantEveryKernel(t, launch.Hops)
				return
			}
			for i, shape := range shapes {
				settings := crosscheck.Every(crosscheck.RealSettings(), 3*orders, 3*order+i)
				compareInBothLayouts(t, device, kernels.Twin{}, realCases(t, shape, settings, []int{1, 31, 33}[(order+i)%3]))
			}
		})
	}
}

// One call mixes jobs with and without counts by coverage, and memory cuts it into many batches and waves.
func TestRealNetworksInPartsOfReplicas(t *testing.T) {
	device, log := underStandIn(t, standin.Config{Memory: 150_000})
	if device == nil {
		if batches := log.count("kernel 0 add_up"); batches <= 2*3 {
			t.Errorf("%d batches; want more than one for each kernel", batches)
		}
		return
	}
	shape := crosscheck.WithAttributes(crosscheck.OneWay(crosscheck.Lattice(20), 1), 1)
	cases := realCases(t, shape, crosscheck.Every(crosscheck.RealSettings(), 3, 0), 200)
	for i := range cases {
		job := &cases[i].Job
		job.First, job.Trials, job.ByCoverage = int64(i%4*kernels.GroupSize), 1+7*i%70, i%3 > 0
	}
	compareInBothLayouts(t, device, kernels.Twin{}, cases)
}

func TestEveryNodeIsASourceInTheLastTrials(t *testing.T) {
	device, _ := underStandIn(t, standin.Config{})
	if device == nil {
		return
	}
	shape := crosscheck.Hub(70)
	settings := every(13, 1)
	for i := range settings {
		settings[i].Sources = shape.Graph.Nodes() - i%2*30
	}
	cases := realCases(t, shape, settings, 1)[:len(settings)]
	replica, err := kernels.NewReplica(cases[0].Job.Plan.Network, 1, 2, kernels.MaxTrials, kernels.AnySource)
	if err != nil {
		t.Fatal(err)
	}
	for i := range cases {
		job := &cases[i].Job
		job.Replica, job.First, job.Trials = replica, kernels.MaxTrials-64, 63
	}
	compareInBothLayouts(t, device, kernels.Twin{}, cases)
}

// The job is cut into several launches, whose counts by coverage must add up.
func TestALongJobIsCountedByCoverage(t *testing.T) {
	device, log := underStandIn(t, standin.Config{})
	if device == nil {
		if launches := log.count("kernel 0 add_up"); launches < 2 {
			t.Errorf("%d launches; want several", launches)
		}
		return
	}
	pe, err := kernels.Lookup("pe")
	if err != nil {
		t.Fatal(err)
	}
	setting := kernels.NewSetting(pe, 0.3)
	setting.Sources, setting.Quorum = 13, 0.05
	cases := realCases(t, crosscheck.Path(1000), []kernels.Setting{setting}, 1001)[:1]
	compare(t, device, kernels.Twin{}, crosscheck.JobsOf(cases), func(int) string { return "path" })
}
