package slurm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/hearsay-sim/hearsay/internal/atomicfile"
)

// DefaultClusters returns the clusters that sbatch would take from the environment. squeue and
// scontrol read only the first of these variables, which for sbatch overrides the second.
func DefaultClusters() string {
	return cmp.Or(os.Getenv("SLURM_CLUSTERS"), os.Getenv("SBATCH_CLUSTERS"))
}

// onClusters returns the option that aims any of Slurm's commands at some clusters.
func onClusters(clusters string) []string {
	if clusters == "" {
		return nil
	}
	return []string{"--clusters=" + clusters}
}

// CancelCommand returns the shell command that ends all the folder's jobs.
func (s *Sweep) CancelCommand() string { return s.commandOnJobs("scancel") }

// commandOnJobs returns, for the user to type, one of Slurm's commands aimed at the folder's jobs.
func (s *Sweep) commandOnJobs(command string) string {
	words := []string{command, "--name", s.Name()}
	if s.Clusters != "" {
		words = append(words, "--clusters", s.Clusters)
	}
	return quote(words...)
}

// Locate returns the user's unfinished jobs in the sweep's folder. If there are any, it
// narrows or changes Clusters to theirs: a merge cannot wait for jobs on another.
//
// It looks on Clusters, and on the cluster that the folder's last job went to.
func (s *Sweep) Locate(ctx context.Context) (Queue, error) {
	queues, err := s.queues(ctx, s.Clusters)
	if err != nil {
		return Queue{}, err
	}
	last, err := s.queuesOfLastCluster(ctx, queues)
	if err != nil {
		return Queue{}, err
	}
	s.candidates = clusterNames(queues)
	busy := slices.DeleteFunc(slices.Clone(queues), Queue.empty)
	// The default cluster has no name, so the last one may be among those that are busy. It counts only if none is.
	if len(busy) == 0 {
		busy = slices.DeleteFunc(last, Queue.empty)
	}
	switch len(busy) {
	case 0:
		return Queue{}, nil
	case 1:
		s.settleOn(busy[0].cluster)
		return busy[0], nil
	}
	return Queue{}, fmt.Errorf("the folder has jobs on the clusters %s, and no merge can wait for them all; let them end, or end them with `%s`",
		strings.Join(clusterNames(busy), " and "), s.CancelCommand())
}

// settleOn sends all later jobs to one cluster.
func (s *Sweep) settleOn(cluster string) { s.Clusters, s.candidates = cluster, []string{cluster} }

func clusterNames(queues []Queue) (names []string) {
	for _, q := range queues {
		names = append(names, q.cluster)
	}
	return names
}

// lastClusterFile holds a name, or an empty line for the default cluster. Nothing else would lead
// a later submission to jobs that a site's wrapper sent elsewhere, or another shell's variables.
func (s *Sweep) lastClusterFile() string { return filepath.Join(s.LogDir(), "cluster") }

func (s *Sweep) recordCluster() error {
	return atomicfile.Write(s.lastClusterFile(), func(w io.Writer) error {
		_, err := fmt.Fprintln(w, s.Clusters)
		return err
	})
}

func (s *Sweep) queuesOfLastCluster(ctx context.Context, known []Queue) ([]Queue, error) {
	text, err := atomicfile.ReadFile(s.lastClusterFile())
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	cluster := strings.TrimSpace(string(text))
	if err != nil || slices.Contains(clusterNames(known), cluster) {
		return nil, err
	}
	queues, err := s.queues(ctx, cluster)
	if err != nil {
		return nil, fmt.Errorf("%w\nThe folder's last job went to %s; if none is left there, delete %s", err, DescribeCluster(cluster), s.lastClusterFile())
	}
	return queues, nil
}

// DescribeCluster names a value of Clusters for a message.
func DescribeCluster(name string) string {
	if name == "" {
		return "the default cluster"
	}
	return "cluster " + name
}
