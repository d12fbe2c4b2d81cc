package usage

import (
	"math"
	"os"
	"syscall"
)

// PeakBytes returns the largest resident set that a process had. Linux starts it at that of its parent.
func PeakBytes(ended *os.ProcessState) float64 {
	return 1024 * float64(ended.SysUsage().(*syscall.Rusage).Maxrss)
}

// ProcessorSeconds returns this process's user and system time so far.
func ProcessorSeconds() float64 {
	var usage syscall.Rusage
	if syscall.Getrusage(syscall.RUSAGE_SELF, &usage) != nil {
		return math.NaN()
	}
	return float64(usage.Utime.Nano()+usage.Stime.Nano()) / 1e9
}
