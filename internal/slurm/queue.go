package slurm

import (
	"context"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A job's comment is the format's version, the sweep's digest, and either the
// shard of its task 0 or mergeRole.
const (
	commentPrefix = "hearsay1:"
	mergeRole     = "merge"
)

func (s *Sweep) comment(role string) string { return commentPrefix + s.Digest + ":" + role }

// A Queue is what one cluster holds of a run folder's jobs. Its lists ascend.
type Queue struct {
	// Jobs has the ids of the sweep's arrays and merges, and Others those of jobs
	// that run another sweep in the same folder.
	Jobs, Others []int
	// Shards are waiting or running. Of those, Ending are being cleared from their
	// nodes, after which they leave the queue unless they were requeued.
	Shards, Ending []int
	merge          int
	cluster        string
}

func (q Queue) empty() bool { return len(q.Jobs)+len(q.Others) == 0 }

// Merging reports whether a merge is queued after all the other jobs.
func (q Queue) Merging() bool { return len(q.Jobs) > 0 && q.Jobs[len(q.Jobs)-1] == q.merge }

// queues returns a queue for each of some clusters, with the user's unfinished jobs in the sweep's folder.
func (s *Sweep) queues(ctx context.Context, clusters string) ([]Queue, error) {
	listings, err := s.list(ctx, clusters)
	queues := make([]Queue, len(listings))
	for i, listing := range listings {
		queues[i] = s.queueOf(listing)
	}
	return queues, err
}

// A listing is what squeue printed for one cluster.
type listing struct {
	cluster string
	tasks   []listedTask
}

type listedTask struct {
	job, index     int
	state, comment string
}

func (s *Sweep) list(ctx context.Context, clusters string) ([]listing, error) {
	// With --noheader, some releases leave out the headings that name the clusters.
	out, err := call(ctx, "squeue", append(onClusters(clusters), "--all", "--array", "--states=all",
		"--user="+strconv.Itoa(os.Getuid()), "--name="+s.Name(), "--format=%F|%K|%T|%k")...)
	if err != nil {
		return nil, err
	}
	return parseListings(out, clusters)
}

var taskLine = regexp.MustCompile(`^(\d{1,10})\|([^|]*)\|([A-Z_]+)\|(.*)$`)

// parseListings reads squeue's output as at least one listing. It passes over the header, and any banner of a site's wrapper.
func parseListings(out, clusters string) ([]listing, error) {
	listings := []listing{{cluster: clusters}}
	for line := range strings.Lines(out) {
		line = strings.TrimSpace(line)
		heading, isHeading := strings.CutPrefix(line, "CLUSTER: ")
		fields := taskLine.FindStringSubmatch(line)
		switch {
		case isHeading && clusters != "":
			listings = append(listings, listing{cluster: heading})
		case fields != nil:
			job, _ := strconv.Atoi(fields[1])
			index, _ := strconv.Atoi(fields[2]) // N/A outside an array, which gives 0
			current := &listings[len(listings)-1]
			current.tasks = append(current.tasks, listedTask{job: job, index: index, state: fields[3], comment: fields[4]})
		case strings.Contains(line, commentPrefix): // to miss a job is to submit it twice
			return nil, fmt.Errorf("squeue printed %.200q, which is not in the format asked for", line)
		}
	}
	if len(listings) > 1 { // the headings have named the clusters
		return listings[1:], nil
	}
	return listings, nil
}

// finalStates are those that a job never leaves. Slurm lists such jobs for some minutes.
var finalStates = []string{"BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "REVOKED", "TIMEOUT"}

func (s *Sweep) queueOf(l listing) Queue {
	q := Queue{cluster: l.cluster}
	for _, task := range l.tasks {
		role, ours := strings.CutPrefix(task.comment, s.comment(""))
		first, err := strconv.Atoi(role)
		switch {
		case slices.Contains(finalStates, task.state):
		case ours && role == mergeRole:
			q.Jobs, q.merge = append(q.Jobs, task.job), max(q.merge, task.job)
		case ours && err == nil:
			q.Jobs, q.Shards = append(q.Jobs, task.job), append(q.Shards, first+task.index)
			if task.state == "COMPLETING" {
				q.Ending = append(q.Ending, first+task.index)
			}
		default:
			q.Others = append(q.Others, task.job)
		}
	}
	for _, list := range []*[]int{&q.Jobs, &q.Others, &q.Shards, &q.Ending} {
		slices.Sort(*list)
		*list = slices.Compact(*list)
	}
	return q
}
