// Package folder keeps a sweep's progress in a run folder.
//
// It decides what a folder's records mean, and which runs may use them. Package store,
// below it, has the files.
package folder

import (
	"context"
	"errors"
	"fmt"
	"io/fs"

	"github.com/hearsay-sim/hearsay/internal/atomicfile"
	"github.com/hearsay-sim/hearsay/internal/estimate"
	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/folder/store"
	"github.com/hearsay-sim/hearsay/internal/parallel"
)

// A Folder is what a run folder held when it was opened. Reading one needs
// neither the graph files nor a back end, and is safe while shards write to it.
type Folder struct {
	dir      string
	manifest *store.Manifest
	points   []experiment.Point
	keys     []store.Key
	index    store.Index
}

// Open reads a run folder.
func Open(ctx context.Context, dir string) (*Folder, error) {
	f, err := openManifest(dir)
	if err != nil {
		return nil, err
	}
	return f, f.scan(ctx, dir)
}

// Preview returns what opts.Dir would be as the folder of a run. It refuses what the run would, and writes nothing.
func Preview(ctx context.Context, grid []experiment.Point, opts experiment.Options) (*Folder, error) {
	m, err := checkedManifest(grid, opts)
	if err != nil {
		return nil, err
	}
	if _, err := compatible(opts.Dir, m); err != nil {
		return nil, err
	}
	keyer := keyer{opts: opts}
	f := &Folder{dir: opts.Dir, manifest: m, points: grid, keys: keyer.keys(grid)}
	f.index, err = findRecords(ctx, grid, opts)
	return f, err
}

// Prepare makes opts.Dir the folder of a grid, and runs nothing.
func Prepare(ctx context.Context, grid []experiment.Point, opts experiment.Options) error {
	m, err := checkedManifest(grid, opts)
	if err != nil {
		return err
	}
	if err := adopt(ctx, opts.Dir, m, opts.Notef); err != nil || !opts.PerNode {
		return err
	}
	for stretch := range experiment.ByTopology(grid) {
		t := stretch[0].Topology
		if _, err := store.ReadNodes(opts.Dir, t.Hash()); err == nil {
			continue
		}
		nodes, err := estimate.ListNodes(ctx, t, opts.Seed)
		if err != nil {
			return err
		}
		if err := store.WriteNodes(opts.Dir, t.Hash(), nodes); err != nil {
			return unusableFolder(opts.Dir, err)
		}
	}
	return nil
}

func checkedManifest(grid []experiment.Point, opts experiment.Options) (*store.Manifest, error) {
	if opts.Dir == "" {
		return nil, experiment.ErrNoFolder
	}
	if err := opts.Check(grid); err != nil {
		return nil, err
	}
	return newManifest(grid, opts)
}

func openManifest(dir string) (*Folder, error) {
	const advice = "give the one that a sweep wrote with Options.Dir"
	if info, err := atomicfile.Stat(dir); err != nil || !info.IsDir() {
		return nil, experiment.InputErrorf("%s is not a folder; %s", dir, advice)
	}
	if err := refuseTuning(dir); err != nil {
		return nil, err
	}
	m, err := store.ReadManifest(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, experiment.InputErrorf("%s is not a run folder, as it has no manifest.json; %s", dir, advice)
	}
	if err != nil {
		return nil, experiment.BlameInput(err)
	}
	f := &Folder{dir: dir, manifest: m}
	if f.points, f.keys, err = manifestPoints(m); err != nil {
		return nil, experiment.InputErrorf("the manifest of %s is damaged: %w", dir, err)
	}
	return f, nil
}

// scan adds the records of dirs that belong to the folder's grid.
func (f *Folder) scan(ctx context.Context, dirs ...string) error {
	wanted := setOf(f.keys)
	for _, dir := range dirs {
		if err := f.index.Scan(ctx, dir, func(key store.Key, _ store.Entry) bool { return wanted[key] }); err != nil {
			return err
		}
	}
	return nil
}

func setOf(keys []store.Key) map[store.Key]bool {
	set := make(map[store.Key]bool, len(keys))
	for _, key := range keys {
		set[key] = true
	}
	return set
}

// Options returns the options that define the run's sample, with its Dir, Command, PerNode and Shard.Count.
func (f *Folder) Options() experiment.Options {
	opts := manifestOptions(f.manifest)
	opts.Dir = f.dir
	return opts
}

// Points returns the size of the grid.
func (f *Folder) Points() int { return len(f.points) }

// Results returns the results of the finished points, in the grid's order. They equal
// what the run gave, but that a fixed topology has no graph.
func (f *Folder) Results(ctx context.Context) ([]experiment.Result, error) {
	var results []experiment.Result
	keys := f.keys
	for stretch := range experiment.ByTopology(f.points) {
		more, err := f.topologyResults(ctx, stretch, keys[:len(stretch)])
		if err != nil {
			return nil, err
		}
		results, keys = append(results, more...), keys[len(stretch):]
	}
	return results, nil
}

// topologyResults is Results for some points that share a topology, given their keys.
func (f *Folder) topologyResults(ctx context.Context, points []experiment.Point, keys []store.Key) ([]experiment.Result, error) {
	opts, topology := f.Options(), points[0].Topology
	var finished []int
	var nodes *estimate.NodeList
	for i, key := range keys {
		entry := f.index.Entries[key]
		if !entry.Finished {
			continue
		}
		finished = append(finished, i)
		if entry.PerNode && opts.PerNode && nodes == nil {
			var err error
			if nodes, err = store.ReadNodes(f.dir, topology.Hash()); err != nil {
				return nil, err
			}
		}
	}

	sampling, upgrader := opts.Sampling(topology), estimate.NewUpgrader(ctx, topology, opts)
	results := make([]experiment.Result, len(finished))
	err := parallel.For(ctx, opts.Cores(), len(finished), func(i int) error {
		p := points[finished[i]]
		record, err := f.index.Entries[keys[finished[i]]].Record()
		if err != nil {
			return fmt.Errorf("%s: %w", f.dir, err)
		}
		if record.Trials() != record.Replicas()*sampling.Trials || record.Replicas() < sampling.Replicas {
			return experiment.InputErrorf("the manifest of %s does not match its records; run the sweep's command again to restore it", f.dir)
		}
		if err := upgrader.Upgrade(ctx, p, &record); err != nil {
			return err
		}
		results[i] = estimate.NewResult(p, opts, &record)
		if nodes != nil {
			results[i].Nodes = nodes.Results(&record)
		}
		return nil
	})
	return results, err
}
