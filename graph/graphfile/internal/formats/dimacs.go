package formats

import (
	"bytes"
	"regexp"
	"strconv"

	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/builder"
	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/names"
	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/textio"
)

var dimacsProblem = regexp.MustCompile(`^p\s+([A-Za-z]\w*)\s+(\d+)\s+(\d+)(\s+\d+)*$`)

func isDIMACS(src *textio.Source) bool {
	for line := range bytes.Lines(src.Head) {
		line = textio.Trim(line)
		if len(line) > 0 && line[0] != 'c' {
			return dimacsProblem.Match(line)
		}
	}
	return false
}

// parseDIMACS reads "p edge nodes edges", and then "e u v" for an edge or "a u v weight"
// for an arc. The PACE challenges leave out the e.
func parseDIMACS(src *textio.Source, b *builder.Builder) {
	lines := textio.NewLineReader(src, &b.Log)
	var words [][]byte
	lines.NextWords(&words, "c")
	problem, problemLine := dimacsProblem.FindSubmatch(textio.Trim(lines.Text)), b.Line
	if problem == nil || string(problem[1]) == "cnf" {
		b.Failf("a DIMACS graph starts with a line such as \"p edge 128 387\", but this one is %s", textio.Quote(lines.Text))
		return
	}
	nodes, _ := textio.ParseCount(problem[2])
	edges, _ := textio.ParseCount(problem[3])
	b.CheckSize(nodes, edges)
	for lines.NextWords(&words, "c") {
		ends, direction := words[1:], builder.TwoWay
		switch kind := string(words[0]); {
		case kind == "a":
			direction = builder.OneWay
		case kind == "e":
		case kind == "n" || kind == "v":
			readDIMACSNode(b, words, nodes)
			continue
		case kind == "d" || kind == "x": // parameters
			continue
		case textio.IsWhole(kind):
			ends = words
		default:
			b.Failf("expected an edge such as \"e 1 2\", but the line is %s", textio.Quote(lines.Text))
		}
		if len(ends) < 2 {
			b.Failf("an edge needs two nodes, but the line is %s", textio.Quote(lines.Text))
			return
		}
		b.Link(b.Numbered(ends[0], nodes), b.Numbered(ends[1], nodes))
		b.SetDirection(direction)
		for i, value := range ends[2:] {
			b.SetLink(b.LinkColumn(dimacsValueName(i, len(ends)-2)), string(value))
		}
	}
	// Published instances count edges or arcs, as each author saw fit.
	switch listed := int64(b.Listed); {
	case edges == listed:
	case 2*edges == listed || edges == 2*listed:
		b.Warnf("the header says %d edges, but the file lists %d; one of them may count each edge at both ends, or the file is cut short", edges, listed)
	default:
		b.FailAt(problemLine, "the header says %d edges, but the file lists %d; it is cut short, or the header needs correcting", edges, listed)
	}
	b.NumberNodes(nodes)
}

// dimacsValueName names value i of the count that follow an edge. A minimum-cost flow problem has three.
func dimacsValueName(i, count int) string {
	switch {
	case count == 3:
		return []string{"lower", "capacity", "cost"}[i]
	case i == 0:
		return "weight"
	}
	return "weight" + strconv.Itoa(i+1)
}

// readDIMACSNode reads "n node weight" and "v node x y", and passes over any other such line.
func readDIMACSNode(b *builder.Builder, words [][]byte, nodes int64) {
	if len(words) < 3 {
		return
	}
	v, ok := textio.ParseCount(words[1])
	if !ok || v < 1 || v > nodes {
		return
	}
	var c builder.Coordinates
	if words[0][0] == 'n' {
		b.SetNode(builder.Handle(v), b.NodeColumn("weight"), string(words[2]))
	} else if len(words) == 4 && c.Set(names.X, string(words[2])) && c.Set(names.Y, string(words[3])) {
		b.Locate(builder.Handle(v), &c)
	}
}
