// Package store reads and writes the files of a run folder, whose format is
// in docs/internals/folder-format.md.
//
// No file is ever changed in place. Each process appends to a log of its own,
// and everything else is replaced whole by a rename. Every record carries a
// checksum and names its sample, so a torn write costs only its own record, and
// neither a crash nor a second process can spoil the rest.
package store
