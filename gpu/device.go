package gpu

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/hearsay-sim/hearsay/gpu/internal/launch"
	"github.com/hearsay-sim/hearsay/kernels"
)

// streamsPerDevice lets one batch upload and another download while a third runs.
const streamsPerDevice = 3

// A stream runs one batch at a time on a device.
//
// It is not an interface on purpose. Once a type of gorgonia.org/cu can be reached
// from one, the linker keeps all its methods, and wants their driver functions.
type stream struct {
	// run finishes a task. It wraps errNoMemory if it cannot get the buffers.
	run func(ctx context.Context, task *launch.Task, budget int64) error
	// trim frees the buffers that it keeps between batches.
	trim  func() error
	close func() error
	// store places the tables of its batches, so that the device can keep them.
	store *launch.Store
}

var errNoMemory = errors.New("out of memory")

// resources is what the driver gave for one device.
type resources struct {
	streams []stream
	limits  launch.Limits
	free    int64
}

// A Device is an open GPU, and a kernels.Backend. It is safe for concurrent use.
type Device struct {
	Info
	resources
	idle chan stream
	// budget is the bytes that each stream may hold. It falls when memory runs out.
	budget atomic.Int64
	// alone is held by the one batch that is collecting every stream.
	alone sync.Mutex
	// closing is held for reading by each call of Run.
	closing sync.RWMutex
}

// List describes the visible GPUs. Where there is none, its error gives the cause
// and the remedy. A Slurm job that was given no GPU sees none.
func List() ([]Info, error) {
	if err := checkSlurmJob(); err != nil {
		return nil, err
	}
	return listDevices()
}

// Open loads the kernels for trials in hops on a GPU that List described.
func Open(info Info) (*Device, error) { return open(info, launch.Hops) }

// OpenIdle is Open, but leaves the kernels until they are first used.
func OpenIdle(info Info) (*Device, error) { return open(info, nil) }

func open(info Info, module *launch.Module) (*Device, error) {
	if err := info.Check(); err != nil {
		return nil, fmt.Errorf("%v: %w", info, err)
	}
	r, err := openStreams(info, streamsPerDevice, module)
	if err != nil {
		return nil, fmt.Errorf("%v: %w", info, err)
	}
	d := &Device{Info: info, resources: r, idle: make(chan stream, len(r.streams))}
	d.budget.Store(d.usable() / int64(len(r.streams)))
	for _, s := range r.streams {
		d.idle <- s
	}
	return d, nil
}

// usable leaves a tenth of the free memory to the driver and the display.
func (d *Device) usable() int64 { return d.free / 10 * 9 }

// Close waits for calls of Run, and releases the device.
func (d *Device) Close() error {
	d.closing.Lock()
	defer d.closing.Unlock()
	var first error
	// The first stream unloads the modules, so it goes last.
	for i := len(d.streams) - 1; i >= 0; i-- {
		if err := d.streams[i].close(); err != nil && first == nil {
			first = fmt.Errorf("%v: %w", d.Info, err)
		}
	}
	d.streams = nil
	return first
}

// Name implements kernels.Backend.
func (d *Device) Name() string { return "cuda" }

// Appetite implements kernels.Backend. A call holds about 100 groups of trials
// on the paper's graphs for each processor.
func (d *Device) Appetite() kernels.Appetite {
	return kernels.Appetite{Calls: streamsPerDevice + 1, Work: 4e7 * float64(d.Processors), Lanes: kernels.GroupSize, OffHost: true}
}

// Run implements kernels.Backend.
func (d *Device) Run(ctx context.Context, jobs []kernels.Job) ([]*kernels.Tally, error) {
	return limited{d, d.limits}.Run(ctx, jobs)
}

// Summarise implements kernels.Summariser. The device adds up, and returns 80
// bytes for each job and 12 for each of its hops.
func (d *Device) Summarise(ctx context.Context, jobs []kernels.Job) ([]kernels.Summary, error) {
	return limited{d, d.limits}.Summarise(ctx, jobs)
}

// InGlobalMemory returns the device as a back end that treats every graph as too
// large for shared memory, so that small cases can check those kernels too.
func (d *Device) InGlobalMemory() kernels.Backend {
	limits := d.limits
	limits.SharedPerBlock = 0
	return limited{d, limits}
}

// limited is a device that lays jobs out for the given limits.
type limited struct {
	*Device
	limits launch.Limits
}

func (l limited) Run(ctx context.Context, jobs []kernels.Job) ([]*kernels.Tally, error) {
	queue, err := launch.NewQueue(jobs, l.limits)
	if err != nil {
		return nil, err
	}
	if err := l.drain(ctx, queue); err != nil {
		return nil, err
	}
	return queue.Tallies, nil
}

func (l limited) Summarise(ctx context.Context, jobs []kernels.Job) ([]kernels.Summary, error) {
	queue, err := launch.NewSummaryQueue(jobs, l.limits)
	if err != nil {
		return nil, err
	}
	if err := l.drain(ctx, queue); err != nil {
		return nil, err
	}
	return queue.Summaries, nil
}

// drain runs all of a queue.
func (d *Device) drain(ctx context.Context, queue launch.Tasks) error {
	d.closing.RLock()
	defer d.closing.RUnlock()
	if d.streams == nil {
		return fmt.Errorf("%v is closed", d.Info)
	}
	for !queue.Empty() {
		if err := d.runNext(ctx, queue); err != nil {
			return fmt.Errorf("%v: %w", d.Info, err)
		}
	}
	return nil
}

// runNext runs the queue's next batch, or lowers the budget for another try.
func (d *Device) runNext(ctx context.Context, queue launch.Tasks) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	var s stream
	select {
	case s = <-d.idle:
	case <-ctx.Done():
		return ctx.Err()
	}
	budget := d.budget.Load()
	task, err := queue.NextTask(s.store, budget)
	if err != nil {
		d.idle <- s
		return err
	}
	if task.Smallest && task.Bytes() > budget {
		d.idle <- s
		return d.runAlone(ctx, task)
	}
	err = s.run(ctx, task, budget)
	d.idle <- s
	if errors.Is(err, errNoMemory) {
		d.budget.CompareAndSwap(budget, min(budget, task.Bytes())/2)
		return nil
	}
	return err
}

// runAlone gives one batch the memory of every stream.
func (d *Device) runAlone(ctx context.Context, task *launch.Task) error {
	d.alone.Lock()
	defer d.alone.Unlock()
	for range d.streams {
		s := <-d.idle
		defer func() { d.idle <- s }()
	}
	for _, s := range d.streams[1:] {
		if err := s.trim(); err != nil {
			return err
		}
	}
	err := d.streams[0].run(ctx, task, task.Bytes())
	if errors.Is(err, errNoMemory) {
		return fmt.Errorf("%w: its fewest trials need %.1f MiB, and the driver has no more memory to give",
			ErrTooLarge, float64(task.Bytes())/(1<<20))
	}
	return err
}
