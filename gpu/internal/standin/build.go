package standin

import (
	"crypto/sha256"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/gofrs/flock"

	"github.com/hearsay-sim/hearsay/internal/testkit"
)

// built remembers what this process has built, by name.
var (
	building sync.Mutex
	built    = map[string]string{}
)

// Binary returns the path of a hearsay built with the CUDA back end.
func Binary(t testing.TB) string {
	t.Helper()
	return once(t, "hearsay", func(root, cache string) string {
		noteSources(t, root)
		path := filepath.Join(cache, "hearsay")
		command(t, "go", "build", "-C", root, "-buildvcs=false", "-tags=cuda", "-o", path, "./cmd/hearsay")
		return path
	})
}

// noteSources touches the product's files, so that `go test` does not reuse a
// result from before they changed.
func noteSources(t testing.TB, root string) {
	err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case path != root && entry.IsDir() && strings.HasPrefix(entry.Name(), "."):
			return filepath.SkipDir
		case slices.Contains([]string{".go", ".s", ".c", ".h", ".ptx"}, filepath.Ext(path)):
			_, err = os.Stat(path)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

// library returns the path of libcuda.so.1, which is kept under a hash of its sources.
func library(t testing.TB, sanitise bool) string {
	t.Helper()
	// Dropping assumptions about types matches the device, where all is words.
	flags := []string{"-std=c++17", "-O1", "-shared", "-fPIC", "-fvisibility=hidden", "-fno-strict-aliasing", "-fcf-protection=none",
		"-Wall", "-Wextra", "-Werror", "-Wno-unknown-pragmas"}
	if sanitise {
		flags = append(flags, "-g1", "-fsanitize=address,undefined", "-fno-sanitize-recover=all")
	}
	return once(t, fmt.Sprint("libcuda", sanitise), func(root, cache string) string {
		driver, kernels := filepath.Join(root, "gpu", "internal", "standin", "driver"), filepath.Join(root, "kernels", "cuda")
		hash := sha256.New()
		fmt.Fprint(hash, flags, command(t, "g++", "--version"))
		for _, path := range slices.Concat(glob(t, driver, "*"), glob(t, kernels, "*.cu*"), glob(t, kernels, "timed/*.cu*")) {
			text, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			hash.Write(text)
		}
		path := filepath.Join(cache, fmt.Sprintf("%x", hash.Sum(nil)[:8]), "libcuda.so.1")
		if _, err := os.Stat(path); err == nil {
			return path
		}
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			t.Fatal(err)
		}
		paths := []string{"-isystem", os.Getenv("HEARSAY_CUDA_INCLUDE"), "-I", kernels, "-o", path + ".part"}
		command(t, "g++", slices.Concat(flags, paths, glob(t, driver, "*.cc"))...)
		if err := os.Rename(path+".part", path); err != nil {
			t.Fatal(err)
		}
		return path
	})
}

// once builds a thing once in each process, and in one process at a time.
func once(t testing.TB, name string, build func(root, cache string) string) string {
	t.Helper()
	if runtime.GOOS != "linux" || runtime.GOARCH != "amd64" {
		t.Skip("the stand-in driver runs on Linux on x86-64 only")
	}
	if os.Getenv("HEARSAY_CUDA_INCLUDE") == "" {
		testkit.Missing(t, "cuda.h and the cgo flags that `make test` sets")
	}
	if _, err := exec.LookPath("g++"); err != nil {
		testkit.Missing(t, "g++")
	}
	building.Lock()
	defer building.Unlock()
	if built[name] == "" {
		root := filepath.Dir(strings.TrimSpace(command(t, "go", "env", "GOMOD")))
		cache := filepath.Join(root, ".cache", "standin")
		if err := os.MkdirAll(cache, 0o755); err != nil {
			t.Fatal(err)
		}
		lock := flock.New(filepath.Join(cache, name+".lock"))
		if err := lock.Lock(); err != nil {
			t.Fatal(err)
		}
		defer lock.Close()
		built[name] = build(root, cache)
	}
	return built[name]
}

func glob(t testing.TB, dir, pattern string) []string {
	names, err := fs.Glob(os.DirFS(dir), pattern)
	if err != nil {
		t.Fatal(err)
	}
	for i, name := range names {
		names[i] = filepath.Join(dir, name)
	}
	return names
}

func command(t testing.TB, name string, args ...string) string {
	t.Helper()
	out, err := exec.Command(name, args...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s %s: %v\n%s", name, strings.Join(args, " "), err, out)
	}
	return string(out)
}
