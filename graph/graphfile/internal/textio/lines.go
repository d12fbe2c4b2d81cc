package textio

import (
	"bufio"
	"bytes"
	"errors"
	"io"
)

// A LineReader keeps its log's line number, and stops when the log has an error.
type LineReader struct {
	scanner *bufio.Scanner
	Log     *Log
	Block   []byte // the whole lines that have been read ahead
	Text    []byte // valid until the next line
	repeat  bool
}

// NewLineReader reads r from its first line.
func NewLineReader(r io.Reader, log *Log) *LineReader {
	scanner := bufio.NewScanner(r)
	scanner.Buffer(make([]byte, 16<<10), MaxLineBytes)
	// A token is all the whole lines in the buffer. A long line is searched only once, not again after every read.
	searched := 0
	scanner.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		if i := bytes.LastIndexByte(data[searched:], '\n'); i >= 0 {
			end := searched + i + 1
			searched = 0
			return end, data[:end], nil
		}
		searched = len(data)
		if atEOF && len(data) > 0 {
			searched = 0
			return len(data), data, nil
		}
		return 0, nil, nil
	})
	return &LineReader{scanner: scanner, Log: log}
}

// Next moves to the next line, and reports whether there is one.
func (l *LineReader) Next() bool {
	if l.Log.Err != nil {
		return false
	}
	if l.repeat {
		l.repeat = false
		return true
	}
	if len(l.Block) == 0 {
		if !l.scanner.Scan() {
			if errors.Is(l.scanner.Err(), bufio.ErrTooLong) {
				l.Log.FailAt(l.Log.Line+1, "the line is longer than the limit of %d MiB", MaxLineBytes>>20)
			}
			return false
		}
		l.Block = l.scanner.Bytes()
	}
	l.Log.Line++
	if end := bytes.IndexByte(l.Block, '\n'); end >= 0 {
		l.Text, l.Block = l.Block[:end], l.Block[end+1:]
	} else {
		l.Text, l.Block = l.Block, nil
	}
	return true
}

// NextWords moves to the next line that is neither blank nor starts with one of the comment bytes, and splits it.
func (l *LineReader) NextWords(words *[][]byte, comments string) bool {
	for l.Next() {
		*words = AppendWords((*words)[:0], l.Text)
		if len(*words) > 0 && bytes.IndexByte([]byte(comments), (*words)[0][0]) < 0 {
			return true
		}
	}
	return false
}

// Repeat makes the next line the current one again.
func (l *LineReader) Repeat() { l.repeat = true }
