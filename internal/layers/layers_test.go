package layers

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/hearsay-sim/hearsay/internal/flagnames"
)

const module = "github.com/hearsay-sim/hearsay/"

// layers runs from the bottom up. A package belongs to the entry with the longest prefix of its
// path, and may import the packages of that entry and those of lower layers.
var layers = [][]string{
	{"internal/values", "internal/suggest", "internal/machine", "internal/parallel", "internal/background", "internal/atomicfile", "internal/flagnames", "internal/version", "internal/testkit", "internal/layers", "internal/manual"},
	{"graph", "internal/slurm"},
	{"internal/expression"},
	{"graph/graphfile", "kernels"},
	{"internal/timed", "internal/rare"},
	{"cpu", "model", "internal/crosscheck"},
	{"gpu", "internal/experiment"},
	{"internal/backends", "internal/engine"},
	{"internal/engine/hops", "internal/engine/times", "internal/estimate"},
	{"internal/engine/stalls"},
	{"internal/schedule"},
	{"internal/tune", "internal/folder"},
	{"internal/output", "internal/report"},
	{"internal/paper", "internal/stream"},
	{"internal/app"},
	{"sweep"},
	{"cmd", "bench", "gpu/internal/projection"},
}

func placeOf(pkg string) (entry string, layer int) {
	for i, entries := range layers {
		for _, prefix := range entries {
			if strings.HasPrefix(pkg+"/", prefix+"/") && len(prefix) > len(entry) {
				entry, layer = prefix, i
			}
		}
	}
	return entry, layer
}

// sources parses every file but the tests, whatever its build tags, by package.
func sources(t *testing.T) map[string][]*ast.File {
	const root = "../.."
	packages := map[string][]*ast.File{}
	err := filepath.WalkDir(root, func(file string, d fs.DirEntry, err error) error {
		switch name := d.Name(); {
		case err != nil:
			return err
		case d.IsDir() && file != root && (name[0] == '.' || name[0] == '_' || name == "testdata"):
			return fs.SkipDir
		case !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		parsed, err := parser.ParseFile(token.NewFileSet(), file, nil, parser.SkipObjectResolution)
		pkg := strings.TrimPrefix(path.Dir(filepath.ToSlash(file)), root+"/")
		packages[pkg] = append(packages[pkg], parsed)
		return err
	})
	if err != nil || len(packages["sweep"]) == 0 {
		t.Fatalf("found %d packages, and %v", len(packages), err)
	}
	return packages
}

func importsOf(files []*ast.File) (imports []string) {
	for _, file := range files {
		for _, spec := range file.Imports {
			if pkg, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), module); ours && !slices.Contains(imports, pkg) {
				imports = append(imports, pkg)
			}
		}
	}
	return imports
}

func TestNoLayerImportsOneAboveIt(t *testing.T) {
	for pkg, files := range sources(t) {
		entry, layer := placeOf(pkg)
		if entry == "" {
			t.Errorf("%s is in no layer", pkg)
			continue
		}
		for _, imported := range importsOf(files) {
			if otherEntry, otherLayer := placeOf(imported); otherEntry != entry && otherLayer >= layer {
				t.Errorf("%s imports %s, which is not below it", pkg, imported)
			}
		}
	}
}

func TestTheSchedulerKnowsNoEngineAndNoBackEnd(t *testing.T) {
	packages := sources(t)
	reached := []string{"internal/schedule", "internal/tune", "internal/folder"}
	for i := 0; i < len(reached); i++ {
		for _, imported := range importsOf(packages[reached[i]]) {
			if slices.Contains([]string{"cpu", "gpu", "internal/backends"}, imported) || strings.HasPrefix(imported, "internal/engine/") {
				t.Errorf("%s imports %s", reached[i], imported)
			}
			if !slices.Contains(reached, imported) {
				reached = append(reached, imported)
			}
		}
	}
}

// aboutCommands lists the packages whose text is about a command line: ours, or another program's.
var aboutCommands = []string{"cmd", "bench", "internal/slurm", "internal/report", "internal/paper", "internal/crosscheck", "internal/flagnames", "gpu/internal"}

func TestLibrariesSpeakOfFieldsThatHaveFlags(t *testing.T) {
	flag := regexp.MustCompile("(^|[ (\"'`])--[a-z][a-z-]+")
	for pkg, files := range sources(t) {
		if slices.ContainsFunc(aboutCommands, func(prefix string) bool { return strings.HasPrefix(pkg, prefix) }) {
			continue
		}
		for _, text := range stringsOf(files) {
			if name := flag.FindString(text); name != "" && !strings.Contains(text, "container") {
				t.Errorf("%s names the flag %s in %q", pkg, name, text)
			}
			// Only a program can get Grid.Axes wrong.
			if field := flagnames.Field.FindString(flagnames.Rewrite(text)); field != "" && field != "Grid.Axes" {
				t.Errorf("%s names %s, which package flagnames lacks", pkg, field)
			}
		}
	}
}

func stringsOf(files []*ast.File) (texts []string) {
	for _, file := range files {
		ast.Inspect(file, func(node ast.Node) bool {
			if literal, ok := node.(*ast.BasicLit); ok && literal.Kind == token.STRING {
				text, _ := strconv.Unquote(literal.Value)
				texts = append(texts, text)
			}
			return true
		})
	}
	return texts
}
