package main

import (
	"os"
	"runtime"

	"github.com/pkg/profile"
	"github.com/spf13/cobra"
)

var profiles = map[string]struct {
	mode       func(*profile.Profile)
	file, tool string
}{
	"cpu":   {profile.CPUProfile, "cpu.pprof", "pprof"},
	"mem":   {allocations, "mem.pprof", "pprof"},
	"trace": {profile.TraceProfile, "trace.out", "trace"},
}

// allocations gives the library a rate, without which its profile of allocations takes no samples.
func allocations(p *profile.Profile) {
	profile.MemProfileRate(profile.DefaultMemProfileRate)(p)
	profile.MemProfileAllocs(p)
}

func addProfileFlag(root *cobra.Command) {
	addChoice(root, root.PersistentFlags(), new(string), "profile", []string{"cpu", "mem", "trace"}, "write a profile to the current folder")
}

func startProfile(cmd *cobra.Command) (stop func(), err error) {
	chosen, ok := profiles[cmd.Flag("profile").Value.String()]
	if !ok {
		return func() {}, nil
	}
	// The library exits the process if it cannot create its file.
	file, err := os.Create(chosen.file)
	if err != nil {
		return nil, usagef("--profile writes to the current folder: %w", err)
	}
	file.Close()
	running := profile.Start(chosen.mode, profile.ProfilePath("."), profile.Quiet, profile.NoShutdownHook)
	return func() {
		runtime.GC() // a profile of memory goes only as far as the last collection
		running.Stop()
		newConsole(cmd).notef("wrote %s; read it with `go tool %s %[1]s`", chosen.file, chosen.tool)
	}, nil
}
