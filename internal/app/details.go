package app

import (
	"cmp"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/hearsay-sim/hearsay/internal/atomicfile"
	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/folder/store"
	"github.com/hearsay-sim/hearsay/internal/output"
)

// CheckDetailFile finds, before any work, a path that cannot or must not be written. The caller's message says which.
func CheckDetailFile(path, runFolder string, inputs []string) error {
	info, err := os.Stat(path)
	exists := err == nil
	if path == "-" || exists && info.IsDir() {
		return experiment.InputErrorf("give the name of a file, such as nodes.csv")
	}
	for _, input := range inputs {
		if other, _ := os.Stat(input); exists && other != nil && os.SameFile(info, other) {
			return experiment.InputErrorf("that would overwrite the graph; choose another name")
		}
	}
	if runFolder != "" && SamePath(filepath.Dir(path), runFolder) {
		if store.Reserved(filepath.Base(path)) {
			return experiment.InputErrorf("that would overwrite a file of the run folder; choose another name")
		}
		return nil // the run makes the folder
	}
	if exists && !info.Mode().IsRegular() {
		return nil
	}
	if err := atomicfile.CheckFolder(filepath.Dir(path)); err != nil {
		return experiment.InputErrorf("cannot write in %s: %w", filepath.Dir(path), cmp.Or(errors.Unwrap(err), err))
	}
	return nil
}

// SamePath reports whether two paths are the same, once they are absolute.
func SamePath(a, b string) bool {
	a, errA := filepath.Abs(a)
	b, errB := filepath.Abs(b)
	return errA == nil && errB == nil && a == b
}

// A detailFile has several rows for each result.
type detailFile struct {
	path      string
	newWriter func(io.Writer, output.Format) Rows
}

// detailFiles returns those that the options name.
func detailFiles(opts experiment.Options) []detailFile {
	return slices.DeleteFunc([]detailFile{
		{opts.PerNodeFile, func(w io.Writer, format output.Format) Rows { return output.NewNodeWriter(w, format) }},
		{opts.CutsFile, func(w io.Writer, format output.Format) Rows { return output.NewCutWriter(w, format) }},
	}, func(file detailFile) bool { return file.path == "" })
}

// rows returns the file's writer, in the format that its path names.
func (d detailFile) rows(w io.Writer) Rows {
	if strings.EqualFold(filepath.Ext(d.path), ".json") {
		return d.newWriter(w, output.JSON)
	}
	return d.newWriter(w, output.CSV)
}

// writeDetails writes the files of results that are all at hand.
func writeDetails(results []experiment.Result, opts experiment.Options) error {
	for _, file := range detailFiles(opts) {
		err := atomicfile.WriteOrStream(file.path, func(w io.Writer) error { return output.WriteAndClose(file.rows(w), results) })
		if err != nil {
			return err
		}
	}
	return nil
}

// whileWriting opens the files, and gives run the function that adds a result to them all.
func whileWriting(files []detailFile, run func(add func(*experiment.Result) error) error) error {
	if len(files) == 0 {
		return run(func(*experiment.Result) error { return nil })
	}
	return atomicfile.WriteOrStreamOnce(files[0].path, func(w io.Writer) error {
		rows := files[0].rows(w)
		err := whileWriting(files[1:], func(addToOthers func(*experiment.Result) error) error {
			return run(func(r *experiment.Result) error { return errors.Join(rows.Write(r), addToOthers(r)) })
		})
		if err != nil {
			return err
		}
		return rows.Close()
	})
}

// CheckDetails refuses to give details that a folder's results lack. Those that are wanted are set in wanted.
func CheckDetails(has, wanted experiment.Options, results []experiment.Result) error {
	lacksNodes := !has.PerNode || slices.ContainsFunc(results, func(r experiment.Result) bool { return r.Nodes == nil })
	switch {
	case wanted.PerNode && lacksNodes:
		return experiment.InputErrorf("Options.PerNode: %s lacks per-node totals; run its sweep again with Options.PerNode", has.Dir)
	case wanted.Cuts && !has.Rare:
		return experiment.InputErrorf("Options.Cuts: the failures in %s were counted, which finds no cuts; sweep into another folder with Options.Rare", has.Dir)
	}
	return nil
}
