package document

import (
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/names"
)

// A kind is a way in which a list holds a graph.
type kind int

const (
	unknown           kind = iota
	edgeList               // [{"source": "a", "target": "b"}] or [["a", "b"]]
	edgeColumns            // {"source": ["a"], "target": ["b"]}
	neighbourRecords       // [{"id": "a", "neighbours": ["b"]}]
	neighbourMap           // {"a": ["b"]} or {"a": {"b": 0.5}}
	neighboursByIndex      // [[1, 2], [0], [0]]
	matrix                 // [[0, 1, 1], [1, 0, 0], [1, 0, 0]]
	nodeList               // [{"id": "a", "role": "router"}]
	pointList              // [{"id": "a", "x": 0, "y": 0}], {"a": [0.5, 0]} or GeoJSON's features
	sentTopology           // a neighbourMap in the body of a message
	positionPackets        // [{"from": 7, "to": 9, "payload": {"latitude_i": 0, "longitude_i": 0}}]
	kinds                  // their count
)

func (d *document) classify(p part) (kind, rank) {
	if d.reportsPositions(p.list) {
		return positionPackets, onlyNodes
	}
	k, r := d.classifyByContent(p)
	switch {
	case isLinksKey(p.key()) && k != unknown && r != onlyNodes:
		return k, usualLinks
	case isLinksKey(p.key()) && p.list.IsArray():
		return edgeList, namedAsLinks
	case k == unknown && isNodesKey(p.key()):
		return nodeList, onlyNodes
	case r == couldBeLinks && (names.IsNeighbours(p.key()) || k == matrix && strings.Contains(strings.ToLower(p.key()), "matrix")):
		return k, clearlyLinks
	}
	return k, r
}

func (d *document) classifyByContent(p part) (kind, rank) {
	if p.list.IsObject() && d.holdsGraph(fieldsOf(p.list)) || d.isEmpty(p.list) || !isLinksKey(p.key()) && d.wrapsEdges(p.list) {
		return unknown, 0
	}
	if p.list.IsArray() && p.list.Get("0").IsArray() {
		return d.classifyRows(p)
	}
	if p.list.IsObject() {
		switch k, r := d.classifyMap(p); {
		case r != clearlyLinks && k != pointList && d.hasEdgeColumns(p.list):
			return edgeColumns, clearlyLinks
		case k != unknown || !d.every(p.list, gjson.Result.IsObject):
			return k, r
		}
	}
	return d.classifyRecords(p)
}

// holdsGraph reports whether an object has a list under one of the usual keys, and so is no node or edge itself.
func (d *document) holdsGraph(r record) bool {
	return slices.ContainsFunc(r, func(f field) bool {
		switch {
		case f.value.Type != gjson.JSON:
			return false
		case isLinksKey(f.key) && f.value.IsArray(): // a node may list its own links, by their far ends
			return d.startsWithEdge(f.value) || d.isEmpty(f.value) && r.idIndex() < 0
		}
		return isNodesKey(f.key)
	})
}

func (d *document) hasEdgeColumns(object gjson.Result) bool {
	columns := fieldsOf(object)
	u, v, ok := d.endsOf(columns)
	if !ok {
		return false
	}
	from, to := columns[u].value, columns[v].value
	isColumn := from.IsArray() || from.Get("0").Exists() // pandas numbers the rows
	return isColumn && d.count(from) > 0 && d.count(from) == d.count(to) && d.every(from, isScalar)
}

// classifyRecords goes by the first record that shows what the list is. A packet that reports
// neighbours has a sender and a recipient too, so in a list with such packets the neighbours count.
func (d *document) classifyRecords(p part) (kind, rank) {
	mayHaveNeighbours := !isLinksKey(p.key()) && len(d.b.Options.Columns) == 0 && strings.Contains(p.list.Raw, "eighbo")
	// An object may be a wrapper whose members are unlike each other, so there one record shows nothing.
	mayBeWrapper := p.list.IsObject() && !isLinksKey(p.key()) && !isNodesKey(p.key())
	var counts [kinds]int
	for _, item := range d.items(p.list) {
		r := recordOf(item)
		if d.holdsGraph(r) {
			return unknown, 0
		}
		k := d.kindOfRecord(r, !isNodesKey(p.key()), mayHaveNeighbours)
		counts[k]++
		if k == neighbourRecords && (!mayBeWrapper || counts[k] > 1) || k == edgeList && !mayBeWrapper && !mayHaveNeighbours {
			return k, clearlyLinks
		}
	}
	if edges := counts[edgeList]; edges > 0 && (!mayBeWrapper || edges > 1 && edges == d.count(p.list)) {
		return edgeList, clearlyLinks
	}
	if d.neighboursKey == "" && d.b.Options.Radius == 0 && d.b.Options.IsNode == nil && p.siblings.index(linksKeys...) < 0 {
		d.neighboursKey = d.keyThatListsIDs(p.list)
		if d.neighboursKey != "" {
			return neighbourRecords, couldBeLinks
		}
	}
	switch points := counts[pointList]; {
	case points > 1, points == 1 && (!mayBeWrapper || d.count(p.list) == 1):
		return pointList, onlyNodes
	case d.b.Options.IsNode != nil && counts[nodeList]+points > 0:
		return nodeList, onlyNodes
	}
	return unknown, 0
}

// kindOfRecord returns the kind of list that a record would belong to.
func (d *document) kindOfRecord(r record, mayBeEdge, prefersNeighbours bool) kind {
	_, _, isEdge := d.endsOf(r)
	isEdge = isEdge && mayBeEdge
	if !isEdge || prefersNeighbours {
		if _, ok := d.findNeighbours(r); ok {
			return neighbourRecords
		}
	}
	switch {
	case isEdge:
		return edgeList
	case r.get("geometry").Exists() || d.coordinatesOf(r).Complete():
		return pointList
	case slices.ContainsFunc(r, func(f field) bool { return f.value.Type != gjson.JSON }):
		return nodeList
	}
	return unknown
}

// classifyMap looks for an object whose keys are nodes, and whose values list others of them or give positions.
func (d *document) classifyMap(p part) (kind, rank) {
	if !d.every(p.list, func(item gjson.Result) bool { return item.Type == gjson.JSON || item.Type == gjson.Null }) {
		return unknown, 0
	}
	if d.arePoints(p.list) {
		return pointList, onlyNodes
	}
	keys := map[string]bool{}
	for key := range d.items(p.list) {
		keys[key] = true
	}
	areListsOfIDs := true
	entries, known := 0, 0
	for key, list := range d.items(p.list) {
		areListsOfIDs = areListsOfIDs && !list.IsObject() && d.every(list, isScalar)
		for entryKey, entry := range d.items(list) {
			entries++
			if id, _ := neighbourOf(entryKey, entry); id != key && keys[id] {
				known++
			}
		}
	}
	switch {
	case areListsOfIDs && known > 0:
		return neighbourMap, clearlyLinks
	case areListsOfIDs && (len(p.path) == 0 || isLinksKey(p.key()) || names.IsNeighbours(p.key())):
		return neighbourMap, couldBeLinks
	// The fields of records and wrappers may be named like their keys by chance, so those take more.
	case known > 0 && 4*known >= entries:
		return neighbourMap, clearlyLinks
	}
	return unknown, 0
}

// wrapsEdges reports whether there are edges under a usual key at any depth in a value. They count before anything round them.
func (d *document) wrapsEdges(value gjson.Result) bool {
	if !slices.ContainsFunc(linksKeys, func(key string) bool { return strings.Contains(value.Raw, key[1:]+`":`) }) { // with or without a capital
		return false
	}
	for key, item := range d.items(value) {
		if isLinksKey(key) && d.startsWithEdge(item) || d.wrapsEdges(item) {
			return true
		}
	}
	return false
}

func (d *document) startsWithEdge(list gjson.Result) bool {
	first := list.Get("0")
	_, _, isEdge := d.endsOf(recordOf(first))
	return list.IsArray() && (isEdge || first.IsArray())
}

// arePoints reports whether each entry is two or three coordinates, perhaps after a name.
// Whole numbers could as well be nodes, so they need a radius to count.
func (d *document) arePoints(list gjson.Result) bool {
	hasFraction := false
	arePoints := d.every(list, func(item gjson.Result) bool {
		_, numbers := splitPoint(item)
		hasFraction = hasFraction || len(numbers) >= 2 && (isFraction(numbers[0]) || isFraction(numbers[1]))
		return (len(numbers) == 2 || len(numbers) == 3) && !slices.ContainsFunc(numbers, func(x gjson.Result) bool { return !isNumber(x) })
	})
	return arePoints && (hasFraction || d.b.Options.Radius > 0)
}

// classifyRows tells apart the things that an array of arrays can be.
func (d *document) classifyRows(p part) (kind, rank) {
	if !d.every(p.list, gjson.Result.IsArray) {
		return unknown, 0
	}
	if _, _, named := d.endsOf(headedRow(p.siblings.get("columns"), p.list.Get("0"))); named {
		return edgeList, clearlyLinks
	}
	n := d.count(p.list)
	arePairs := d.every(p.list, func(row gjson.Result) bool { return d.count(row) == 2 || d.count(row) == 3 })
	areIndices := func(row gjson.Result) bool {
		return d.every(row, func(x gjson.Result) bool { return isNumber(x) && !isFraction(x) && x.Num >= 0 && x.Num < float64(n) })
	}
	switch {
	case arePairs && isLinksKey(p.key()):
		return edgeList, usualLinks
	case d.isMatrix(p.list, n):
		return matrix, couldBeLinks
	case names.IsNeighbours(p.key()) && (n == d.count(p.nodes()) || d.every(p.list, areIndices)):
		return neighboursByIndex, clearlyLinks
	case d.arePoints(p.list):
		return pointList, onlyNodes
	case arePairs:
		return edgeList, couldBeLinks
	case d.every(p.list, areIndices):
		return neighboursByIndex, couldBeLinks
	}
	return unknown, 0
}

// isMatrix wants n rows of n numbers. Three rows of three could be weighted edges, unless the diagonal is 0.
func (d *document) isMatrix(rows gjson.Result, n int) bool {
	i := 0
	return n >= 3 && d.every(rows, func(row gjson.Result) bool {
		i++
		return d.count(row) == n && d.every(row, isNumber) && (n > 3 || row.Array()[i-1].Num == 0)
	})
}
