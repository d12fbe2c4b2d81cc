package store

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"runtime"
	"slices"
	"syscall"
	"time"

	"github.com/hearsay-sim/hearsay/internal/atomicfile"
	"github.com/hearsay-sim/hearsay/internal/estimate"
)

// Tests of crashes and outages shorten these.
var (
	// SyncInterval is how often a run syncs its journal.
	SyncInterval = 2 * time.Second
	// LongestOutage is how long a run goes on while every save fails. An NFS server
	// that has restarted makes its clients wait for 90 seconds.
	LongestOutage = 2 * time.Minute
)

// bufferBytes of finished records are saved without waiting for the next sync.
const bufferBytes = 4 << 20

// A Journal saves the records of one process. It holds each in memory until it is
// durable, so a save that fails leaves its work to the next.
type Journal struct {
	// OnOutage, unless nil, is told when saves start to fail, and with nil when they work again.
	OnOutage func(error)

	files   journalFiles // while a save is at work, they are its alone
	unlock  func()
	pending []byte           // finished records that no save has taken
	saving  chan saveOutcome // not nil from a save's start until wait has seen its end

	failingSince time.Time
	err          error // a lasting failure, after which nothing is saved in the background
}

type saveOutcome struct {
	unsaved []byte // finished records
	err     error
}

// ShardName returns the name of a shard's journal.
func ShardName(index, count int) string { return fmt.Sprintf("shard-%d-of-%d", index, count) }

// OpenJournal returns ErrBusy if another process has the named journal open.
func OpenJournal(ctx context.Context, dir, name string) (*Journal, error) {
	if err := makeDir(filepath.Join(dir, talliesDir)); err != nil {
		return nil, err
	}
	stem := filepath.Join(dir, talliesDir, name)
	unlock, err := lock(ctx, stem+lockSuffix, journalPatience)
	if err != nil {
		return nil, err
	}
	return &Journal{files: journalFiles{stem: stem}, unlock: unlock}, nil
}

// Running reports whether a process has the named journal open.
func Running(dir, name string) bool { return locked(filepath.Join(dir, talliesDir, name+lockSuffix)) }

// Add logs a finished record. It is durable after the next Sync.
func (j *Journal) Add(key Key, r *estimate.Record) error {
	if j.pending == nil {
		j.pending = make([]byte, 0, bufferBytes+bufferBytes/64) // growing to that would copy five times as much
	}
	j.pending = AppendRecord(j.pending, key, r)
	return j.spill()
}

// Copy logs an entry from another folder.
func (j *Journal) Copy(e Entry) error {
	j.pending = e.AppendLine(j.pending)
	return j.spill()
}

// spill saves the finished records early where they take much memory.
func (j *Journal) spill() error {
	if len(j.pending) < bufferBytes {
		return nil
	}
	if err := j.wait(); err != nil || j.failing() {
		return err
	}
	j.start(func() error { return nil })
	return nil
}

// StartSync makes the log durable, and then replaces the journal's unfinished records with the
// lines given. In that order, a point is never missing from both.
//
// It works in the background, so that a slow disk holds up no trials, and keeps unfinished.
// A failure comes back from a later call, once it is known to last.
func (j *Journal) StartSync(unfinished []byte) error {
	if err := j.wait(); err != nil {
		return err
	}
	j.start(func() error { return j.files.replaceUnfinished(unfinished) })
	return nil
}

// Sync is StartSync for the end of a run: it waits, and bears a failure only for some seconds.
func (j *Journal) Sync(unfinished []byte) error {
	if err := j.wait(); err != nil {
		return err
	}
	err := atomicfile.RetryIf(mayPass, func() error {
		if err := j.files.appendFinished(j.pending); err != nil {
			return err
		}
		j.pending = nil
		return j.files.replaceUnfinished(unfinished)
	})
	if err == nil {
		j.noteOutage(nil)
	}
	return err
}

// Syncing reports whether a save is at work.
func (j *Journal) Syncing() bool { return j.saving != nil && len(j.saving) == 0 }

// start logs the pending records in the background, and calls then once they are durable.
func (j *Journal) start(then func() error) {
	finished, done := j.pending, make(chan saveOutcome, 1)
	j.pending, j.saving = nil, done
	go func() {
		if err := j.files.appendFinished(finished); err != nil {
			done <- saveOutcome{unsaved: finished, err: err}
			return
		}
		done <- saveOutcome{err: then()}
	}()
}

// wait lets a save end, and returns the journal's lasting failure, if it has one.
func (j *Journal) wait() error {
	if j.saving == nil {
		return j.err
	}
	outcome := <-j.saving
	j.saving = nil
	if outcome.unsaved != nil {
		j.pending = append(outcome.unsaved, j.pending...)
	}
	switch err := outcome.err; {
	case err == nil:
		j.noteOutage(nil)
	case !mayPass(err) || j.failing() && time.Since(j.failingSince) > LongestOutage:
		j.err = err
	default:
		j.noteOutage(err)
	}
	return j.err
}

func (j *Journal) failing() bool { return !j.failingSince.IsZero() }

// noteOutage takes the outcome of a save.
func (j *Journal) noteOutage(err error) {
	if j.failing() == (err != nil) {
		return
	}
	j.failingSince = time.Time{}
	if err != nil {
		j.failingSince = time.Now()
	}
	if j.OnOutage != nil {
		j.OnOutage(err)
	}
}

// mayPass is false for the failures that only a person can put right. Network file
// systems fail in too many ways to list the others.
func mayPass(err error) bool {
	lasting := []error{fs.ErrNotExist, syscall.ENOSPC, syscall.EDQUOT, syscall.EFBIG, syscall.EROFS}
	if runtime.GOOS == "windows" {
		const handleDiskFull, diskFull, quotaExceeded syscall.Errno = 39, 112, 1295
		lasting = append(lasting, handleDiskFull, diskFull, quotaExceeded)
	}
	return !slices.ContainsFunc(lasting, func(target error) bool { return errors.Is(err, target) })
}

// Close releases the journal. Only what Sync has saved is sure to be kept.
func (j *Journal) Close() {
	_ = j.wait() // Sync is where a failure counts
	j.files.closeLog()
	j.unlock()
}
