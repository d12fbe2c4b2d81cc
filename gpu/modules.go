//go:build cuda && cgo && linux

package gpu

import (
	"bytes"
	"cmp"
	"fmt"
	"runtime"
	"sync"

	"gorgonia.org/cu"

	"github.com/hearsay-sim/hearsay/gpu/internal/launch"
)

// modules holds those that a device has loaded, for all its workers. Its methods are for a worker's thread.
type modules struct {
	// sharedBytes is the most shared memory that a block can have.
	sharedBytes int

	lock      sync.Mutex
	handles   []cu.Module
	functions map[*launch.Module]map[string]cu.Function
}

// load returns a module's entries. On first use, the driver compiles the PTX or finds it in its cache.
func (m *modules) load(module *launch.Module) (map[string]cu.Function, error) {
	m.lock.Lock()
	defer m.lock.Unlock()
	if functions := m.functions[module]; functions != nil {
		return functions, nil
	}
	handle, err := compile(module.PTX)
	if err != nil {
		return nil, err
	}
	m.handles = append(m.handles, handle)
	functions := map[string]cu.Function{}
	for _, entry := range module.Entries {
		if functions[entry], err = handle.Function(entry); err != nil {
			return nil, check("cuModuleGetFunction", err)
		}
	}
	for _, entry := range module.Resident {
		if err := allowShared(functions[entry], m.sharedBytes); err != nil {
			return nil, err
		}
	}
	m.functions[module] = functions
	return functions, nil
}

func compile(ptx string) (cu.Module, error) {
	log := make([]byte, 8192)
	var pinner runtime.Pinner // the buffer is passed as an integer
	pinner.Pin(&log[0])
	defer pinner.Unpin()
	handle, err := cu.LoadDataEx(ptx, &cu.JITErrorLogBuffer{Buffer: log})
	err = check("cuModuleLoadDataEx", err)
	if text, _, _ := bytes.Cut(log, []byte{0}); err != nil && len(text) > 0 {
		err = fmt.Errorf("%w; the driver's compiler says %q", err, bytes.TrimSpace(text))
	}
	return handle, err
}

func (m *modules) unload() (err error) {
	m.lock.Lock()
	defer m.lock.Unlock()
	for _, handle := range m.handles {
		err = cmp.Or(err, check("cuModuleUnload", handle.Unload()))
	}
	return err
}
