package textio

import (
	"fmt"
	"slices"
)

// A Log holds what there is to say about a file as it is read. Like a bufio.Scanner it keeps
// its first error, so a parser need only look at Err where it would otherwise loop.
type Log struct {
	Line     int // where the parser is
	Err      error
	Notes    []string // for the summary
	Warnings []string
}

// Failf records an error at the current line, unless there is one already.
func (l *Log) Failf(format string, args ...any) { l.FailAt(l.Line, format, args...) }

// FailAt takes 0 for an error that belongs to no line.
func (l *Log) FailAt(line int, format string, args ...any) {
	if l.Err != nil {
		return
	}
	l.Err = fmt.Errorf(format, args...)
	if line > 0 {
		l.Err = fmt.Errorf("line %d: %w", line, l.Err)
	}
}

// Warnf records a warning.
func (l *Log) Warnf(format string, args ...any) {
	l.Warnings = append(l.Warnings, fmt.Sprintf(format, args...))
}

// Note adds a phrase to the summary, once.
func (l *Log) Note(phrase string) {
	if !slices.Contains(l.Notes, phrase) {
		l.Notes = append(l.Notes, phrase)
	}
}

// CheckDepth fails if brackets or elements are nested past the limit.
func (l *Log) CheckDepth(depth int) {
	if depth > maxNesting {
		l.Failf("the nesting is deeper than the limit of %d levels", maxNesting)
	}
}
