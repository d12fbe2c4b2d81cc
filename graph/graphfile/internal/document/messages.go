package document

import (
	"slices"
	"strconv"

	"github.com/tidwall/gjson"
)

// This file reads logs of messages. Each has a sender and a recipient, and so looks like an edge, but the network is in what they carry.

// isMaelstromLog reports whether a list starts with a message as Maelstrom writes it: {"src": "c1", "dest": "n1", "body": {...}}.
func isMaelstromLog(list gjson.Result) bool {
	first := list.Get("0")
	return list.IsArray() && first.Get("src").Exists() && first.Get("dest").Exists() && first.Get("body").IsObject()
}

// topologiesIn returns the topologies that the messages of a Maelstrom log carry. Every node is sent the same one, which counts once.
func (d *document) topologiesIn(log part) []part {
	if len(d.b.Options.Columns) > 0 || !isMaelstromLog(log.list) {
		return nil
	}
	var topologies []part
	seen := map[string]bool{}
	index := 0
	for _, message := range d.items(log.list) {
		if topology := message.Get("body.topology"); topology.IsObject() && len(topologies) < maxParts {
			sorted := topology.Get(`@pretty:{"sortKeys":true}`).Raw
			if !seen[sorted] {
				seen[sorted] = true
				path := slices.Concat(log.path, []string{strconv.Itoa(index), "body", "topology"})
				topologies = append(topologies, part{kind: sentTopology, rank: clearlyLinks, list: topology, path: path})
			}
		}
		index++
	}
	return topologies
}

// warnIfMessages tells the user that the edges of a Maelstrom log are only who wrote to whom.
func (d *document) warnIfMessages(edges gjson.Result) {
	if len(d.b.Options.Columns) == 0 && isMaelstromLog(edges) {
		d.b.Warnf("these are messages, and none has a topology in its body, so each was read as an edge from src to dest, those of clients too; " +
			"if that is meant, give Options.Columns src,dest")
	}
}

// reportedPosition returns the position in a Meshtastic packet, as the MQTT gateway or the Python client writes it.
func (d *document) reportedPosition(packet gjson.Result) (record, bool) {
	r := fieldsOf(packet)
	position := fieldsOf(r.get("payload"))
	if decoded := r.get("decoded"); decoded.Exists() {
		position = fieldsOf(decoded.Get("position"))
	}
	isWaypoint := r.get("type").Str == "waypoint" // a place on the map, not the sender's own
	return position, isScalar(r.get("from")) && !isWaypoint && d.coordinatesOf(position).Complete()
}

// reportsPositions reports whether positions are asked for, and a list has packets that give them.
func (d *document) reportsPositions(list gjson.Result) bool {
	isWanted := d.b.Options.Radius > 0 || d.b.Options.IsNode != nil
	return isWanted && list.IsArray() && !d.every(list, func(packet gjson.Result) bool {
		_, ok := d.reportedPosition(packet)
		return !ok
	})
}

// readReportedPositions puts each sender at the last position that it reports. One that reports none is a node with no position.
func (d *document) readReportedPositions(packets gjson.Result) {
	var senders []node
	indexOf := map[string]int{}
	for _, packet := range d.items(packets) {
		d.moveTo(packet)
		id := idOf(packet.Get("from"))
		if id == "" {
			continue
		}
		if _, known := indexOf[id]; !known {
			indexOf[id] = len(senders)
			senders = append(senders, node{line: d.b.Line, id: id})
			d.b.CheckSize(int64(len(senders)), 0)
		}
		if position, ok := d.reportedPosition(packet); ok {
			senders[indexOf[id]].fields = position
		}
	}
	d.b.Note("each sender is at the last position that it reports")
	for _, n := range senders {
		d.describe(d.declare(n), n)
	}
}
