// Package textio turns the bytes of a file into text that a parser can take by lines, words or bytes.
package textio

import (
	"bytes"
	"io"
	"path/filepath"
	"strings"
)

// A Source is a file's text, with a look at its start and its name.
type Source struct {
	io.Reader        // the whole text, head included
	Head      []byte // whole lines, unless the first is longer than headBytes
	Complete  bool   // Head is the whole text
	Extension string // in lower case, from under any that shows compression
}

const headBytes = 256 << 10

// NewSource reads the head of r. Only the extension of path counts.
func NewSource(r io.Reader, path string) *Source {
	head, _ := io.ReadAll(io.LimitReader(r, headBytes)) // the text repeats any error to the parser
	src := &Source{
		Reader: io.MultiReader(bytes.NewReader(head), r), Head: head, Complete: len(head) < headBytes,
		Extension: extension(path),
	}
	if end := bytes.LastIndexByte(head, '\n'); end > 0 && !src.Complete {
		src.Head = head[:end+1]
	}
	return src
}

func extension(path string) string {
	path = strings.ToLower(path)
	for _, suffix := range []string{".gz", ".bz2", ".zst", ".zstd", ".xz"} {
		path = strings.TrimSuffix(path, suffix)
	}
	return filepath.Ext(path)
}

// FirstLine returns the first line of the head that is neither blank nor starts with one of the comment marks.
func (s *Source) FirstLine(comments ...string) []byte {
	isComment := StartsWith(comments...)
	for line := range bytes.Lines(s.Head) {
		line = Trim(line)
		if len(line) > 0 && !isComment(line) {
			return line
		}
	}
	return nil
}
