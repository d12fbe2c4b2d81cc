package manual

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/hearsay-sim/hearsay/internal/testkit"
)

const root = "../.."

func pagesByPath(t *testing.T) map[string]Page {
	t.Helper()
	pages, err := Pages(root)
	if err != nil {
		t.Fatal(err)
	}
	byPath := map[string]Page{}
	for _, page := range pages {
		byPath[page.Path] = page
	}
	if len(byPath["README.md"].Links()) == 0 || len(byPath["docs/tasks/gpu.md"].Links()) == 0 {
		t.Fatal("the README or a page in a folder was not found")
	}
	return byPath
}

func TestLinksAndAnchorsAreReadAsOnGitHub(t *testing.T) {
	page := pageOf("# Ethereum's 4-second `--deadline`\n## GOSSIP1(p, k)\n## Limits\n## Limits\n" +
		"[a](../x.md#y) [b](#z) ![c](f.svg) [d](https://example.org) `[e](code)`\n\n| h |\n|---|\n| [f](g.md) |\n")
	if got, want := page.Anchors(), []string{"ethereums-4-second---deadline", "gossip1p-k", "limits", "limits-1"}; !slices.Equal(got, want) {
		t.Errorf("anchors %v, want %v", got, want)
	}
	if got, want := page.Links(), []Link{{"x.md", "y"}, {"docs/p.md", "z"}, {"docs/f.svg", ""}, {"docs/g.md", ""}}; !slices.Equal(got, want) {
		t.Errorf("links %v, want %v", got, want)
	}
}

func TestEveryLinkResolves(t *testing.T) {
	pages := pagesByPath(t)
	for _, page := range pages {
		for _, link := range page.Links() {
			_, err := os.Stat(filepath.Join(root, link.Path))
			switch {
			case err != nil || !filepath.IsLocal(link.Path):
				t.Errorf("%s links to %s, which is not in the repository", page.Path, link.Path)
			case link.Anchor != "" && !slices.Contains(pages[link.Path].Anchors(), link.Anchor):
				t.Errorf("%s links to #%s, which %s lacks", page.Path, link.Anchor, link.Path)
			}
		}
	}
}

func TestEveryPageStartsWithItsTitle(t *testing.T) {
	for path, page := range pagesByPath(t) {
		if !strings.HasPrefix(string(page.Text), "# ") {
			t.Errorf("%s is empty, or has no title", path)
		}
	}
}

func TestTheIndexListsEveryPage(t *testing.T) {
	const index = "docs/README.md"
	pages := pagesByPath(t)
	listed := pages[index].Links()
	for path := range pages {
		if strings.HasPrefix(path, "docs/") && path != index && !slices.Contains(listed, Link{Path: path}) {
			t.Errorf("%s does not list %s", index, path)
		}
	}
}

// trackedFiles returns the text of each file that git tracks, by its path.
func trackedFiles(t *testing.T) map[string]string {
	t.Helper()
	list, err := exec.Command("git", "-C", root, "ls-files", "-z").Output()
	if err != nil || len(list) == 0 {
		testkit.Missing(t, "git, and a checkout")
	}
	files := map[string]string{}
	for name := range strings.SplitSeq(strings.TrimSuffix(string(list), "\x00"), "\x00") {
		text, err := os.ReadFile(filepath.Join(root, name))
		if err != nil && !os.IsNotExist(err) { // a deletion may not be staged yet
			t.Fatal(err)
		}
		files[name] = string(text)
	}
	return files
}

func TestEveryPageThatAFileNamesExists(t *testing.T) {
	pages := pagesByPath(t)
	pagePath := regexp.MustCompile(`[\s(` + "`" + `](docs/[\w/-]+\.md)`)
	for name, text := range trackedFiles(t) {
		for _, match := range pagePath.FindAllStringSubmatch(text, -1) {
			if _, exists := pages[match[1]]; !exists {
				t.Errorf("%s names %s, which does not exist", name, match[1])
			}
		}
	}
}

// A clone has no neighbours, so nothing may lean on the folder that the authors keep beside theirs.
func TestNoFileNamesTheFolderBesideTheCheckout(t *testing.T) {
	const folder = "../" + "shared" // in two parts, as this file is tracked too
	for name, text := range trackedFiles(t) {
		if strings.Contains(text, folder) {
			t.Errorf("%s names %s", name, folder)
		}
	}
}
