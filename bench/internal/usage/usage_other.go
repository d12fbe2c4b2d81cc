//go:build !linux

package usage

import (
	"math"
	"os"
)

// PeakBytes is not measured on this system.
func PeakBytes(*os.ProcessState) float64 { return math.NaN() }

// ProcessorSeconds is not measured on this system.
func ProcessorSeconds() float64 { return math.NaN() }
