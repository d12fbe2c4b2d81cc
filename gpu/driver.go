//go:build cuda && cgo && linux

package gpu

/*
#cgo CFLAGS: -Wall -Werror
#cgo LDFLAGS: -ldl
#include <stdlib.h>
#include "driver.h"
*/
import "C"

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"sync"
	"unsafe"

	"gorgonia.org/cu"

	"github.com/hearsay-sim/hearsay/gpu/internal/launch"
)

// oldestDriver is CUDA 11.8, which came with release 520 and reads PTX 7.8.
const oldestDriver = 11080

// An attribute of cuda.h that gorgonia.org/cu does not name.
const maxSharedPerBlockOptIn cu.DeviceAttribute = 97

// loadDriver returns the newest CUDA that the driver supports.
var loadDriver = sync.OnceValues(func() (string, error) {
	if cause := C.hearsayLoadDriver(); cause != nil {
		defer C.free(unsafe.Pointer(cause))
		return "", fmt.Errorf("NVIDIA's driver cannot be loaded (%s); install release 520 or later, or give a container the GPUs with `--gpus all`",
			C.GoString(cause))
	}
	if err := check("cuInit", status(C.hearsayInitDriver())); err != nil {
		if visible, set := os.LookupEnv("CUDA_VISIBLE_DEVICES"); set {
			return "", fmt.Errorf("%w (CUDA_VISIBLE_DEVICES is %q)", err, visible)
		}
		return "", err
	}
	number := cu.Version()
	if number < 0 {
		return "", errors.New("the driver does not give its version; check that `nvidia-smi` works")
	}
	version := fmt.Sprintf("%d.%d", number/1000, number%1000/10)
	if number < oldestDriver {
		return "", fmt.Errorf("the driver supports CUDA %s, and the kernels need 11.8; install release 520 or later", version)
	}
	return version, nil
})

func listDevices() ([]Info, error) {
	version, err := loadDriver()
	if err != nil {
		return nil, err
	}
	count, err := cu.NumDevices()
	if err == nil && count == 0 {
		err = cu.NoDevice
	}
	if err != nil {
		return nil, check("cuDeviceGetCount", err)
	}
	infos := make([]Info, count)
	for i := range infos {
		info := &infos[i]
		info.Ordinal, info.Driver = i, version
		device, err := cu.GetDevice(i)
		if err != nil {
			return nil, check("cuDeviceGet", err)
		}
		var nameErr, memoryErr error
		info.Name, nameErr = device.Name()
		info.Memory, memoryErr = device.TotalMem()
		err = cmp.Or(check("cuDeviceGetName", nameErr), check("cuDeviceTotalMem", memoryErr),
			attribute(device, cu.ComputeCapabilityMajor, &info.Major),
			attribute(device, cu.ComputeCapabilityMinor, &info.Minor),
			attribute(device, cu.MultiprocessorCount, &info.Processors))
		if err != nil {
			return nil, err
		}
	}
	return infos, nil
}

func attribute(device cu.Device, which cu.DeviceAttribute, value *int) (err error) {
	*value, err = device.Attribute(which)
	return check("cuDeviceGetAttribute", err)
}

// openStreams loads a module too, unless that is nil.
func openStreams(info Info, count int, module *launch.Module) (r resources, err error) {
	if _, err := loadDriver(); err != nil {
		return r, err
	}
	device, err := cu.GetDevice(info.Ordinal)
	if err != nil {
		return r, check("cuDeviceGet", err)
	}
	r.limits.Processors = info.Processors
	if err := cmp.Or(attribute(device, maxSharedPerBlockOptIn, &r.limits.SharedPerBlock),
		attribute(device, cu.MaxSharedMemoryPerMultiprocessor, &r.limits.SharedPerProcessor)); err != nil {
		return r, err
	}
	// Waiting should leave the cores to generate graphs. The call fails, harmlessly,
	// where another part of the program has already set the device up.
	_ = device.SetPrimaryCtxFlags(cu.SchedBlockingSync)

	loaded := &modules{sharedBytes: r.limits.SharedPerBlock, functions: map[*launch.Module]map[string]cu.Function{}}
	for i := 0; i < count && err == nil; i++ {
		w := newWorker(device, loaded)
		w.unloads = i == 0
		r.streams = append(r.streams, stream{run: w.run, trim: w.trim, close: w.close, store: new(launch.Store)})
		err = w.do(func() error {
			if err := w.attach(); err != nil || i > 0 {
				return err
			}
			if module != nil {
				if _, err := loaded.load(module); err != nil {
					return err
				}
			}
			free, _, err := cu.MemInfo()
			r.free = free
			return check("cuMemGetInfo", err)
		})
	}
	if err != nil {
		for i := len(r.streams) - 1; i >= 0; i-- {
			_ = r.streams[i].close() // the first error is the cause
		}
	}
	return r, err
}

// allowShared lets a kernel's blocks have more shared memory than the default.
func allowShared(function cu.Function, bytes int) error {
	// A Function is a struct of one handle, which the library does not export.
	handle := *(*unsafe.Pointer)(unsafe.Pointer(&function))
	return check("cuFuncSetAttribute", status(C.hearsayAllowShared(handle, C.int(bytes))))
}

// allocPinned returns host memory that the device can copy from while Go runs on.
func allocPinned(words int) ([]uint32, error) {
	var result C.int
	memory := C.hearsayAllocPinned(C.size_t(wordBytes*words), &result)
	if err := check("cuMemAllocHost", status(result)); err != nil {
		return nil, err
	}
	return unsafe.Slice((*uint32)(memory), words), nil
}

// driverText returns the driver's description of a result, or "".
func driverText(code int) string { return C.GoString(C.hearsayErrorText(C.int(code))) }
