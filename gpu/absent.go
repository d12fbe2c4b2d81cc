//go:build !(cuda && cgo && linux)

package gpu

import (
	"errors"

	"github.com/hearsay-sim/hearsay/gpu/internal/launch"
)

var errNotBuilt = errors.New("this binary was built without CUDA; on Linux, `make build` makes one with it")

func listDevices() ([]Info, error) { return nil, errNotBuilt }

func openStreams(Info, int, *launch.Module) (resources, error) { return resources{}, errNotBuilt }
