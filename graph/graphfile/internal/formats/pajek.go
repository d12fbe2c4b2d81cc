package formats

import (
	"bytes"
	"cmp"
	"html"
	"iter"
	"regexp"
	"slices"
	"strings"

	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/builder"
	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/names"
	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/textio"
)

var pajekStart = regexp.MustCompile(`(?i)^\*\s*(vertices|network|description)\b`)

// pajekUnderTitle allows a few lines of free text above the count of vertices.
var pajekUnderTitle = regexp.MustCompile(`(?i)^(.*\n){1,10}\s*\*vertices\s+\d`)

func isPajek(src *textio.Source) bool {
	return pajekStart.Match(src.FirstLine("%", "#")) || pajekUnderTitle.Match(src.Head[:min(len(src.Head), 4<<10)])
}

// A pajek is a Pajek network being read, a section at a time.
type pajek struct {
	b       *builder.Builder
	section func(words [][]byte, line []byte) // reads one line of the current section

	inVertices, inAppendix, arcs bool

	sizeLine  int
	nodes     int64
	firstMode int64 // the nodes of the first kind, in a two-mode network
	// ownNumbers says that every vertex has a line, so that edges may use whatever numbers those have.
	ownNumbers  bool
	highest     int64
	lowest      int64
	cell, cells int64 // progress through a *Matrix
}

func parsePajek(src *textio.Source, b *builder.Builder) {
	p := &pajek{b: b, lowest: 1}
	lines := textio.NewLineReader(src, &b.Log)
	var words [][]byte
	for lines.NextWords(&words, "%#") {
		switch line := textio.Trim(lines.Text); {
		case line[0] == '*':
			p.endSection()
			p.startSection(textio.AppendWords(nil, line[1:]))
		case p.section == nil:
			b.Note("text above the first section skipped")
		default:
			p.section(words, line)
		}
	}
	p.endSection()
	if p.sizeLine == 0 {
		b.FailAt(0, "a Pajek network has a line such as \"*Vertices 10\", and this has none")
	}
}

func (p *pajek) startSection(words [][]byte) {
	b, name := p.b, ""
	if len(words) > 0 {
		name, _, _ = strings.Cut(strings.ToLower(string(words[0])), ":")
	}
	p.arcs = name == "arcs" || name == "arcslist" || name == "matrix" && p.firstMode == 0
	skip := func([][]byte, []byte) {}
	sections := map[string]func([][]byte, []byte){
		"edges": p.edge, "arcs": p.edge, "edgeslist": p.list, "arcslist": p.list, "matrix": p.matrixRow,
	}
	switch {
	case p.inAppendix && (name == "vertices" || name == "matrix"):
		p.section, p.arcs = skip, false
	case name == "partition" || name == "vector" || name == "permutation" || name == "cluster" || name == "hierarchy":
		p.inAppendix, p.section = true, skip // a project file keeps data on the nodes beside the network
	case name == "network" || name == "description":
		p.inAppendix, p.section = false, skip
	case name == "vertices":
		p.startVertices(words[1:])
	case sections[name] == nil:
		b.Failf("*%s is not a section of a Pajek network; expected *Vertices, *Edges, *Arcs, *Edgeslist, *Arcslist or *Matrix", strings.Trim(textio.Quote(name), `"`))
	case p.sizeLine == 0:
		b.Failf("the edges come before any *Vertices line")
	default:
		p.section = sections[name]
		if name == "matrix" {
			p.cell, p.cells = 0, (p.nodes-p.firstMode)*cmp.Or(p.firstMode, p.nodes)
		}
	}
}

func (p *pajek) startVertices(words [][]byte) {
	sizes := textio.ParseCounts(words[:min(len(words), 1)])
	switch {
	case p.sizeLine > 0:
		p.b.Failf("a second network starts here; save each in a file of its own")
	case len(sizes) == 0:
		p.b.Failf("*Vertices needs the number of nodes after it")
	default:
		p.sizeLine, p.nodes, p.section, p.inVertices = p.b.Line, sizes[0], p.vertex, true
		if modes := textio.ParseCounts(words); len(modes) == 2 && modes[1] < p.nodes {
			p.firstMode = modes[1]
		}
		p.b.CheckSize(p.nodes, 0)
	}
}

func (p *pajek) endSection() {
	b := p.b
	if p.cell < p.cells {
		b.Failf("the matrix has %d numbers, where %d nodes call for %d", p.cell, p.nodes, p.cells)
	}
	if !p.inVertices {
		return
	}
	p.inVertices = false
	switch listed := int64(b.IDs.Count); {
	case p.lowest >= 1 && p.highest <= p.nodes:
		if listed > 0 && listed < p.nodes {
			b.Warnf("the header says %d nodes, but only %d have a line; all %[1]d were kept", p.nodes, listed)
		}
		b.NumberNodes(p.nodes)
	case listed == p.nodes:
		p.ownNumbers = true
	default:
		b.FailAt(p.sizeLine, "the header says %d nodes, but %d are listed, numbered from %d to %d; correct it", p.nodes, listed, p.lowest, p.highest)
	}
}

// vertex reads `number "label" x y`, of which only the number is required.
func (p *pajek) vertex(words [][]byte, line []byte) {
	b := p.b
	number, ok := textio.ParseCount(words[0])
	if !ok {
		b.Failf("a vertex starts with its number, but the line is %s", textio.Quote(line))
		return
	}
	p.lowest, p.highest = min(p.lowest, number), max(p.highest, number)
	id := textio.PlainNumber(words[0])
	if b.IDs.Has(id) {
		b.Failf("vertex %d is listed twice", number)
	}
	node := b.Node(id)
	if len(words) == 1 {
		return
	}
	label, rest := words[1], words[2:]
	if quoted, ok := bytes.CutPrefix(textio.Trim(line[len(words[0]):]), []byte(`"`)); ok {
		var after []byte
		label, after, _ = bytes.Cut(quoted, []byte(`"`))
		rest = textio.AppendWords(nil, after)
	}
	b.Label(node, []byte(unescape(string(label))))
	b.SetNode(node, b.NodeColumn("label"), unescape(string(label)))
	for name, value := range pajekParameters(rest) {
		b.SetNode(node, b.NodeColumn(name), value)
	}
	var c builder.Coordinates
	if len(rest) >= 2 && c.Set(names.X, string(rest[0])) && c.Set(names.Y, string(rest[1])) {
		c.Value[names.Y] = 1 - c.Value[names.Y] // Pajek draws from the top down, in a unit square
		b.Locate(node, &c)
	}
}

var entity = regexp.MustCompile(`&#?\w+;`)

// unescape decodes entities such as &#233;, but leaves the likes of "R&D" and "a&copy" as they are.
func unescape(text string) string {
	if !strings.Contains(text, "&") {
		return text
	}
	return entity.ReplaceAllStringFunc(text, html.UnescapeString)
}

func (p *pajek) end(word []byte) builder.Handle {
	if !p.ownNumbers {
		return p.b.Numbered(word, p.nodes)
	}
	id := textio.PlainNumber(word)
	if !p.b.IDs.Has(id) {
		p.b.Failf("there is no vertex %s", textio.Quote(word))
	}
	return p.b.Node(id)
}

func (p *pajek) link(u, v builder.Handle) {
	p.b.Link(u, v)
	if p.arcs {
		p.b.SetDirection(builder.OneWay)
	} else {
		p.b.SetDirection(builder.TwoWay)
	}
}

var (
	pajekShapes = []string{"ellipse", "box", "diamond", "triangle", "cross", "empty", "house", "man", "woman"}
	pajekWord   = regexp.MustCompile(`"[^"]*"|\S+`)
)

// pajekParameters yields the names and values that follow the numbers and the shape on a line, as in `0.5 0.5 box ic Red role "a b"`.
func pajekParameters(words [][]byte) iter.Seq2[string, string] {
	for len(words) > 0 && (textio.IsNumber(string(words[0])) || slices.Contains(pajekShapes, string(words[0]))) {
		words = words[1:]
	}
	return func(yield func(string, string) bool) {
		if len(words) < 2 {
			return
		}
		for pair := range slices.Chunk(pajekWord.FindAllString(string(bytes.Join(words, []byte(" "))), -1), 2) {
			if len(pair) < 2 || !yield(strings.Trim(pair[0], `"`), strings.Trim(pair[1], `"`)) {
				return
			}
		}
	}
}

func (p *pajek) edge(words [][]byte, line []byte) {
	if words[0][len(words[0])-1] == ':' { // the number of a relation
		words = words[1:]
	}
	if len(words) < 2 {
		p.b.Failf("an edge needs two nodes, but the line is %s", textio.Quote(line))
		return
	}
	p.link(p.end(words[0]), p.end(words[1]))
	if len(words) > 2 && textio.IsNumber(string(words[2])) {
		p.b.SetLink(p.b.LinkColumn("weight"), string(words[2]))
	}
	for name, value := range pajekParameters(words[2:]) {
		p.b.SetLink(p.b.LinkColumn(name), value)
	}
}

func (p *pajek) list(words [][]byte, _ []byte) {
	u := p.end(words[0])
	for _, word := range words[1:] {
		p.link(u, p.end(bytes.TrimPrefix(word, []byte("-")))) // a minus marks a negative tie
	}
}

func (p *pajek) matrixRow(words [][]byte, _ []byte) {
	b := p.b
	for i, word := range words {
		if p.cell == p.cells || p.ownNumbers {
			b.Failf("the Pajek *Matrix does not fit the %d nodes, numbered from 1, that the header gives", p.nodes)
			return
		}
		if columns := p.nodes - p.firstMode; !isZero(b, words[i:i+1]) {
			p.link(builder.Handle(p.cell/columns+1), builder.Handle(p.firstMode+p.cell%columns+1))
			if string(word) != "1" || b.KeepsLinkValues() {
				b.SetLink(b.LinkColumn("weight"), string(word))
			}
		}
		p.cell++
	}
}
