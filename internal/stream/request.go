// Package stream lets another program drive Hearsay through a pair of pipes.
//
// A request comes in as one line of JSON, followed by the bytes of its graphs. Events go out, a line
// of JSON each. docs/internals/stream.md is the specification.
package stream

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/hearsay-sim/hearsay/internal/experiment"
)

// Version rises when a program that knows the stream would misread it. Adding an event or a field does not raise it.
const Version = 1

// A Request says what to run.
type Request struct {
	Version int    `json:"version"`
	Command string `json:"command"`
	// Options holds the flags by name. A value is a string, a json.Number, a bool or a list of those.
	Options map[string]any `json:"options"`
	Graphs  []*Graph       `json:"graphs"`
	// Report asks for the run's page of HTML.
	Report bool `json:"report"`
	// Watch stops the run when the input ends, or has anything after the graphs.
	Watch bool `json:"watch"`
}

// A Graph is a graph file whose bytes follow the request.
type Graph struct {
	Name     string `json:"name"`
	Bytes    int64  `json:"bytes"`
	Directed bool   `json:"directed"`
	// Content is nil once it has been taken.
	Content io.Reader `json:"-"`
}

// ReadRequest reads a request and its graphs, which may take up to memory bytes.
func ReadRequest(in *bufio.Reader, memory int64) (*Request, error) {
	line, err := in.ReadBytes('\n')
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	r, err := parseRequest(line)
	if err != nil {
		return nil, err
	}
	for _, g := range r.Graphs {
		if g == nil || g.Name == "" || g.Bytes <= 0 {
			return nil, experiment.InputErrorf("each of the request's graphs needs a name, and its length in bytes")
		}
		if g.Bytes > memory {
			return nil, experiment.InputErrorf("%s takes %d MB, which is more than the memory that there is", g.Name, g.Bytes/1e6)
		}
		memory -= g.Bytes
		content := make([]byte, g.Bytes)
		if n, err := io.ReadFull(in, content); err != nil {
			return nil, experiment.InputErrorf("the input ends after %d of the %d bytes of %s", n, g.Bytes, g.Name)
		}
		g.Content = bytes.NewReader(content)
	}
	return r, nil
}

func parseRequest(line []byte) (*Request, error) {
	// Another version's fields may be of other types, so its number is read first.
	var head struct{ Version int }
	if err := json.Unmarshal(line, &head); err != nil {
		return nil, malformed(err)
	}
	if head.Version != Version {
		return nil, experiment.InputErrorf("the request is of version %d, and this hearsay speaks version %d; install both from one release", head.Version, Version)
	}
	decoder := json.NewDecoder(bytes.NewReader(line))
	decoder.UseNumber()
	decoder.DisallowUnknownFields()
	r := new(Request)
	if err := decoder.Decode(r); err != nil {
		return nil, malformed(err)
	}
	return r, nil
}

func malformed(err error) error {
	example := fmt.Sprintf(`{"version": %d, "command": "sweep", "options": {"graph": "grid:w=9,h=9", "protocol": "flood"}}`, Version)
	return experiment.InputErrorf("cannot read the request: %w; give one line of JSON, such as %s", err, example)
}
