// Package manual reads the manual's pages, for the tests that keep them true.
package manual

import (
	"bytes"
	"fmt"
	"io/fs"
	"os"
	"path"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/text"
)

// A Page is a Markdown file.
type Page struct {
	// Path leads from the repository's root, with forward slashes.
	Path string
	Text []byte
}

// Pages returns the Markdown files in root, the README of each folder in it, and all under docs.
func Pages(root string) ([]Page, error) {
	files := os.DirFS(root)
	var paths []string
	for _, pattern := range []string{"*.md", "[a-z]*/README.md"} {
		found, err := fs.Glob(files, pattern)
		if err != nil {
			return nil, err
		}
		for _, name := range found {
			if path.Dir(name) != "docs" {
				paths = append(paths, name)
			}
		}
	}
	err := fs.WalkDir(files, "docs", func(name string, _ fs.DirEntry, err error) error {
		if path.Ext(name) == ".md" {
			paths = append(paths, name)
		}
		return err
	})
	if err != nil {
		return nil, err
	}

	pages := make([]Page, len(paths))
	for i, name := range paths {
		pages[i].Path = name
		if pages[i].Text, err = fs.ReadFile(files, name); err != nil {
			return nil, err
		}
	}
	return pages, nil
}

// nodes returns the elements of a page in reading order, as GitHub parses them.
func (p Page) nodes() []ast.Node {
	parser := goldmark.New(goldmark.WithExtensions(extension.Table)).Parser()
	var all []ast.Node
	_ = ast.Walk(parser.Parse(text.NewReader(p.Text)), func(n ast.Node, entering bool) (ast.WalkStatus, error) { // this visitor never fails
		if entering {
			all = append(all, n)
		}
		return ast.WalkContinue, nil
	})
	return all
}

// place names the line that holds a byte of the text, as editors do.
func (p Page) place(offset int) string {
	return fmt.Sprintf("%s:%d", p.Path, 1+bytes.Count(p.Text[:offset], []byte("\n")))
}
