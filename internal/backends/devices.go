package backends

import (
	"errors"
	"io/fs"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/hearsay-sim/hearsay/gpu"
)

// A machine is where GPUs are looked for.
type machine struct {
	list func() ([]gpu.Info, error)
	// pci has a folder for each device on the bus, as Linux shows them.
	pci fs.FS
}

var thisMachine = machine{list: gpu.List, pci: os.DirFS("/sys/bus/pci/devices")}

// hasCard reports whether the bus has a GPU of NVIDIA's, with a driver or without.
func (m machine) hasCard() bool {
	// The class takes in VGA and 3D controllers, and leaves out bridges and audio.
	const nvidia, displayClass = "0x10de", "0x03"
	opens := func(path, prefix string) bool {
		text, err := fs.ReadFile(m.pci, path)
		return err == nil && strings.HasPrefix(string(text), prefix)
	}
	entries, _ := fs.ReadDir(m.pci, ".") // other systems have no such folder, and no CUDA back end
	return slices.ContainsFunc(entries, func(entry fs.DirEntry) bool {
		return opens(entry.Name()+"/vendor", nvidia) && opens(entry.Name()+"/class", displayClass)
	})
}

// choose returns the GPUs that Options.Devices names. Its error is ErrUsage if that
// is wrong, and otherwise says why there is no GPU at all.
func (m machine) choose(devices string) ([]gpu.Info, error) {
	ordinals, err := parseDevices(devices)
	if err != nil {
		return nil, err
	}
	infos, err := m.list()
	if err != nil || devices == "" {
		return infos, err
	}
	if most := slices.Max(ordinals); most >= len(infos) {
		return nil, usagef("Options.Devices %s: there is no GPU %d; `hearsay devices` lists the %d visible, numbered from 0", devices, most, len(infos))
	}
	return slices.DeleteFunc(infos, func(info gpu.Info) bool { return !slices.Contains(ordinals, info.Ordinal) }), nil
}

func parseDevices(devices string) (ordinals []int, err error) {
	if devices == "" {
		return nil, nil
	}
	for field := range strings.SplitSeq(devices, ",") {
		ordinal, err := strconv.Atoi(strings.TrimSpace(field))
		if err != nil || ordinal < 0 {
			return nil, usagef("Options.Devices %q: give GPUs by the numbers that `hearsay devices` shows, as in Options.Devices 0,2", devices)
		}
		ordinals = append(ordinals, ordinal)
	}
	return ordinals, nil
}

// openAll returns the GPUs that opened, and why each other did not.
func openAll(infos []gpu.Info) (opened []*gpu.Device, problems []string) {
	// The driver takes a while to set up each device, so they start together.
	all, errs := make([]*gpu.Device, len(infos)), make([]error, len(infos))
	var opening sync.WaitGroup
	for i, info := range infos {
		opening.Go(func() { all[i], errs[i] = gpu.OpenIdle(info) })
	}
	opening.Wait()
	for i, err := range errs {
		if err != nil {
			problems = append(problems, err.Error())
		} else {
			opened = append(opened, all[i])
		}
	}
	return opened, problems
}

func deviceOf(d *gpu.Device) device {
	return device{
		backend: d, name: d.String(), startUp: startUpChecks(d),
		tooLarge: func(err error) bool { return errors.Is(err, gpu.ErrTooLarge) },
	}
}

func closeAll(devices []*gpu.Device) (err error) {
	for _, device := range devices {
		err = errors.Join(err, device.Close())
	}
	return err
}
