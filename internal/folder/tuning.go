package folder

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/hearsay-sim/hearsay/internal/atomicfile"
	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/folder/store"
	"github.com/hearsay-sim/hearsay/internal/schedule"
)

const (
	// A tuning's manifest has the name of a sweep's, so that every release keeps sweeps out of its folder.
	tuningManifestFile = "manifest.json"
	tuningFormat       = "hearsay tuning"
	tuningVersion      = 1
	samplesDir         = "samples"
)

type tuningManifest struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
	Command string `json:"command"`
	// ID is a digest of all that the results depend on.
	ID string `json:"id"`
}

// A Tuning is the folder of a search. The search takes the same steps whenever it is
// run, so it resumes by starting again, and finds the records of each step in a folder of its own.
type Tuning struct {
	dir   string
	steps int
	claim *store.Journal // its lock keeps other processes out
}

// OpenTuning makes opts.Dir the folder of a tuning, unless it holds something else.
func OpenTuning(ctx context.Context, points []experiment.Point, reliability, failure float64, opts experiment.Options) (*Tuning, error) {
	m := tuningManifest{Format: tuningFormat, Version: tuningVersion, Command: opts.Command, ID: tuningID(points, reliability, failure, opts)}
	resumed, err := m.adopt(ctx, opts.Dir)
	if err != nil {
		return nil, err
	}
	claim, err := store.OpenJournal(ctx, filepath.Join(opts.Dir, samplesDir), store.ShardName(0, 1))
	if errors.Is(err, store.ErrBusy) {
		return nil, fmt.Errorf("%s is %w, which is running this tuning; wait for it", opts.Dir, err)
	}
	if err != nil {
		return nil, unusableFolder(opts.Dir, err)
	}
	if resumed {
		opts.Notef("resuming %s: the trials that it holds are not run again", opts.Dir)
	}
	return &Tuning{dir: opts.Dir, claim: claim}, nil
}

// NextStep returns the store of the search's next run.
func (t *Tuning) NextStep(ctx context.Context, points []experiment.Point, opts experiment.Options) (schedule.Store, error) {
	t.steps++
	opts.Dir = filepath.Join(t.dir, samplesDir, strconv.Itoa(t.steps))
	return openRecords(ctx, points, opts)
}

// Close lets other processes in.
func (t *Tuning) Close() { t.claim.Close() }

func tuningID(points []experiment.Point, reliability, failure float64, opts experiment.Options) string {
	digest := sha256.New()
	fmt.Fprintln(digest, reliability, opts.Graphs, opts.Trials, opts.MaxTrials, opts.Vary)
	if opts.Rare { // the reliability may have no digits left
		fmt.Fprintln(digest, failure)
	}
	for i := range points {
		fmt.Fprintln(digest, seriesID(&points[i], opts))
	}
	return fmt.Sprintf("%x", digest.Sum(nil)[:10])
}

func (m tuningManifest) adopt(ctx context.Context, dir string) (resumed bool, err error) {
	if _, err := m.compatible(dir); err != nil { // before leaving a lock file in a stranger's folder
		return false, err
	}
	unlock, err := store.LockManifest(ctx, dir)
	if err != nil {
		return false, unusableFolder(dir, err)
	}
	defer unlock()
	if resumed, err := m.compatible(dir); resumed || err != nil {
		return resumed, err
	}
	err = atomicfile.Write(filepath.Join(dir, tuningManifestFile), func(w io.Writer) error { return json.NewEncoder(w).Encode(m) })
	return false, unusableFolder(dir, err)
}

// compatible reports whether dir is this tuning's already, and refuses one whose files it would replace.
func (m tuningManifest) compatible(dir string) (resumed bool, err error) {
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return false, experiment.InputErrorf("Options.Dir %s is a file; give a folder for the run", dir)
	}
	if has, found := readTuningManifest(dir); found {
		if has.Version > tuningVersion {
			return false, experiment.InputErrorf("%s holds a tuning of version %d; use a newer hearsay", dir, has.Version)
		}
		if has.ID != m.ID {
			return false, experiment.InputErrorf("%s holds another tuning; choose another Options.Dir, or resume that one%s", dir, has.byCommand())
		}
		return true, nil
	}
	if _, err := store.ReadManifest(dir); err == nil || store.HasTallies(dir) {
		return false, experiment.InputErrorf("%s holds a sweep, whose results would be replaced; choose another Options.Dir", dir)
	}
	for _, name := range slices.Concat(derivedFiles, []string{tuningManifestFile, samplesDir}) {
		if _, err := os.Lstat(filepath.Join(dir, name)); err == nil {
			return false, experiment.InputErrorf("%s is not a tuning's folder, and its %s would be overwritten; choose another Options.Dir", dir, name)
		}
	}
	return false, nil
}

// HoldsTuning reports whether dir is a tuning's folder.
func HoldsTuning(dir string) bool {
	_, found := readTuningManifest(dir)
	return found
}

func readTuningManifest(dir string) (m tuningManifest, found bool) {
	const mostBytes = 1 << 20 // a sweep's manifest may be far larger
	err := atomicfile.Read(filepath.Join(dir, tuningManifestFile), func(file *os.File) error {
		return json.NewDecoder(io.LimitReader(file, mostBytes)).Decode(&m)
	})
	return m, err == nil && m.Format == tuningFormat
}

func (m tuningManifest) byCommand() string {
	if m.Command == "" {
		return " by running it as it was"
	}
	return " with: " + m.Command
}

// refuseTuning says what to do with a tuning's folder that was taken for a sweep's. It is nil for any other.
func refuseTuning(dir string) error {
	m, found := readTuningManifest(dir)
	if !found {
		return nil
	}
	if store.Running(filepath.Join(dir, samplesDir), store.ShardName(0, 1)) {
		return experiment.InputErrorf("%s holds a tuning, not a sweep, and it is running; it writes its results when it ends", dir)
	}
	if _, err := os.Stat(filepath.Join(dir, store.ResultsFile)); errors.Is(err, fs.ErrNotExist) {
		return experiment.InputErrorf("%s holds a tuning, not a sweep, and it has no results yet; resume it%s", dir, m.byCommand())
	}
	return experiment.InputErrorf("%s holds a tuning, not a sweep, and it is finished; write its results.csv and report.html again%s", dir, m.byCommand())
}
