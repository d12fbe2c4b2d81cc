package document

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/tidwall/gjson"

	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/builder"
	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/names"
	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/textio"
)

// A node is an entry of a list of nodes.
type node struct {
	line int
	id   string
	// Its fields are those of item, which takes far less memory, unless they are given.
	item   gjson.Result
	fields record
}

func (n node) record() record {
	if n.fields != nil {
		return n.fields
	}
	return recordOf(n.item)
}

// nodesOf lists the nodes in an array, or in an object whose keys are their ids.
func (d *document) nodesOf(list gjson.Result) []node {
	var nodes []node
	for key, item := range d.items(list) {
		d.moveTo(item)
		nodes = append(nodes, node{line: d.b.Line, id: cmp.Or(key, idOf(item)), item: item})
		d.b.CheckSize(int64(len(nodes)), int64(d.b.Listed))
	}
	return nodes
}

// matchIDs names the nodes by another of their keys, if none is known by its id and that key does better.
func (d *document) matchIDs(nodes []node, isKnown func(id string) bool) {
	if len(nodes) == 0 || slices.ContainsFunc(nodes, func(n node) bool { return isKnown(n.id) }) {
		return
	}
	matches := map[string]map[string]bool{}
	best := ""
	for _, n := range nodes {
		for _, f := range n.record() {
			if id := idOf(f.value); isScalar(f.value) && isKnown(id) {
				if matches[f.key] == nil {
					matches[f.key] = map[string]bool{}
				}
				matches[f.key][id] = true
			}
			if len(matches[f.key]) > len(matches[best]) {
				best = f.key
			}
		}
	}
	if 2*len(matches[best]) <= len(nodes) {
		return
	}
	d.b.Note("nodes known by their " + textio.List([]string{best}, 1))
	for i, n := range nodes {
		nodes[i].id = cmp.Or(idOf(n.record().get(best)), n.id)
	}
}

func (d *document) declare(n node) builder.Handle {
	d.b.Line = n.line
	if n.id == "" {
		d.b.Failf(`the node has no "id"`)
	}
	return d.b.Declare([]byte(n.id))
}

// describe gives a node its position and its attributes.
func (d *document) describe(h builder.Handle, n node) {
	r := n.record()
	d.b.Locate(h, d.coordinatesOf(r))
	if i := r.idIndex(); i >= 0 && r[i].key != "name" && r[i].key != "label" && idOf(r[i].value) == n.id {
		r = r.without(i)
	}
	r.flatten("", func(name string, value gjson.Result) {
		if !value.IsArray() && name != "geometry.type" {
			d.b.SetNode(h, d.b.NodeColumn(name), textOf(value))
		}
	})
}

// readNodesAlone reads positions to be joined by a radius, or attributes for the nodes of another file.
func (d *document) readNodesAlone(p part) {
	b := d.b
	if b.Options.Radius == 0 && b.Options.IsNode == nil {
		b.Failf("this looks like node positions, not edges; join the nodes with Options.Radius")
	}
	if p.siblings.get("type").Str == "MultiPoint" {
		d.planeAxes = []names.Axis{names.Longitude, names.Latitude}
	}
	nodes := d.nodesOf(p.list)
	for i, n := range nodes {
		if name, numbers := splitPoint(n.item); p.kind == pointList && len(numbers) >= 2 {
			nodes[i].fields = pointRecord(numbers, "x", "y", "z")
			if p.list.IsArray() {
				nodes[i].id = name
			}
		}
	}
	if b.Options.IsNode != nil {
		d.matchIDs(nodes, b.Options.IsNode)
	} else if !haveDistinctIDs(nodes) {
		b.Note("nodes numbered from 0")
		for i := range nodes {
			nodes[i].id = strconv.Itoa(i)
		}
	}
	for _, n := range nodes {
		d.describe(d.declare(n), n)
	}
}

func haveDistinctIDs(nodes []node) bool {
	seen := map[string]bool{"": true}
	for _, n := range nodes {
		if seen[n.id] {
			return false
		}
		seen[n.id] = true
	}
	return true
}
