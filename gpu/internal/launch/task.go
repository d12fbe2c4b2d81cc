package launch

import (
	"context"

	"github.com/hearsay-sim/hearsay/kernels/cuda"
)

// A Module is one engine's kernels, which the driver compiles together.
type Module struct {
	PTX string
	// Entries names its entry points. Those in Resident keep their state in shared memory.
	Entries, Resident []string
}

// The modules for trials in hops and in microseconds.
var (
	Hops  = newHopsModule()
	Timed = newTimedModule()
)

func newHopsModule() *Module {
	m := &Module{PTX: cuda.PTX}
	for _, kernel := range Kernels {
		m.add(kernel.Name(), kernel.Resident)
	}
	m.add(AddUp, false)
	return m
}

func (m *Module) add(entry string, resident bool) {
	m.Entries = append(m.Entries, entry)
	if resident {
		m.Resident = append(m.Resident, entry)
	}
}

// Tasks is the work of one call, of either engine.
type Tasks interface {
	// Empty reports whether every job has been finished.
	Empty() bool
	// NextTask returns one of about memory bytes at most, or else the smallest one possible. Its tables are placed in
	// the store, whose others count as memory too. The work stays queued until Finish, so a failed task can be cut anew.
	NextTask(store *Store, memory int64) (*Task, error)
}

// A Task is a batch as a stream sees it: one upload, some launches and one download.
type Task struct {
	Module *Module
	// Input is in order of offset. The gaps between segments are never read.
	Input []Segment
	// These are the sizes of the three buffers. The tallies must start as zeros.
	InputWords, TallyWords, StateWords int
	// Smallest says that no task of the same work could need less memory.
	Smallest bool
	// Run launches the kernels once the input is in place. Finish takes what it returns, and does not keep it.
	Run    func(ctx context.Context, at Buffers, stream Stream) ([]uint32, error)
	Finish func(results []uint32)
}

// Bytes is all the device memory that the task needs.
func (t *Task) Bytes() int64 { return int64(t.InputWords+t.TallyWords+t.StateWords) * wordBytes }

// Buffers holds the device's addresses for a task.
type Buffers struct{ Input, Tallies, States uint64 }

// A Call is one launch of a kernel.
type Call struct {
	Entry                               string
	Columns, Rows, Threads, SharedBytes int
	Args                                []uint64
}

// A Stream runs calls in order.
type Stream struct {
	// Launch may return before the call has run.
	Launch func(Call) error
	// Read waits for the calls so far, and returns some words of the tallies. They
	// last until the stream is next used.
	Read func(offset, words int) ([]uint32, error)
}
