// Package backends opens the back end that a run asks for. Where that is GPUs, it is
// a pool that shares work among them, checks them against the CPU and fails over.
package backends

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/hearsay-sim/hearsay/cpu"
	"github.com/hearsay-sim/hearsay/gpu"
	"github.com/hearsay-sim/hearsay/kernels"
)

// A Backend is a back end that holds resources until it is closed.
type Backend interface {
	kernels.Backend
	Close() error
}

// ErrUsage marks a request that this machine or binary cannot meet, as opposed
// to a failure while running.
var ErrUsage = errors.New("bad choice of back end")

type usageError struct{ error }

func (e usageError) Unwrap() []error { return []error{e.error, ErrUsage} }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// Names lists the values of Options.BackendName.
func Names() []string {
	names := []string{"auto", "cuda", "cpu"}
	for _, variant := range cpu.Variants() {
		names = append(names, variant.Name)
	}
	return names
}

// A Request says which back end to open, and for what. Zero fields take defaults.
type Request struct {
	// Name is one of Names, auto by default. Devices lists GPUs, as "0,2", all by default.
	Name, Devices string
	Threads       int
	// Memory returns the bytes for the CPU's trials, if GPUs take the given bytes of
	// the run's limit. It fails if the run does not then fit. Its last call holds.
	Memory func(forGPUs int64) (int64, error)
	// Cost is the most that the run may take, in trials times Engine.Cost, or 0 if
	// that is not known.
	Cost float64
	// Timed says that the run starts with timed trials, whose kernels a GPU then loads first.
	Timed bool
	// Notify gets one-line notes, from any goroutine but one at a time.
	Notify func(string)
}

// Open opens the back end that a request names, or with auto chooses one.
func Open(r Request) (Backend, error) { return r.open(thisMachine) }

func (r Request) open(m machine) (Backend, error) {
	r.Name = cmp.Or(r.Name, "auto")
	r.Notify = OneAtATime(r.Notify)
	switch {
	case !slices.Contains(Names(), r.Name):
		return nil, usagef("Options.BackendName %s: choose from %s", r.Name, strings.Join(Names(), ", "))
	case r.Name == "auto" || r.Name == "cuda":
		return r.openGPUs(m)
	case r.Devices != "":
		return nil, usagef("Options.Devices chooses GPUs, and Options.BackendName %s uses none: leave one of them out", r.Name)
	}
	return r.openCPU(0)
}

type onCPU struct{ kernels.Backend }

func (onCPU) Close() error { return nil }

// openCPU leaves some of the memory to GPUs.
func (r Request) openCPU(forGPUs int64) (Backend, error) {
	options := cpu.Options{Threads: r.Threads}
	if !slices.Contains([]string{"auto", "cuda", "cpu"}, r.Name) {
		options.Variant = r.Name
	}
	if r.Memory != nil {
		var err error
		if options.Memory, err = r.Memory(forGPUs); err != nil {
			return nil, err
		}
	}
	host, err := cpu.New(options)
	if err != nil {
		return nil, usagef("Options.BackendName %s: %w", r.Name, err)
	}
	return onCPU{host}, nil
}

// OneAtATime returns a notify that is safe for concurrent use, and does nothing if the given one is nil.
func OneAtATime(notify func(string)) func(string) {
	var lock sync.Mutex
	return func(note string) {
		lock.Lock()
		defer lock.Unlock()
		if notify != nil {
			notify(note)
		}
	}
}

func (r Request) openGPUs(m machine) (Backend, error) {
	alone, err := r.openCPU(0)
	if err != nil {
		return nil, err
	}
	infos, err := m.choose(r.Devices)
	switch {
	case errors.Is(err, ErrUsage):
		return nil, err
	case err != nil && r.mayChoose() && !m.hasCard():
		return alone, nil
	case err != nil:
		return r.withoutGPUs(err.Error())
	case r.mayChoose() && r.endsBeforeAGPUStarts(alone):
		r.Notify(fmt.Sprintf("using the CPU (%s), which will be done before a GPU would have started; Options.BackendName cuda uses the GPU", alone.Name()))
		return alone, nil
	}

	forGPUs := gpu.HostMemory(len(infos))
	host, err := r.openCPU(forGPUs)
	if err != nil {
		return r.withoutGPUs(fmt.Sprintf("the GPU's driver and buffers take %d MB of Options.Memory, and with that %v", forGPUs/1e6, err))
	}
	opened, problems := openAll(infos)
	var devices []device
	var names []string
	for _, d := range opened {
		checked := deviceOf(d)
		switch err := checked.checkOnce(r.firstEngine()); {
		case err == nil:
			devices, names = append(devices, checked), append(names, d.String())
		case isMismatch(err):
			return nil, errors.Join(err, closeAll(opened))
		default:
			problems = append(problems, err.Error())
			_ = d.Close() // it has failed already
		}
	}

	why := strings.Join(problems, "; ")
	if len(devices) == 0 || r.Devices != "" && why != "" {
		_ = closeAll(opened) // the problems say more
		return r.withoutGPUs(why)
	}
	if why != "" {
		r.Notify("warning: leaving out a GPU: " + why)
	}
	r.Notify(fmt.Sprintf("using CUDA on %s, where a first batch matched the CPU's", strings.Join(names, " and ")))
	return newPool(devices, host, r.Name == "auto", r.Notify), nil
}

func (r Request) firstEngine() engine {
	if r.Timed {
		return inTime
	}
	return inHops
}

// mayChoose reports whether the request leaves it open to use no GPU.
func (r Request) mayChoose() bool { return r.Name == "auto" && r.Devices == "" }

// withoutGPUs falls back on the CPU if the request allows it.
func (r Request) withoutGPUs(why string) (Backend, error) {
	switch {
	case r.Devices != "":
		return nil, usagef("Options.Devices %s: %s", r.Devices, why)
	case !r.mayChoose():
		return nil, usagef("Options.BackendName cuda: %s; or use Options.BackendName cpu", why)
	}
	host, err := r.openCPU(0)
	if err == nil {
		r.Notify(fmt.Sprintf("using the CPU (%s), as no GPU is usable: %s", host.Name(), why))
	}
	return host, err
}

const (
	// compileSeconds is what ptxas takes for the kernels, and so the driver on first use.
	compileSeconds = 2.5
	// callSeconds is the time of one call that fills the CPU's appetite. It aims at
	// a tenth of a second; long paths and few trials on each graph are slower.
	callSeconds = 0.4
)

func (r Request) endsBeforeAGPUStarts(host kernels.Backend) bool {
	appetite := host.Appetite()
	calls := r.Cost / appetite.Work
	return r.Cost > 0 && calls*callSeconds/float64(appetite.Calls) < compileSeconds
}
