package slurm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// ErrRefused matches the error of a job that sbatch did not take.
var ErrRefused = errors.New("sbatch refused the job")

type refusal struct{ error }

func (refusal) Is(target error) bool { return target == ErrRefused }

// Submit queues a job and returns its id. It sets Clusters to the one that took the job,
// so that the jobs after it go there too. LogDir must exist.
func (s *Sweep) Submit(ctx context.Context, job Job) (int, error) {
	job.aimAt(s.Clusters)
	// The script's own directives would yield to SBATCH_* variables; arguments do not.
	out, err := command{name: "sbatch", args: append([]string{"--parsable"}, job.options...), input: job.Script(), environment: job.environment}.run(ctx)
	if ctx.Err() == nil && err != nil {
		return 0, refusal{err}
	}
	if err != nil {
		return 0, err
	}
	got, sure := parseReceipt(out)
	if !sure {
		got = cmp.Or(s.findInQueue(ctx, job, out, got.cluster), got)
	}
	if got.id == 0 {
		return 0, fmt.Errorf("sbatch printed %.200q, and no job id; `%s` shows whether it took the job", out, s.commandOnJobs("squeue"))
	}
	if got.cluster != "" {
		s.settleOn(got.cluster)
	}
	if err := s.recordCluster(); err != nil {
		return 0, fmt.Errorf("sbatch took it as job %d, but: %w", got.id, err)
	}
	return got.id, nil
}

// A receipt says where a job went. Its cluster is empty unless sbatch was given some.
type receipt struct {
	id      int
	cluster string
}

var (
	parsableReceipt = regexp.MustCompile(`(?m)^[ \t]*([1-9]\d{0,9})(?:;([\w.+-]+))?[ \t\r]*$`)
	// A site's wrapper may ignore --parsable.
	spokenReceipt = regexp.MustCompile(`Submitted batch job (\d{1,10})(?: on cluster ([\w.+-]*\w))?`)
	number        = regexp.MustCompile(`\d+`)
)

// parseReceipt reads what sbatch printed. A wrapper's banner can hold a number on a line
// of its own, so among other text such a line is only a guess.
func parseReceipt(out string) (r receipt, sure bool) {
	matches := spokenReceipt.FindAllStringSubmatch(out, -1)
	sure = len(matches) == 1
	if matches == nil {
		matches = parsableReceipt.FindAllStringSubmatch(out, -1)
		sure = len(strings.Fields(out)) == 1
	}
	for _, match := range matches {
		if r.cluster == "" || match[2] != "" {
			r.id, _ = strconv.Atoi(match[1])
			r.cluster = match[2]
		}
	}
	return r, sure && r.id != 0
}

// findInQueue returns the newest job of this kind whose id stands in sbatch's output, if there is one.
func (s *Sweep) findInQueue(ctx context.Context, job Job, out, cluster string) (found receipt) {
	listings, _ := s.list(ctx, cmp.Or(cluster, s.Clusters)) // without them, the guess stands
	numbers := number.FindAllString(out, -1)
	for _, listing := range listings {
		for _, task := range listing.tasks {
			if task.comment == job.comment && task.job > found.id && slices.Contains(numbers, strconv.Itoa(task.job)) {
				found = receipt{task.job, listing.cluster}
			}
		}
	}
	return found
}
