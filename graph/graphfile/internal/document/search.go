package document

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/builder"
	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/textio"
)

// A part is a list in the document that could be the graph.
type part struct {
	kind      kind
	rank      rank
	list      gjson.Result
	path      []string // the keys and indices that lead to it
	siblings  record   // the fields of the object that holds it, as far as they have describingKeys
	direction builder.Direction
}

// A rank says how likely a part is to be the graph.
type rank int

const (
	onlyNodes    rank = iota
	couldBeLinks      // bare pairs or lists, under a key that does not say what they are
	namedAsLinks      // under a usual key, but empty or broken
	clearlyLinks      // its own keys or ids show what it is
	usualLinks        // edges under a usual key
)

func (p part) key() string {
	if len(p.path) == 0 {
		return ""
	}
	return p.path[len(p.path)-1]
}

func (p part) name() string { return strings.Join(p.path, ".") }

// nodes returns the list of nodes that stands beside the part, if there is one.
func (p part) nodes() gjson.Result {
	if isNodesKey(p.key()) {
		return gjson.Result{}
	}
	return p.siblings.get(nodesKeys...)
}

var (
	linksKeys = []string{"links", "edges", "channels"}
	nodesKeys = []string{"nodes", "vertices"}
	// describingKeys say something of a list beside them.
	describingKeys = slices.Concat(linksKeys, nodesKeys, []string{"columns", "type", "directed", "options"})
)

func isLinksKey(key string) bool { return slices.Contains(linksKeys, strings.ToLower(key)) }

func isNodesKey(key string) bool { return slices.Contains(nodesKeys, strings.ToLower(key)) }

// search returns the parts of the document.
func (d *document) search() []part {
	values := gjson.Parse(d.text)
	var parts []part
	if d.count(values) == 1 {
		for _, root := range d.items(values) {
			parts = d.searchIn(part{list: root}, nil)
		}
	}
	if len(parts) == 0 { // JSON Lines, perhaps just one
		parts = d.searchIn(part{list: values}, nil)
	}
	return parts
}

// The search goes no deeper, and finds no more.
const maxPathLength, maxParts = 16, 1000

// searchIn appends p if its list is of some kind, and otherwise the parts inside it.
func (d *document) searchIn(p part, parts []part) []part {
	if p.list.Type != gjson.JSON || len(p.path) > maxPathLength || len(parts) >= maxParts {
		return parts
	}
	if topologies := d.topologiesIn(p); len(topologies) > 0 {
		return append(parts, topologies...)
	}
	p.kind, p.rank = d.classify(p)
	if p.kind != unknown {
		return append(parts, p)
	}
	inner := part{siblings: slices.DeleteFunc(fieldsOf(p.list), func(f field) bool {
		return !slices.Contains(describingKeys, strings.ToLower(f.key))
	})}
	inner.direction = cmp.Or(directionOf(inner.siblings), p.direction)
	index := 0
	for key, item := range d.items(p.list) {
		if p.list.IsArray() {
			key = strconv.Itoa(index)
		}
		index++
		if p.list.IsObject() || item.IsObject() {
			inner.list, inner.path = item, append(slices.Clone(p.path), key)
			parts = d.searchIn(inner, parts)
		}
	}
	return parts
}

// directionOf returns what the object round a graph says of its edges.
func directionOf(graph record) builder.Direction {
	if graph.get("type").Str == "NetworkGraph" { // NetJSON lists a link once, or once each way with its own cost
		return builder.TwoWay
	}
	return cmp.Or(
		builder.DirectionOf(textOf(graph.get("directed"))),
		builder.DirectionOf(graph.get("options").Get("type").Str),
	)
}

// choose returns the part to read: of the highest rank, the one nearest the top.
func (d *document) choose(parts []part) (part, bool) {
	b := d.b
	b.Line = 0
	if member := b.Options.Member; member != "" {
		all := listParts(parts)
		parts = slices.DeleteFunc(parts, func(p part) bool { return p.key() != member && !strings.HasPrefix(p.name()+".", member+".") })
		if len(parts) == 0 {
			b.Failf("Options.Member %s: no graph is under that key; choose from %s", textio.Quote(member), cmp.Or(all, "none"))
		}
	}
	parts = d.eligible(parts)
	if len(parts) == 0 {
		b.Failf(`the %s has no list of edges, neighbours or positions; write it as {"links": [{"source": ..., "target": ...}]}, or name the keys of the two ends as Options.Columns`,
			strings.ToUpper(b.Format))
		return part{}, false
	}
	compare := func(p, q part) int { return cmp.Or(int(q.rank-p.rank), len(p.path)-len(q.path)) }
	slices.SortStableFunc(parts, compare)
	best := parts[0]
	ties := slices.DeleteFunc(slices.Clone(parts), func(p part) bool { return compare(p, best) != 0 })
	if len(ties) > 1 && best.rank != namedAsLinks {
		b.Failf("the document holds several graphs, under %s; choose one as Options.Member", listParts(ties))
	}
	others := slices.DeleteFunc(parts[1:], func(p part) bool {
		return p.rank < clearlyLinks || len(p.path) > len(best.path) || isNodesKey(p.key())
	})
	if len(others) > 0 {
		b.Warnf("the links were read from %s, but there are more under %s; to read those, give Options.Member", listParts(ties), listParts(others))
	}
	if len(best.path) > 0 && best.rank == couldBeLinks && best.kind != neighbourRecords {
		b.Warnf("%s was read as the links, though nothing says that it is; if it is not, export the graph as an edge list", listParts(ties))
	} else if len(best.path) > 0 && best.rank == clearlyLinks {
		b.Note("links read from " + listParts(ties))
	}
	return best, b.Err == nil
}

// eligible keeps the lists of nodes where those are what is asked for.
func (d *document) eligible(parts []part) []part {
	var nodes []part
	hasLinks := false
	for _, p := range parts {
		hasLinks = hasLinks || p.rank > couldBeLinks
		if p.rank == onlyNodes {
			nodes = append(nodes, p)
		}
	}
	opts := d.b.Options
	if opts.IsNode != nil && len(nodes) > 0 || opts.Radius > 0 && len(nodes) > 0 && !hasLinks {
		return nodes
	}
	return slices.DeleteFunc(parts, func(p part) bool { return p.kind == nodeList })
}

func listParts(parts []part) string {
	paths := make([]string, len(parts))
	for i, p := range parts {
		paths[i] = p.name()
	}
	return textio.List(paths, 8)
}
