//go:build cuda && cgo && linux

package gpu

import (
	"unsafe"

	"gorgonia.org/cu"

	"github.com/hearsay-sim/hearsay/gpu/internal/launch"
)

// upload sends the input from the first segment that the device does not hold. What
// is too long for the staging buffer goes in parts.
func (w *worker) upload(task *launch.Task) error {
	fresh := task.Input
	for _, held := range w.uploaded {
		if len(fresh) == 1 || held.Offset != fresh[0].Offset || &held.Words[0] != &fresh[0].Words[0] {
			break
		}
		fresh = fresh[1:]
	}
	w.uploaded = task.Input

	start := fresh[0].Offset
	for from := start; from < task.InputWords; from += len(w.staging) {
		if from > start {
			if err := w.wait(); err != nil {
				return err
			}
		}
		part := w.staging[:min(len(w.staging), task.InputWords-from)]
		gather(part, from, fresh)
		err := cu.MemcpyHtoDAsync(w.input.word(from), unsafe.Pointer(&part[0]), int64(len(part))*wordBytes, w.stream)
		if err != nil {
			return check("cuMemcpyHtoDAsync", err)
		}
	}
	return nil
}

// gather fills part with the input from the given offset on.
func gather(part []uint32, from int, segments []launch.Segment) {
	for _, s := range segments {
		if s.Offset < from+len(part) && from < s.Offset+len(s.Words) {
			copy(part[max(s.Offset-from, 0):], s.Words[max(from-s.Offset, 0):])
		}
	}
}

// read waits for the stream, and returns some words of the tallies.
func (w *worker) read(offset, words int) ([]uint32, error) {
	if words <= len(w.staging) {
		return w.staging[:words], w.download(offset, words)
	}
	all := make([]uint32, words)
	for done := 0; done < words; done += len(w.staging) {
		if err := w.download(offset+done, min(len(w.staging), words-done)); err != nil {
			return nil, err
		}
		copy(all[done:], w.staging)
	}
	return all, nil
}

func (w *worker) download(offset, words int) error {
	err := cu.MemcpyDtoHAsync(unsafe.Pointer(&w.staging[0]), w.tallies.word(offset), int64(words)*wordBytes, w.stream)
	if err != nil {
		return check("cuMemcpyDtoHAsync", err)
	}
	return w.wait()
}
