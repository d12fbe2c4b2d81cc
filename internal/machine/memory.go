// Package machine finds how much memory a process may use.
package machine

import (
	"math"
	"os"
	"runtime/debug"
	"strconv"
	"sync"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

// Memory returns the least of the machine's memory, the cgroup's limit, the
// Slurm allocation and what ulimit leaves, in bytes.
func Memory() int64 {
	if allocated := slurmMemory(os.Getenv); allocated > 0 {
		return min(installed(), allocated)
	}
	return installed()
}

// Allowed returns the bytes that a user asked for, or Memory for 0. A user may know
// better than the other limits do, but to pass a ulimit kills the process.
func Allowed(asked int64) int64 {
	if asked > 0 {
		return min(asked, ulimited())
	}
	return Memory()
}

// IsUlimit reports whether a limit from Memory or Allowed is the one that ulimit sets.
func IsUlimit(bytes int64) bool { return bytes == ulimited() }

// LimitHeap has the garbage collector keep the process within bytes, unless GOMEMLIMIT is set.
// Left alone, it lets garbage grow as large as the data.
func LimitHeap(bytes int64) {
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(bytes - bytes/16)
	}
}

// ballast is never touched, so it takes addresses but no memory.
var ballast []byte

// CollectSeldom gives a small heap more room between collections, where the limit is ample. Every point
// compiles a plan and fills a tally that are soon garbage, so with Go's 4 MB a grid of tiny points
// takes about a twentieth longer. GOGC would swell large heaps too.
func CollectSeldom(limit int64) {
	const ample, room = 1 << 30, 16 << 20
	if limit >= ample && ballast == nil {
		ballast = make([]byte, room)
	}
}

var ulimited = sync.OnceValue(underUlimits)

var installed = sync.OnceValue(func() int64 {
	least := uint64(ulimited())
	for _, probe := range []memlimit.Provider{memlimit.FromSystem, memlimit.FromCgroup} {
		if bytes, err := probe(); err == nil && bytes > 0 {
			least = min(least, bytes)
		}
	}
	if least == math.MaxInt64 {
		return 8 << 30 // a system that does not say
	}
	return int64(least)
})

// slurmMemory returns a job's memory on this node, or 0. Slurm gives it in MiB,
// and not every cluster enforces it with a cgroup.
func slurmMemory(getenv func(string) string) int64 {
	number := func(name string) int64 {
		n, err := strconv.ParseUint(getenv(name), 10, 30)
		if err != nil {
			return 0
		}
		return int64(n)
	}
	mebibytes := number("SLURM_MEM_PER_NODE")
	if mebibytes == 0 {
		mebibytes = number("SLURM_MEM_PER_CPU") * max(number("SLURM_CPUS_ON_NODE"), 1)
	}
	if mebibytes == 0 {
		mebibytes = number("SLURM_MEM_PER_GPU") * max(number("SLURM_GPUS_ON_NODE"), 1)
	}
	return min(mebibytes, 1<<40) << 20
}
