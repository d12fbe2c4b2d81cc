package manual

import (
	"fmt"
	"path"
	"strings"
	"unicode"

	"github.com/yuin/goldmark/ast"
)

// A Link leads to a file of the repository.
type Link struct {
	// Path leads from the repository's root. Anchor may be empty.
	Path, Anchor string
}

// Links returns the targets of a page's links and images, but for those on the web.
func (p Page) Links() []Link {
	var links []Link
	for _, n := range p.nodes() {
		var target string
		switch n := n.(type) {
		case *ast.Link:
			target = string(n.Destination)
		case *ast.Image:
			target = string(n.Destination)
		default:
			continue
		}
		if strings.Contains(target, "://") {
			continue
		}
		file, anchor, _ := strings.Cut(target, "#")
		link := Link{Path: p.Path, Anchor: anchor}
		if file != "" {
			link.Path = path.Join(path.Dir(p.Path), file)
		}
		links = append(links, link)
	}
	return links
}

// Anchors returns those that GitHub gives a page's headings.
func (p Page) Anchors() []string {
	var anchors []string
	seen := map[string]int{}
	for _, n := range p.nodes() {
		if n.Kind() != ast.KindHeading {
			continue
		}
		name := strings.Map(anchorRune, p.plainText(n))
		if seen[name] == 0 {
			anchors = append(anchors, name)
		} else {
			anchors = append(anchors, fmt.Sprintf("%s-%d", name, seen[name]))
		}
		seen[name]++
	}
	return anchors
}

func anchorRune(r rune) rune {
	switch {
	case r == ' ':
		return '-'
	case r == '-' || r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r):
		return unicode.ToLower(r)
	}
	return -1
}

func (p Page) plainText(n ast.Node) string {
	if text, isText := n.(*ast.Text); isText {
		return string(text.Value(p.Text))
	}
	var all strings.Builder
	for child := n.FirstChild(); child != nil; child = child.NextSibling() {
		all.WriteString(p.plainText(child))
	}
	return all.String()
}
