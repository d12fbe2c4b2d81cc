package tables

import (
	"bytes"
	"regexp"
	"slices"

	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/builder"
	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/textio"
)

// markedList matches a node, a mark and a list: "a: b, c", "Node 1: 2 3", "a -> b, c", "a = [b c]" or "a [b, c]".
// It does not match an IPv6 address, which has more colons.
var markedList = regexp.MustCompile(`^(?:(?i:node|vertex) )?([^\s:]+)\s*(:\s|:$|\s(?:->|=>|→|=)|\s\[)(.*)$`)

// hasMarkedLists reports whether every row of the head is a node, a mark and a list. A mark other
// than a colon may also stand in an edge, as in "a -> b 5", so the lists must then be of nodes that each have one row.
func hasMarkedLists(src *textio.Source) bool {
	if _, ownOutput := WrittenSeparator(src.Head); ownOutput {
		return false
	}
	heads, onlyColons := map[string]bool{}, true
	var lists [][]string
	for line := range bytes.Lines(src.Head) {
		line = textio.Trim(line)
		if len(line) == 0 || line[0] == '#' || line[0] == '%' {
			continue
		}
		match := markedList.FindSubmatch(line)
		if match == nil {
			return false
		}
		heads[string(match[1])] = true
		onlyColons = onlyColons && match[2][0] == ':'
		lists = append(lists, splitList(string(match[3]), markedSeparators))
	}
	later, known := 0, 0 // of the entries after the first of each list
	for _, list := range lists {
		for _, id := range list[min(1, len(list)):] {
			later++
			known += oneIf(heads[id] || !src.Complete && textio.IsWhole(id))
		}
	}
	uneven := slices.ContainsFunc(lists, func(list []string) bool { return len(list) != len(lists[0]) })
	return len(lists) > 0 && (onlyColons || len(heads) == len(lists) && 2*known >= later && known > 0 && (uneven || len(lists[0]) > 2))
}

const markedSeparators = ", \t"

func readMarkedLists(src *textio.Source, b *builder.Builder) {
	b.Format, b.ListsBothEnds, b.Inferred = "adjlist", true, true
	defer checkIDs(b)
	lines := textio.NewLineReader(src, &b.Log)
	var words [][]byte
	for lines.NextWords(&words, "#%") {
		match := markedList.FindSubmatch(textio.Trim(lines.Text))
		if match == nil {
			b.Failf("the other rows read \"node: neighbours\", but this one is %s", textio.Quote(lines.Text))
			return
		}
		b.LooksDirected = b.LooksDirected || directionOf(string(bytes.TrimSpace(match[2]))) == builder.OneWay
		node := b.Node(match[1])
		for _, id := range splitList(string(match[3]), markedSeparators) {
			b.Link(node, b.Node([]byte(id)))
		}
	}
}
