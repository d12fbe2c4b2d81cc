package lanes

import (
	"syscall"
	"testing"
	"unsafe"

	"github.com/hearsay-sim/hearsay/internal/crosscheck"
	"github.com/hearsay-sim/hearsay/internal/timed"
)

// fence moves slices so that each ends where a page starts that faults when touched.
func fence[T any](t *testing.T, all ...*[]T) {
	for _, values := range all {
		if len(*values) == 0 {
			continue
		}
		page, size := syscall.Getpagesize(), len(*values)*int(unsafe.Sizeof((*values)[0]))
		end := (size/page + 1) * page
		memory := must(syscall.Mmap(-1, 0, end+page, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_ANON|syscall.MAP_PRIVATE))
		t.Cleanup(func() { _ = syscall.Munmap(memory) })
		if err := syscall.Mprotect(memory[end:], syscall.PROT_NONE); err != nil {
			t.Fatal(err)
		}
		moved := unsafe.Slice((*T)(unsafe.Pointer(&memory[end-size])), len(*values))
		copy(moved, *values)
		*values = moved
	}
}

func TestKernelsStayWithinTheirSlices(t *testing.T) {
	for _, names := range [][]string{{}, {"uniform wait", "loss"}, {"uniform jitter", "crash", "skip known"}, {"uplink", "cancel", "loss"}} {
		// As every node is a source, one step scans all arcs.
		for _, sources := range []int{1, 10} {
			s := crosscheck.NewScene("flood", names...)
			s.Graph, s.Sources, s.PerNode = generated("regular:n=10,d=7"), sources, false
			job := s.Job()
			want := must(timed.Twin{}.RunTimed(t.Context(), []timed.Job{job}))[0]
			for _, b := range backends(t) {
				w := newWord(b.kernels(), job, fewestHopBits)
				w.prepareDecisions()
				a, c := &w.arcs, &w.pushes[0].copies[0]
				fence(t, &w.first, &w.waits, &w.orders, &w.pushes[0].leaves, &c.jitters)
				fence(t, &w.candidates, &w.lowered, &w.arrived, &w.live, &w.pushes[0].chosen, &c.arrives, &c.open)
				fence(t, &a.offsets, &a.senders, &a.receivers, &a.delays, &a.incoming)
				if diff := must(w.runAll(t.Context())).Diff(want); diff != "" {
					t.Errorf("%q on %s: %s", names, b.Variant, diff)
				}
			}
		}
	}
}
