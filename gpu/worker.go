//go:build cuda && cgo && linux

package gpu

import (
	"cmp"
	"context"
	"runtime"
	"unsafe"

	"gorgonia.org/cu"

	"github.com/hearsay-sim/hearsay/gpu/internal/launch"
)

// A worker is a stream, with its buffers and a goroutine locked to a thread on
// which the device's primary context is current. All its driver calls go through do.
type worker struct {
	device  cu.Device
	modules *modules
	chores  chan func()

	retained bool
	stream   cu.Stream
	// unloads is set in the worker that closes last.
	unloads bool

	input, tallies, states buffer
	// staging is pinned host memory, through which every copy goes.
	staging []uint32
	// uploaded is what input holds, so that a table is sent once for many batches.
	uploaded []launch.Segment
}

// A buffer is device memory, kept from batch to batch.
type buffer struct {
	at    cu.DevicePtr
	words int
}

func newWorker(device cu.Device, loaded *modules) *worker {
	w := &worker{device: device, modules: loaded, chores: make(chan func())}
	go func() {
		runtime.LockOSThread() // never unlocked: the thread ends with the goroutine
		for chore := range w.chores {
			chore()
		}
	}()
	return w
}

func (w *worker) do(chore func() error) error {
	done := make(chan error, 1)
	w.chores <- func() { done <- chore() }
	return <-done
}

func (w *worker) attach() error {
	primary, err := w.device.RetainPrimaryCtx()
	if err != nil {
		return check("cuDevicePrimaryCtxRetain", err)
	}
	w.retained = true
	if err := cu.SetCurrentContext(primary); err != nil {
		return check("cuCtxSetCurrent", err)
	}
	stream, err := cu.MakeStream(cu.NonBlocking)
	if err == nil {
		w.stream = stream
	}
	return check("cuStreamCreate", err)
}

func (w *worker) trim() error { return w.do(w.freeBuffers) }

func (w *worker) close() error {
	defer close(w.chores)
	return w.do(func() error {
		err := w.freeBuffers()
		if w.stream != cu.NoStream {
			err = cmp.Or(err, check("cuStreamDestroy", w.stream.Destroy()))
		}
		if w.unloads {
			err = cmp.Or(err, w.modules.unload())
		}
		if w.retained {
			err = cmp.Or(err, check("cuDevicePrimaryCtxRelease", w.device.ReleasePrimaryCtx()))
		}
		return err
	})
}

func (w *worker) run(ctx context.Context, task *launch.Task, budget int64) error {
	return w.do(func() error {
		if err := w.reserve(task, budget); err != nil {
			return cmp.Or(w.freeBuffers(), err)
		}
		results, err := w.runTask(ctx, task)
		if err != nil {
			// Nothing may still use the buffers when this returns.
			w.uploaded = nil
			return cmp.Or(w.wait(), err)
		}
		task.Finish(results)
		return nil
	})
}

func (w *worker) runTask(ctx context.Context, task *launch.Task) ([]uint32, error) {
	functions, err := w.modules.load(task.Module)
	if err != nil {
		return nil, err
	}
	if err := w.upload(task); err != nil {
		return nil, err
	}
	if err := cu.MemsetD32Async(w.tallies.at, 0, int64(task.TallyWords), w.stream); err != nil {
		return nil, check("cuMemsetD32Async", err)
	}
	at := launch.Buffers{Input: uint64(w.input.at), Tallies: uint64(w.tallies.at), States: uint64(w.states.at)}
	start := func(call launch.Call) error { return w.launch(functions[call.Entry], call) }
	return task.Run(ctx, at, launch.Stream{Launch: start, Read: w.read})
}

func (w *worker) launch(kernel cu.Function, call launch.Call) error {
	args := make([]unsafe.Pointer, len(call.Args))
	for i := range args {
		args[i] = unsafe.Pointer(&call.Args[i])
	}
	return check("cuLaunchKernel", kernel.Launch(call.Columns, call.Rows, 1, call.Threads, 1, 1, call.SharedBytes, w.stream, args))
}

func (w *worker) wait() error { return check("cuStreamSynchronize", w.stream.Synchronize()) }
