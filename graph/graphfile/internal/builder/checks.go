package builder

import (
	"bytes"
	"math"
	"slices"
	"strconv"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/textio"
)

// NoCount stands for a count that a header does not give.
const NoCount = -1

// Expect warns if the graph turns out not to have these counts. Edges may be counted as listed, or once merged.
func (b *Builder) Expect(nodes, edges int64) {
	b.Checks = append(b.Checks, func(g *graph.Graph) {
		if nodes != NoCount && nodes != int64(g.Nodes()) {
			b.Warnf("the header says %d nodes, but the file has %d; it may be cut short, or leave out nodes that have no edge", nodes, g.Nodes())
		}
		if edges != NoCount && edges != int64(b.Listed) && edges != int64(g.Edges()) {
			b.Warnf("the header says %d edges, but the file lists %d; it may be cut short or edited", edges, b.Listed)
		}
	})
}

// checkDeclared compares a file's list of nodes with the nodes that its edges name.
func (b *Builder) checkDeclared(numbers *numbering) {
	if len(b.declared) == 0 {
		return
	}
	seen := make([]bool, b.IDs.Count)
	var repeated, missing []Handle
	for _, h := range b.declared {
		if v := numbers.node(h); seen[v] {
			repeated = append(repeated, h)
		} else {
			seen[v] = true
		}
	}
	for v, h := range numbers.handles {
		if !seen[v] {
			missing = append(missing, h)
		}
	}
	if len(repeated) > 0 {
		b.Warnf("the list of nodes repeats an id %s, first %s; nodes that share an id were merged", textio.Times(len(repeated)), b.IDs.quote(repeated[0]))
	}
	if len(missing) > 0 {
		b.Warnf("added %s that edges name but the list of nodes lacks, first %s", textio.Plural(len(missing), "node"), b.IDs.quote(missing[0]))
	}
}

// checkLookalikes warns of ids that differ as text but may have been meant as one.
func (b *Builder) checkLookalikes() {
	folded := newIDTable()
	originals := map[Handle]Handle{}
	var scratch []byte
	for i := range uint32(b.IDs.Texts()) {
		id := b.IDs.TextAt(i)
		scratch = appendFolded(scratch[:0], id)
		if bytes.Equal(scratch, id) || len(scratch) > MaxIDBytes {
			continue
		}
		var other []byte
		switch {
		case b.IDs.Has(scratch):
			other = scratch
		case folded.Has(scratch):
			other = b.IDs.TextAt(originals[folded.add(scratch)])
		default:
			originals[folded.add(scratch)] = i
			continue
		}
		b.Warnf("%+q and %+q are different nodes, because ids are compared as text; if they are one, spell them alike", textio.Shorten(id), textio.Shorten(other))
		return
	}
}

// appendFolded appends id without what people overlook: case, the form of an accent,
// spaces round it, punctuation after it, and the way that a whole number is written.
func appendFolded(to, id []byte) []byte {
	id = bytes.TrimRight(textio.Trim(id), ".,;")
	if slices.ContainsFunc(id, func(c byte) bool { return c >= utf8.RuneSelf }) {
		id = bytes.ToLower(norm.NFKC.Bytes(id))
	}
	if len(id) > 0 && len(id) < 32 && id[0] <= '9' && bytes.Count(id, []byte(".")) < 2 {
		if x, ok := textio.ParseFinite(string(id)); ok && x == math.Trunc(x) && math.Abs(x) < 1e15 {
			return strconv.AppendInt(to, int64(x), 10)
		}
	}
	for _, c := range id {
		if c >= 'A' && c <= 'Z' {
			c += 'a' - 'A'
		}
		to = append(to, c)
	}
	return to
}
