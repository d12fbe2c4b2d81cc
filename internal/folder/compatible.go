package folder

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/hearsay-sim/hearsay/internal/atomicfile"
	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/folder/store"
)

// difference names the first way in which the run of m is another sample than
// the one that a folder has. It is empty if they differ at most in their points.
func difference(has, m *store.Manifest) string {
	was, now := manifestOptions(has), manifestOptions(m)
	differ := func(what string, was, now any) string { return fmt.Sprintf("%s %v, not %v", what, was, now) }
	orNone := func(value any) any {
		if reflect.ValueOf(value).IsZero() {
			return "(none)"
		}
		return value
	}
	switch {
	case has.Stream != m.Stream:
		return differ("random stream version", has.Stream, m.Stream)
	case was.Seed != now.Seed:
		return differ("Options.Seed", was.Seed, now.Seed)
	case !slices.Equal(was.SourceIDs(), now.SourceIDs()):
		return differ("Options.Source", orNone(strings.Join(was.SourceIDs(), " and ")), orNone(strings.Join(now.SourceIDs(), " and ")))
	case was.Rare != now.Rare:
		return differ("Options.Rare", was.Rare, now.Rare)
	case was.WantedPrecision() != now.WantedPrecision():
		return differ("Options.Precision", orNone(was.WantedPrecision()), orNone(now.WantedPrecision()))
	}

	named := map[string]experiment.TopologyInfo{}
	for _, t := range m.Topologies {
		named[t.Name] = t
	}
	for _, stored := range has.Topologies {
		t, err := stored.Topology()
		if err != nil {
			continue // this run cannot have it
		}
		a, b := was.Sampling(t), now.Sampling(t)
		same, shared := named[stored.Name]
		switch {
		case a.Replicas != b.Replicas:
			return differ("Options.Graphs", a.Replicas, b.Replicas)
		case a.Trials != b.Trials:
			return differ("Options.Trials", a.Trials, b.Trials)
		case a.MaxReplicas != b.MaxReplicas:
			return differ("Options.MaxTrials", cmp.Or(was.MaxTrials, a.MostTrials()), cmp.Or(now.MaxTrials, b.MostTrials()))
		case shared && same.LargestComponent != stored.LargestComponent:
			return differ("Options.LargestComponent", stored.LargestComponent, same.LargestComponent)
		case shared && same.Reverse != stored.Reverse:
			return differ("Options.Reverse", stored.Reverse, same.Reverse)
		case shared && same.Directed != stored.Directed:
			return differ("Options.Directed", stored.Directed, same.Directed)
		case shared && same.AllowDisconnected != stored.AllowDisconnected:
			return differ("Options.AllowDisconnected", stored.AllowDisconnected, same.AllowDisconnected)
		case shared && same.SHA256 != stored.SHA256:
			describe := func(t experiment.TopologyInfo) string {
				return fmt.Sprintf("%d nodes and %d edges (hash %.12s)", t.Nodes, t.Edges, t.SHA256)
			}
			return differ("other content in the graph "+stored.Name+":", describe(stored), describe(same))
		}
	}
	for _, rule := range has.Rules {
		name, _, _ := strings.Cut(rule, "=")
		if i := slices.IndexFunc(m.Rules, func(r string) bool { return strings.HasPrefix(r, name+"=") }); i >= 0 && m.Rules[i] != rule {
			return differ("the rule", rule, m.Rules[i])
		}
	}
	return attributeDifference(has, m)
}

func attributeDifference(has, m *store.Manifest) string {
	stored := attributeHashes(has)
	for what, hash := range attributeHashes(m) {
		if stored[what] != "" && stored[what] != hash {
			return "other values of " + what
		}
	}
	return ""
}

// attributeHashes returns those of the attributes in use, by words such as "link.p in mesh.csv".
func attributeHashes(m *store.Manifest) map[string]string {
	hashes := map[string]string{}
	for _, series := range m.Series {
		for name, hash := range series.Attributes {
			if series.Topology >= 0 && series.Topology < len(m.Topologies) {
				hashes[name+" in "+m.Topologies[series.Topology].Name] = hash
			}
		}
	}
	return hashes
}

// compatible returns the manifest that dir already has, if any, unless the run of
// m must not go there.
func compatible(dir string, m *store.Manifest) (*store.Manifest, error) {
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return nil, experiment.InputErrorf("Options.Dir %s is a file; give a folder for the run", dir)
	}
	if HoldsTuning(dir) {
		return nil, experiment.InputErrorf("%s holds a tuning, whose results would be replaced; choose another Options.Dir", dir)
	}
	has, err := store.ReadManifest(dir)
	if errors.Is(err, fs.ErrNotExist) {
		for _, name := range derivedFiles {
			if _, err := atomicfile.Stat(filepath.Join(dir, name)); err == nil && !store.HasTallies(dir) {
				return nil, experiment.InputErrorf("%s is not a run folder, and its %s would be overwritten; choose another Options.Dir", dir, name)
			}
		}
		return nil, nil
	}
	if err != nil {
		return nil, experiment.BlameInput(err)
	}
	if how := difference(has, m); how != "" {
		return nil, experiment.InputErrorf("%s holds a run with %s; to resume it, run it as it was, or else choose another Options.Dir", dir, how)
	}
	return has, nil
}

var derivedFiles = []string{store.ResultsFile, store.PartialResultsFile, store.ReportFile}
