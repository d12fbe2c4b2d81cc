package slurm

import (
	"cmp"
	"os"
	"slices"
	"strings"
)

// These are starts of the names of sbatch's options, which accepts any that is unambiguous.
var (
	// gpuOptions ask for GPUs, or mean nothing without them. The merge never inherits them.
	gpuOptions = []string{"gpu", "gres", "tres-", "cpus-per-g", "mem-per-g", "ntasks-per-g"}
	// placingOptions choose the nodes of a job, or its queue.
	placingOptions = []string{"batch", "cons", "exclus", "nodef", "nodel", "pref", "qo", "res"}
	// A QOS may be all that allows the tasks' time limit, so the two are left out together.
	qosOptions, timeOptions = []string{"qo"}, []string{"time"}
	// memoryOptions exclude each other.
	memoryOptions = []string{"mem=", "mem-per-"}
)

// MergeAfter returns the job that merges the folder once the jobs with some ids
// have ended. It runs however they end, to report what there is and name the rest.
func (s *Sweep) MergeAfter(ids []string) Job { return s.merge(ids, s.unsuitedToMerge()) }

// MergeLikeTasks is MergeAfter with all that the tasks ask for but GPUs. Some clusters
// refuse any job without, say, a constraint.
func (s *Sweep) MergeLikeTasks(ids []string) Job { return s.merge(ids, nil) }

func (s *Sweep) merge(ids, leftOut []string) Job {
	job := s.job(mergeRole, cmp.Or(s.MergePartition, s.Partition))
	job.drop(gpuOptions)
	job.LeftOut = job.drop(leftOut)
	for _, option := range s.MergeExtra {
		if startsWithName(option, memoryOptions) {
			job.drop(memoryOptions)
		}
	}
	job.options = append(job.options, s.MergeExtra...) // sbatch takes an option's last value
	if len(ids) > 0 {
		job.set("dependency", "afterany:"+strings.Join(ids, ":"))
	}
	job.set("output", logPattern(s.LogDir(), "merge-%j.log"))
	job.lines = append(job.lines, "exec "+quote(s.Merge...))
	return job
}

// unsuitedToMerge returns the options that place the tasks, where the merge belongs elsewhere.
func (s *Sweep) unsuitedToMerge() []string {
	settings := slices.Concat(s.Extra, os.Environ())
	useGPUs := s.GPUs != "" || slices.ContainsFunc(settings, asksForGPUs)
	if !useGPUs && cmp.Or(s.MergePartition, s.Partition) == s.Partition {
		return nil
	}
	if slices.ContainsFunc(settings, func(setting string) bool { return startsWithName(setting, qosOptions) }) {
		return slices.Concat(placingOptions, timeOptions)
	}
	return placingOptions
}

// asksForGPUs is false for other resources of --gres, such as scratch space.
func asksForGPUs(setting string) bool {
	return startsWithName(setting, gpuOptions) && strings.Contains(strings.ToLower(setting), "gpu")
}

// drop takes the named options from a job, be they its own or set by variables, and returns them.
func (j *Job) drop(names []string) (dropped []string) {
	keep := func(settings []string) (kept []string) {
		for _, setting := range settings {
			if startsWithName(setting, names) {
				dropped = append(dropped, setting)
			} else {
				kept = append(kept, setting)
			}
		}
		return kept
	}
	j.options = keep(j.options)
	j.environment = keep(j.environment)
	return dropped
}

// startsWithName reports whether an option, or a variable such as SBATCH_GPUS_PER_NODE=1, starts with one of the names.
func startsWithName(setting string, names []string) bool {
	if variable, isSbatch := strings.CutPrefix(setting, "SBATCH_"); isSbatch {
		setting = "--" + strings.ReplaceAll(strings.ToLower(variable), "_", "-")
	}
	return slices.ContainsFunc(names, func(name string) bool { return strings.HasPrefix(setting, "--"+name) })
}
