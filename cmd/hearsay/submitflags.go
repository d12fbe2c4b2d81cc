package main

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/slurm"
)

// submitFlags are a sweep's flags, and those that say how the cluster runs it.
type submitFlags struct {
	*sweepFlags
	resources slurm.Resources
	dryRun    bool
}

// submitOnlyFlags are those that tasks are not given.
var submitOnlyFlags = []string{"shards", "partition", "gpus", "time", "account", "clusters", "merge-partition", "sbatch", "merge-sbatch", "dry-run", "profile"}

func addSubmitFlags(cmd *cobra.Command) *submitFlags {
	s := &submitFlags{sweepFlags: addSweepFlags(cmd)}
	flags, r := cmd.Flags(), &s.resources
	flags.Lookup("graph").Usage = "a `GRAPH`: a file, or a generator such as er:n=1000,p=0.014 (repeatable)"
	flags.Lookup("threads").Usage = "cores that each task asks for and uses (default: what Slurm gives it)"
	flags.Lookup("memory").Usage = "memory that each task asks for and keeps within, such as 4GB (default: what Slurm gives it)"
	flags.Var(countValue(&s.opts.Shard.Count), "shards", "tasks to split the grid into")
	flags.Var(nameValue(&r.Partition, "NAME"), "partition", "the Slurm partition")
	flags.Var(checkedValue(&r.GPUs, "[TYPE:]N", slurm.CheckGPUs), "gpus", "GPUs for each task")
	flags.Var(checkedValue(&r.Time, "TIME", slurm.CheckTime), "time", "time limit of each task, such as 90 (minutes) or 4:00:00")
	flags.Var(nameValue(&r.Account, "NAME"), "account", "the Slurm account to charge")
	flags.Var(nameValue(&r.MergePartition, "NAME"), "merge-partition", "the partition of the merge, which asks for no GPU (default: --partition)")
	flags.Var(checkedValue(&r.Clusters, "NAMES", slurm.CheckClusters), "clusters", "the Slurm cluster, or several to choose one from (default: SLURM_CLUSTERS or SBATCH_CLUSTERS)")
	flags.Var(&textValue{kind: "OPTION", repeatable: true, parse: r.AddOption}, "sbatch", "another option for sbatch, as in --sbatch=--qos=long (repeatable)")
	flags.Var(&textValue{kind: "OPTION", repeatable: true, parse: r.AddMergeOption}, "merge-sbatch", "an option for the merge alone, as in --merge-sbatch=--time=30 (repeatable)")
	flags.BoolVar(&s.dryRun, "dry-run", false, "print the batch scripts, and submit and write nothing")
	return s
}

func checkedValue(into *string, kind string, check func(string) error) pflag.Value {
	return &textValue{kind: kind, parse: func(text string) error {
		*into = text
		return check(text)
	}}
}

// check finds what a sweep allows but a batch job cannot do.
func (s *submitFlags) check() error {
	switch {
	case s.opts.Dir == "":
		return usagef("no run folder given: add --out DIR, on a file system that the nodes share")
	case s.opts.Shard.Count == 0:
		return usagef("add --shards N, the number of tasks to split the grid into")
	case s.opts.Shard.Count > experiment.MaxShards:
		return usagef("--shards %d: give a number from 1 to %d", s.opts.Shard.Count, experiment.MaxShards)
	}
	for _, arg := range s.graphs {
		if !graph.IsGenerator(arg) && isStream(arg) {
			return usagef("--graph %s: tasks cannot read this command's standard input or pipes; save the graph in a file", shellQuote(arg))
		}
	}
	for _, flag := range givenDetailFlags(s.opts) {
		if isStream(flag.path) {
			return usagef("%s %s: the merge runs later, on another machine; give the name of a file", flag.name, shellQuote(flag.path))
		}
	}
	return nil
}

func isStream(path string) bool {
	info, err := os.Stat(path)
	return path == "-" || err == nil && !info.Mode().IsRegular() && !info.IsDir() ||
		slices.ContainsFunc([]string{"/dev/std", "/dev/fd/", "/proc/"}, func(prefix string) bool { return strings.HasPrefix(path, prefix) })
}

// describe returns the sweep as Slurm is to run it. Tasks start in the current
// folder and get paths as they were given, since a graph's path is its name in results.
func (s *submitFlags) describe(cmd *cobra.Command) (*slurm.Sweep, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	workDir, err := os.Getwd()
	if err != nil {
		return nil, err
	}
	folder, err := resolve(s.opts.Dir)
	if err != nil {
		return nil, err
	}
	merge := []string{self, "merge", "--out", s.opts.Dir}
	for _, flag := range givenDetailFlags(s.opts) {
		merge = append(merge, flag.name, flag.path)
	}
	s.resources.Clusters = cmp.Or(s.resources.Clusters, slurm.DefaultClusters())
	s.resources.CPUs, s.resources.Memory = s.opts.Threads, s.opts.Memory
	return &slurm.Sweep{
		Folder: folder, WorkDir: workDir, Digest: sweepDigest(cmd), Shards: s.opts.Shard.Count, Resources: s.resources,
		Task:  append([]string{self, "sweep"}, givenFlags(cmd, submitOnlyFlags...)...),
		Merge: append(merge, "--", s.opts.Dir),
	}, nil
}

// resolve returns the one absolute name of a path, which need not exist yet.
func resolve(path string) (string, error) {
	resolved, err := filepath.EvalSymlinks(path)
	if err != nil {
		path = filepath.Clean(path)
		parent := filepath.Dir(path)
		if parent == path {
			return "", err
		}
		parent, err = resolve(parent)
		return filepath.Join(parent, filepath.Base(path)), err
	}
	if filepath.IsAbs(resolved) {
		return resolved, nil
	}
	workDir, err := os.Getwd()
	if err == nil {
		workDir, err = filepath.EvalSymlinks(workDir)
	}
	return filepath.Join(workDir, resolved), err
}

// sweepDigest covers the flags that decide which points each shard has.
func sweepDigest(cmd *cobra.Command) string {
	ignored := slices.Concat(submitOnlyFlags, []string{"config", "out", "backend", "device", "threads", "memory"})
	hash := sha256.New()
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		if flag.Changed && (flag.Name == "shards" || !slices.Contains(ignored, flag.Name)) {
			fmt.Fprintf(hash, "%s=%q\n", flag.Name, flag.Value)
		}
	})
	return fmt.Sprintf("%x", hash.Sum(nil)[:6])
}
