//go:build cuda && cgo && linux

package gpu

import (
	"cmp"
	"unsafe"

	"gorgonia.org/cu"

	"github.com/hearsay-sim/hearsay/gpu/internal/launch"
)

// reserve grows the worker's buffers to fit a batch. Allocating stalls the whole
// device, so they shrink only when keeping them would pass the budget.
func (w *worker) reserve(task *launch.Task, budget int64) error {
	input, tallies, states := task.InputWords, task.TallyWords, task.StateWords
	// The input grows from batch to batch, and a new buffer has lost what was uploaded.
	roomyInput, roomyTallies := input+min(7*input, launch.KeptWords), tallies+tallies/4
	if w.bytesWith(roomyInput, roomyTallies, states) <= budget {
		if input > w.input.words {
			input = roomyInput
		}
		if tallies > w.tallies.words {
			tallies = roomyTallies
		}
	}
	if w.bytesWith(input, tallies, states) > max(budget, task.Bytes()) {
		if err := w.freeBuffers(); err != nil {
			return err
		}
	}
	if w.input.words < input {
		w.uploaded = nil
	}
	if err := cmp.Or(w.input.grow(input), w.tallies.grow(tallies), w.states.grow(states)); err != nil {
		return err
	}

	words := min(max(w.input.words, w.tallies.words), maxStagingBytes/wordBytes)
	if len(w.staging) >= words {
		return nil
	}
	err := w.freeStaging()
	if err == nil {
		w.staging, err = allocPinned(words)
	}
	return err
}

// bytesWith returns what the buffers would take once they had at least so many words.
func (w *worker) bytesWith(input, tallies, states int) int64 {
	return int64(max(w.input.words, input)+max(w.tallies.words, tallies)+max(w.states.words, states)) * wordBytes
}

func (w *worker) freeBuffers() error {
	w.uploaded = nil
	return cmp.Or(w.input.free(), w.tallies.free(), w.states.free(), w.freeStaging())
}

func (w *worker) freeStaging() error {
	if w.staging == nil {
		return nil
	}
	memory := unsafe.Pointer(&w.staging[0])
	w.staging = nil
	return check("cuMemFreeHost", cu.MemFreeHost(memory))
}

func (b *buffer) word(offset int) cu.DevicePtr { return b.at + cu.DevicePtr(offset*wordBytes) }

func (b *buffer) grow(words int) error {
	if words <= b.words {
		return nil
	}
	if err := b.free(); err != nil {
		return err
	}
	at, err := cu.MemAlloc(int64(words) * wordBytes)
	if err == nil {
		*b = buffer{at, words}
	}
	return check("cuMemAlloc", err)
}

func (b *buffer) free() error {
	if b.words == 0 {
		return nil
	}
	b.words = 0
	return check("cuMemFree", cu.MemFree(b.at))
}
