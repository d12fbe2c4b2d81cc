// Package cuda holds the CUDA kernels and their compiled form.
//
// Start reading at kernels.cu. `make generate` rebuilds the PTX, NVIDIA's portable
// assembly, which the driver compiles for the card that it finds.
package cuda

import _ "embed" // for the PTX

// PTX runs on compute capability 7.0 and up, with driver release 520 or later.
//
//go:embed kernels.ptx
var PTX string

// TimedPTX is the same for timed trials, whose sources are in the folder timed.
//
//go:embed timed/timed.ptx
var TimedPTX string
