package graphfile

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/archive"
	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/builder"
	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/formats"
	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/textio"
	"github.com/hearsay-sim/hearsay/internal/atomicfile"
)

// parsePath returns a builder that holds what the file at path lists.
func parsePath(ctx context.Context, path string, stdin io.Reader, opts builder.Options) (*builder.Builder, error) {
	if path == "-" {
		return parse(textio.NewStream(ctx, cmp.Or[io.Reader](stdin, os.Stdin)), path, opts, 0)
	}
	var b *builder.Builder
	err := atomicfile.Read(path, func(f *os.File) (err error) {
		if info, err := f.Stat(); err == nil && info.IsDir() {
			return errors.New("this is a folder; name one graph file in it")
		}
		b, err = parse(textio.NewStream(ctx, f), path, opts, 0)
		return err
	})
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok && pathErr.Op == "open" {
		return nil, fmt.Errorf("cannot open the file: %w", pathErr.Err)
	}
	return b, err
}

// parse unpacks a stream that lies inside depth archives, until it comes to text.
func parse(stream *textio.Stream, name string, opts builder.Options, depth int) (*builder.Builder, error) {
	const maxDepth = 2 // a workbook in an archive
	defer stream.Close()
	if err := stream.Decompress(); err != nil {
		return nil, err
	}
	if bytes.HasPrefix(stream.Head(), []byte(formats.PackedMark)) {
		b := builder.New(opts)
		formats.ParsePacked(stream.Reader, b)
		return b, b.Err
	}
	container, err := archive.Open(stream, opts)
	switch {
	case err != nil:
		return nil, err
	case container == nil:
		return parseText(stream, name, opts)
	case depth == maxDepth:
		return nil, fmt.Errorf("archives are nested deeper than the limit of %d; unpack the outer one", maxDepth)
	}
	inner := opts
	inner.Member = ""
	return container.Read(opts, func(member *textio.Stream, name string) (*builder.Builder, error) {
		return parse(member, name, inner, depth+1)
	})
}

func parseText(stream *textio.Stream, name string, opts builder.Options) (*builder.Builder, error) {
	text, err := stream.Text()
	if err != nil {
		return nil, err
	}
	b := builder.New(opts)
	formats.Parse(textio.NewSource(text, name), b)
	b.TextBytes = text.Bytes
	if text.FirstLegacyLine > 0 {
		b.Warnf("line %d is not UTF-8, and was read as Windows-1252; if names look wrong, save the file as UTF-8", text.FirstLegacyLine)
	}
	// A stream that breaks off makes nonsense of what the parser saw last, so its error comes first.
	return b, cmp.Or(text.Failure(), b.Err)
}
