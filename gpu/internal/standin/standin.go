// Package standin lets tests run the real hearsay binary against a stand-in for
// NVIDIA's driver, which executes the kernels' source on the CPU.
//
// It checks the host code and that source. It cannot check NVIDIA's compiler, the
// hardware's ordering of memory, or speed: a run on it is not a run on a GPU.
package standin

import (
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

// Complaint opens each line in which the driver reports a misuse on standard error.
const Complaint = "stand-in driver:"

// None as Config.Devices means a driver with no device.
const None = -1

// Config describes the machine to stand in for. Zero fields take the defaults.
type Config struct {
	// Devices defaults to 1.
	Devices int
	// Memory is each device's bytes, 1 GiB by default. Taken is how many of them
	// prove to be gone, though the driver reported them free.
	Memory, Taken int
	// Shared is a block's bytes of shared memory, an A100's by default. With 256,
	// no graph fits there.
	Shared int
	// Version is the driver's CUDA, 12040 by default. PTX is the newest that it
	// reads, as 78 for 7.8, and by default goes with the version.
	Version, PTX int
	// Capability is 80 by default, for compute capability 8.0.
	Capability int
	// Processors is 2 by default.
	Processors int
	// ReuseFrom is for benchmarks whose points all have the same results. On graphs of
	// so many nodes or more, one point is run and the others get copies.
	ReuseFrom int
	// Order seeds the order in which blocks and threads run.
	Order int
	// Sanitise selects the build with AddressSanitizer and UBSan.
	Sanitise bool
	// Log names a file that gets a line for each event: "init", "open DEVICE", "load DEVICE FIRST-ENTRY",
	// "upload DEVICE BYTES", "kernel DEVICE NAME", "result DEVICE BYTES", "full DEVICE",
	// "fault EVENT", "busy NANOSECONDS" (in the driver so far), "close DEVICE".
	Log   string
	Fault Fault
}

// A Fault strikes once.
type Fault struct {
	// Event is a driver function's symbol or "call" for any, which then fails;
	// "kernel", which fails as it runs, and every later call with it; or "result",
	// a download of tallies in which a bit flips.
	Event string
	// At says which such event, from 1.
	At int
	// Devices, unless empty, holds the one device whose events count.
	Devices []int
	// Result is the CUresult of a failure, by default a failed launch.
	Result int
	// Word is the word of a result whose lowest bit flips.
	Word int
}

// Env returns what to append to os.Environ() so that Binary loads the stand-in.
func Env(t testing.TB, c Config) []string {
	t.Helper()
	env := c.Variables(filepath.Dir(library(t, c.Sanitise)))
	if c.Sanitise {
		env = append(env, "LD_PRELOAD="+strings.TrimSpace(command(t, "g++", "-print-file-name=libasan.so")),
			"ASAN_OPTIONS=detect_leaks=0:detect_stack_use_after_return=0")
	}
	return env
}

// Variables is Env for a libcuda.so.1 that is already built, in the given folder.
func (c Config) Variables(folder string) []string {
	env := []string{"LD_LIBRARY_PATH=" + folder}
	set := func(name, value string) { env = append(env, "HEARSAY_STANDIN_"+name+"="+value) }
	for name, value := range map[string]int{
		"DEVICES": c.Devices, "MEMORY": c.Memory, "TAKEN": c.Taken, "SHARED": c.Shared, "VERSION": c.Version, "PTX": c.PTX,
		"CAPABILITY": c.Capability, "ORDER": c.Order, "FAULT_AT": c.Fault.At, "FAULT_RESULT": c.Fault.Result, "FAULT_WORD": c.Fault.Word,
		"PROCESSORS": c.Processors, "REUSE_FROM": c.ReuseFrom,
	} {
		if value != 0 {
			set(name, strconv.Itoa(max(value, 0)))
		}
	}
	if c.Log != "" {
		set("LOG", c.Log)
	}
	if c.Fault.Event != "" {
		set("FAULT", c.Fault.Event)
	}
	if len(c.Fault.Devices) > 0 {
		set("FAULT_DEVICE", strconv.Itoa(c.Fault.Devices[0]))
	}
	return env
}
