package folder

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"reflect"
	"slices"
	"syscall"

	"github.com/hearsay-sim/hearsay/internal/atomicfile"
	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/folder/store"
)

// adopt makes m the manifest of dir. Records of points outside its grid stay.
func adopt(ctx context.Context, dir string, m *store.Manifest, notify func(string, ...any)) error {
	if _, err := compatible(dir, m); err != nil { // before leaving a lock file in a stranger's folder
		return err
	}
	unlock, err := store.LockManifest(ctx, dir)
	if err != nil {
		return unusableFolder(dir, err)
	}
	defer unlock()
	has, err := compatible(dir, m)
	if err != nil {
		return err
	}
	store.Tidy(dir)
	if has != nil && reflect.DeepEqual(has.Series, m.Series) && slices.Equal(has.Topologies, m.Topologies) {
		m.PerNode = m.PerNode || has.PerNode
		if has.Shards == m.Shards && has.PerNode == m.PerNode && has.Version == m.Version {
			return nil
		}
	} else if has != nil {
		notify("%s held another grid; its finished points are kept, and reused where this one has them", dir)
		for _, name := range derivedFiles {
			if err := atomicfile.Remove(filepath.Join(dir, name)); err != nil {
				return err
			}
		}
		if err := store.RemoveFigures(dir); err != nil {
			return err
		}
	}
	return unusableFolder(dir, m.Write(dir))
}

// unusableFolder blames the input for a path that cannot be a run folder, but not
// for a disk that is full or failing.
func unusableFolder(dir string, err error) error {
	switch {
	case err == nil || errors.Is(err, context.Canceled):
		return err
	case errors.Is(err, fs.ErrPermission) || errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.EROFS):
		return experiment.InputErrorf("Options.Dir %s: %w; choose a folder that you can write to", dir, err)
	}
	return saveFailure(dir, err)
}

func saveFailure(dir string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot save to %s: %w; what was saved before is safe, so put that right and run the same command to resume", dir, err)
}
