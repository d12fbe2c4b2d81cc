package store

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"

	"github.com/hearsay-sim/hearsay/internal/atomicfile"
	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/version"
)

// FormatVersion rises whenever an older reader would misread a folder.
const FormatVersion = 3

const (
	manifestFile = "manifest.json"
	manifestLock = "manifest" + lockSuffix
	formatName   = "hearsay run"
)

// A Manifest says what a folder's run is.
type Manifest struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
	Stream  int    `json:"stream_version"`
	Command string `json:"command"`
	// Hearsay is the version that set the grid. It is for the record, and no part of the sample.
	Hearsay string `json:"hearsay_version"`

	// These are as in experiment.Options, where 0 stands for a default.
	Seed        uint64   `json:"seed"`
	Graphs      int      `json:"graphs"`
	Trials      int64    `json:"trials"`
	Source      string   `json:"source"`
	MoreSources []string `json:"more_sources,omitempty"`
	Precision   float64  `json:"precision"`
	MaxTrials   int64    `json:"max_trials"`
	Rare        bool     `json:"rare,omitempty"`
	PerNode     bool     `json:"per_node"`
	Shards      int      `json:"shards"`

	Topologies []experiment.TopologyInfo `json:"topologies"`
	// Rules holds NAME=KIND:EXPR for each protocol that is not built in.
	Rules  []string `json:"rules"`
	Series []Series `json:"series"`
}

// A Series is a run of consecutive points that differ in their parameter alone.
type Series struct {
	// ID is a digest of all that the points' numbers depend on, but the parameter.
	ID       string `json:"id"`
	Topology int    `json:"topology"`
	Protocol string `json:"protocol"`
	// Axes holds, by name, a number or text for each that is not at its default.
	Axes map[string]any `json:"axes,omitempty"`
	// Attributes holds a digest of each attribute of the graph that the series uses.
	Attributes map[string]string `json:"attributes,omitempty"`
	Params     []float64         `json:"params"`
	// Budgets is empty, or has one entry for each of Params.
	Budgets []float64 `json:"budgets,omitempty"`
}

// SetAxis adds to Axes.
func (s *Series) SetAxis(name string, value any) {
	if s.Axes == nil {
		s.Axes = map[string]any{}
	}
	s.Axes[name] = value
}

// ReadManifest returns an error that wraps fs.ErrNotExist if dir has none.
func ReadManifest(dir string) (*Manifest, error) {
	path := filepath.Join(dir, manifestFile)
	text, err := atomicfile.ReadFile(path)
	if err != nil {
		return nil, err
	}
	// A field of an unexpected type does not stop the others being read, so a
	// later format still shows its version.
	var m Manifest
	err = json.Unmarshal(text, &m)
	switch {
	case m.Format == formatName && m.Version > FormatVersion:
		return nil, fmt.Errorf("%s has format version %d, and this hearsay reads up to %d; use a newer hearsay", path, m.Version, FormatVersion)
	case err != nil:
		return nil, fmt.Errorf("%s is damaged (%w); delete that one file and run the sweep's command again, which keeps the finished points", path, err)
	case m.Format != formatName || m.Version < 1:
		return nil, fmt.Errorf("%s was not written by hearsay; choose another folder", path)
	case m.Version == 1:
		return &m, readFormat1Axes(text, &m)
	}
	return &m, nil
}

// HasTallies reports whether a run has ever started in dir.
func HasTallies(dir string) bool {
	_, err := atomicfile.Stat(filepath.Join(dir, talliesDir))
	return !errors.Is(err, fs.ErrNotExist)
}

// LockManifest makes the folder, and keeps other processes from changing its
// manifest until unlock is called.
func LockManifest(ctx context.Context, dir string) (unlock func(), err error) {
	if err := makeDir(dir); err != nil {
		return nil, err
	}
	return lock(ctx, filepath.Join(dir, manifestLock), manifestPatience)
}

// NewManifest returns an empty manifest of the current format.
func NewManifest() *Manifest {
	return &Manifest{Format: formatName, Version: FormatVersion, Hearsay: version.String(), Rules: []string{}}
}

// Write replaces the folder's manifest.
func (m *Manifest) Write(dir string) error {
	return atomicfile.Write(filepath.Join(dir, manifestFile), func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetEscapeHTML(false)
		encoder.SetIndent("", " ")
		return encoder.Encode(m)
	})
}
