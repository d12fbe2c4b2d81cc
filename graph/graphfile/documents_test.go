package graphfile

import (
	"fmt"
	"strings"
	"testing"
)

const (
	maelstromInit     = `{"id": 0, "src": "c0", "dest": "n1", "body": {"type": "init", "node_id": "n1", "node_ids": ["n1", "n2", "n3"]}}` + "\n"
	maelstromTopology = `{"src": "c1", "dest": "n1", "body": {"type": "topology", "topology": {"n1": ["n2"], "n2": ["n1", "n3"], "n3": ["n2"]}}}` + "\n"
	maelstromPair     = `{"src": "c1", "dest": "n1", "body": {"type": "topology", "topology": {"n1": ["n2"], "n2": ["n1"]}}}` + "\n"
)

var documentSamples = []sample{
	// JSON Lines, and what Python prints.
	{text: "{\"src\": 1, \"dst\": 2}\n\n{\"src\": 2, \"dst\": 3}\n", graph: "1~2|2~3"},
	{text: `{"src": 1, "dst": 2}`, graph: "1~2"},
	{text: "[1, 2]\n[2, 3]\n", graph: "1~2|2~3"},
	{text: "(1, 2)\n(2, 3)\n", graph: "1~2|2~3"},
	{text: `EdgeDataView([('a', "b's", {'up': True}), ('a', 'c\xe9', {}),])`, opts: all, graph: "a~b's up=1|a~cé"},
	{text: "edges = [\n  (1, 2),\n  (2, 3),\n]\n", graph: "1~2|2~3"},
	{text: "{1: {2, 3}, 2: [3], 3: (4,), 4: None}", graph: numbers},
	{text: "{\"type\": \"node\", \"id\": \"7\"}\n{\"type\": \"relationship\", \"id\": \"0\", \"start\": {\"id\": \"1\"}, \"end\": {\"id\": \"2\"}}\n", graph: "1~2|7", warns: "list of nodes lacks"},

	// Edges under any key, and in any arrangement.
	{text: `{"version": 2, "mesh": {"state": {"wires": [{"nodeA": "a", "nodeB": "b"}]}}}`, graph: "a~b", says: "links read from mesh.state.wires"},
	{text: `{"links": [{"rel": "self"}], "bbox": [[0, 0], [9, 9]], "data": {"edges": [[1, 2]]}}`, graph: "1~2"},
	{text: `{"status": {"data": "ok"}, "data": {"graph": {"links": [[1, 2]]}}}`, graph: "1~2"},
	{text: `{"result": {"graph": {"nodes": [{"id": 1}, {"id": 2}], "links": [{"source": 1, "target": 2}]}}}`, graph: "1~2"},
	{text: `[{"name": "lab", "net": {"links": [{"source": 1, "target": 2}]}}]`, graph: "1~2"},
	{text: `[{"name": "lab", "connections": [{"from": 1, "to": 2}]}]`, graph: "1~2"},
	{text: `{"period": {"from": 2020, "to": 2021}, "data": {"connections": [{"from": 1, "to": 2}]}}`, graph: "1~2"},
	{text: `{"centre": {"lat": 48, "lon": 11}, "lab": {"neighbors": {"a": ["b"], "b": ["c"]}}}`, graph: "a~b|b~c"},
	{text: `{"graphs": [{"peers": [7], "pos": [1, 2], "view": {"main": {"edges": [[1, 2]]}}}]}`, graph: "1~2"},
	{text: `{"nodes": [{"name": "a", "properties": {"id": 7}}, {"name": "b"}], "links": [["a", "b"]]}`, graph: "a~b"},
	{text: `{"edges": {"e1": {"source": "a", "target": "b"}}}`, graph: "a~b"},
	{text: `{"source": ["a", "b"], "target": ["b", "c"], "p": [1, 2]}`, opts: all, graph: "a~b p=1|b~c p=2"},
	{text: `{"source": {"0": "a", "1": "b"}, "target": {"0": "b", "1": "c"}}`, graph: "a~b|b~c"},
	{text: `{"columns": ["p", "source", "target"], "index": [0], "data": [[5, "a", "b"]]}`, opts: all, graph: "a~b p=5"},
	{text: `{"nodes": [{"id": 10, "host": "a"}, {"id": 11, "host": "b"}, {"id": 12, "host": "c"}], "links": [{"source": "a", "target": "b"}]}`, graph: "a~b|c", says: "known by their host"},
	{text: `{"links": [{"localIP": "a", "remoteIP": "b"}], "topology": [{"lastHopIP": "b", "destinationIP": "c"}]}`, graph: "a~b", warns: "there are more under topology"},
	{text: `{"links": [{"localIP": "a", "remoteIP": "b"}], "topology": [{"lastHopIP": "b", "destinationIP": "c"}]}`, opts: Options{Member: "topology"}, graph: "b~c"},
	{text: `{"graphs": [{"edges": [[1, 2]]}, {"edges": [[2, 3]]}]}`, opts: Options{Member: "graphs.1"}, graph: "2~3"},
	{text: `{"pairs": [[1, 2], [2, 3]]}`, graph: "1~2|2~3", warns: "nothing says that it is"},
	{text: `{"links": [[1, 2]]}`, opts: Options{Member: "edges"}, fails: "choose from links"},
	{text: `{"links": [{"source": {"colour": 1}, "target": 2}]}`, fails: "an object with no id"},
	{text: `{"edge_index": [[0, 1, 2, 3], [1, 2, 3, 0]]}`, fails: "no list of edges"},
	{text: "[1 2]", opts: Options{Format: "json"}, fails: "the JSON is broken"},

	// Neighbours.
	{text: `{"a": {"b": {"weight": 2}}, "b": {"a": {"weight": 2}, "c": 3}}`, opts: all, graph: "a~b weight=2|b~c weight=3"},
	{text: `{"a": [["b", 0.5]], "b": [{"to": "c", "id": 9}]}`, opts: all, graph: "a~b weight=0.5|b~c id=9"},
	{text: `{"name": "lab", "topology": {"a": ["b", "c"], "b": ["c"], "c": ["d"]}}`, graph: letters},
	{text: `{"a": {"peers": ["b", "c"], "role": "hub"}, "b": {"peers": ["c"]}, "c": {"peers": ["d"]}, "e": {}}`, opts: all, graph: letters + "|a role='hub'|e"},
	{text: `{"nodes": [{"id": 1, "name": "a", "links": ["b", "c"]}, {"id": 2, "name": "b", "links": ["c"]}, {"id": 3, "name": "c", "links": ["d"]}]}`, graph: letters},
	{text: `[[1, 2], [0, 2], [0, 1, 3], [2]]`, graph: "0~1|0~2|1~2|2~3"},
	{text: `{"nodes": ["a", "b", "c"], "adjacency": [[1, 2], [0], [0]]}`, graph: "a~b|a~c"},
	{text: `{"nodes": ["a", "b", "c"], "matrix": [[0, 1, 0], [1, 0, 2], [0, 2, 0]]}`, opts: all, graph: "a~b weight=1|b~c weight=2"},
	{text: `[{"host": "a", "tags": ["x"], "dials": ["b", "c"]}, {"host": "b", "dials": ["c"]}, {"host": "c", "dials": ["d"]}]`, graph: letters, says: "neighbours read from dials"},
	{text: `{"hub": ["a", "b"]}`, graph: "a~hub|b~hub", warns: "none lists another key"},
	{text: "{\"a\": [\"b\"],\n\"b\": [null]}", fails: "line 2: this neighbour is null"},

	// Zigbee2MQTT wraps its map in a response.
	{text: `{"data": {"routes": false, "type": "raw", "value": {"nodes": [{"friendlyName": "Lamp", "ieeeAddr": "0x1", "networkAddress": 7, "failed": []}, {"friendlyName": "Hub", "ieeeAddr": "0x2", "networkAddress": 0}],` +
		`"links": [{"source": {"ieeeAddr": "0x1", "networkAddress": 7}, "target": {"ieeeAddr": "0x2", "networkAddress": 0}, "linkquality": 90, "routes": [], "sourceIeeeAddr": "0x1", "targetIeeeAddr": "0x2"}]}}, "status": "ok"}`,
		opts: Options{Directed: true, Keep: &Keep{Link: []string{"linkquality"}}}, graph: "0x1>0x2 linkquality=90"},
	// batadv-vis names a neighbour by any of its interfaces, in both of its JSON formats.
	{text: `{"vis": [{"primary": "a", "neighbors": [{"router": "a", "neighbor": "b2", "metric": "1.5"}], "clients": ["x"]}, {"primary": "b", "secondary": ["b2"], "neighbors": [], "clients": []}]}`,
		opts: keepLink("metric"), graph: "a~b metric=1.5"},
	{text: "{\"primary\": \"a\"}\n{\"router\": \"a\", \"neighbor\": \"b2\", \"label\": \"1.0\"}\n{\"router\": \"a\", \"gateway\": \"x\", \"label\": \"TT\"}\n{\"primary\": \"b\"}\n{\"secondary\": \"b2\", \"of\": \"b\"}\n",
		graph: "a~b", warns: "line 3: skipped 1 record"},
	// A Meshtastic log has packets of many kinds, and a radio reports those that it hears.
	{text: "{\"from\": 9, \"to\": 4294967295, \"id\": 1, \"type\": \"text\", \"payload\": {\"text\": \"hi\"}}\n" +
		"{\"from\": 1, \"to\": 4294967295, \"id\": 2, \"payload\": {\"node_id\": 1, \"last_sent_by_id\": 3, \"neighbors_count\": 1, \"neighbors\": [{\"node_id\": 2, \"snr\": 5}]}}\n",
		opts: Options{Directed: true, Keep: &Keep{Link: []string{"snr"}}}, graph: "2>1 snr=5", says: "1 record with no neighbours skipped"},
	// Maelstrom sends every node the topology. Its other messages are no edges.
	{text: maelstromInit + maelstromTopology + `{"src": "c2", "dest": "n2", "body": {"type": "topology", "topology": {"n3": ["n2"], "n2": ["n1", "n3"], "n1": ["n2"]}}}`,
		graph: "n1~n2|n2~n3", says: "links read from 1.body.topology"},
	{text: maelstromTopology, graph: "n1~n2|n2~n3"},
	{text: maelstromTopology + strings.Repeat(maelstromInit, 100), graph: "n1~n2|n2~n3"},
	{text: maelstromTopology + maelstromPair, fails: "several graphs, under 0.body.topology, 1.body.topology"},
	{text: maelstromTopology + maelstromPair, opts: Options{Member: "1"}, graph: "n1~n2"},
	{text: maelstromInit + maelstromInit, graph: "c0~n1", warns: "none has a topology"},
	{text: maelstromInit + maelstromTopology, opts: Options{Columns: "src,dest"}, graph: "c0~n1|c1~n1"},
	// Nebula writes null for a peer whose table it could not read.
	{text: "{\"PeerID\": \"c\", \"NeighborIDs\": null, \"ErrorBits\": \"01\"}\n{\"PeerID\": \"a\", \"NeighborIDs\": [\"b\"], \"ErrorBits\": \"00\"}\n", graph: "a~b|c"},
}

var oneDegree = Options{Radius: 112_000, Keep: &Keep{Link: []string{"distance"}}}

var pointSamples = []sample{
	{text: `[[0, 0], [0, 100], [0, 200], [0, 500]]`, opts: within120, graph: "0~1|1~2|3"},
	{text: `[("a", 0, 0), ("b", 0, 100), ("c", 0, 200), ("d", 0, 500)]`, opts: within120, graph: radios},
	{text: `{'a': (0, 0), 'b': (0, 100), 'c': (0, 200), 'd': array([0, 500])}`, opts: within120, graph: radios},
	{text: `{"sensors": [{"x": 0, "y": 0}, {"x": 0, "y": 100}, {"x": 0, "y": 500}]}`, opts: within120, graph: "0~1|2", says: "numbered from 0"},
	{text: `{"a": {"position": {"latitude": 48, "longitude": 11}}, "b": {"position": {"latitude": "48.0009", "longitude": "11"}}, "c": {"latlng": [48.0018, 11]}, "d": {"lat": 48.005, "lng": 11},` +
		`"e": {"position": {}}, "f": {"lat": 0, "lon": 0}}`, opts: within120, graph: radios, warns: "skipped 2 nodes with no position, or with latitude and longitude 0 for no fix: e, f"},
	{text: `{"type": "FeatureCollection", "features": [{"type": "Feature", "id": "a", "geometry": {"type": "Point", "coordinates": [11, 48, 500]}, "properties": {"type": "hub"}},` +
		`{"type": "Feature", "id": "b", "geometry": {"type": "Point", "coordinates": [11, 48.005]}}, {"type": "Feature", "id": "road", "geometry": {"type": "LineString", "coordinates": [[1, 2], [3, 4]]}}]}`,
		opts: Options{Radius: 120, Keep: keepAll}, graph: "a type='hub'|b", warns: "no fix: road"},
	{text: `{"features": [{"geometry": {"type": "Point", "coordinates": [11, 48]}, "properties": {"id": "a"}}, {"geometry": {"type": "Point", "coordinates": [11, 49]}, "properties": {"id": "b"}},` +
		`{"geometry": {"type": "LineString"}, "properties": {"from": "a", "to": "b"}}]}`, opts: keepLink("distance"), graph: "a~b distance=111195.08"},
	{text: `[[48, 11], [48.0009, 11], [48.005, 11]]`, opts: Options{Radius: 120, Columns: "lat,lon"}, graph: "0~1|2"},
	{text: `{"type": "MultiPoint", "coordinates": [[11, 48], [11, 48.0009], [11, 48.005]]}`, opts: within120, graph: "0~1|2"},
	{text: `[[48.5, 11.25], [48.75, 11.5]]`, fails: "Options.Radius"},
	{text: `[{"id": 1, "lat": 480000000, "lon": 110000000}]`, opts: within120, fails: "which are not degrees"},

	// Meshtastic counts ten-millionths of a degree. A whole degree of latitude is 111,195.08 m.
	{text: `{"a": {"num": 1, "position": {"latitudeI": -480000000, "longitudeI": 110000000}}, "b": {"num": 2, "position": {"latitudeI": -490000000, "longitudeI": 110000000}}}`,
		opts: oneDegree, graph: "a~b distance=111195.08", warns: "every pair"},
	{text: `[{"id": "a", "latitudeI": 480000000, "longitudeI": 110000000}, {"id": "b", "latitude": 49, "longitude": 11}]`, opts: oneDegree, graph: "a~b distance=111195.08", warns: "every pair"},
	{text: "id,latitude_i,longitude_i\na,0,-1795000000\nb,0,1795000000.0\n", opts: oneDegree, graph: "a~b distance=111195.08", warns: "every pair"},
	{text: "id,position.latitudeE7,position.longitudeE7\na,480000000,0\nb,490000000,0\n", opts: oneDegree, graph: "a~b distance=111195.08", warns: "every pair"},
	{text: "id,latitude_i,longitude_i\na,48.5,11\n", opts: oneDegree, fails: "not a whole number of ten-millionths"},
	{text: `graph [ node [ id 1 latitudeI 480000000 longitudeI 0 ] node [ id 2 latitudeI 490000000 longitudeI 0 ] edge [ source 1 target 2 ] ]`,
		opts: keepLink("distance"), graph: "1~2 distance=111195.08"},
	{text: `{"from": 1, "to": 4294967295, "type": "position", "payload": {"latitude_i": 100000000, "longitude_i": 110000000}}
		{"from": 3, "to": 4294967295, "type": "waypoint", "payload": {"latitude_i": 485000000, "longitude_i": 110000000}}
		{"from": 2, "to": 4294967295, "decoded": {"position": {"latitudeI": 490000000, "longitudeI": 110000000}}}
		{"from": 1, "to": 4294967295, "type": "position", "payload": {"latitude_i": 480000000, "longitude_i": 110000000}}`,
		opts: oneDegree, graph: "1~2 distance=111195.08", says: "last position", warns: "skipped 1 node with no position"},
}

var yamlSamples = []sample{
	{text: "# lab\n---\na: [b, c]\nb:\n  - c\nc: [d]\nd:\n", graph: letters, says: "yaml"},
	{text: "a: ['b', 'c']\nb: [\"c\"]\nc: [d]\n", graph: letters},
	{name: "g.yml", text: "New York: [St Paul]\nSt Paul: [007]\n", graph: "007~St Paul|St Paul~New York"},
	{text: "a:\n  b: 0.5\nb:\n  c: 1\n", opts: all, graph: "a~b weight=0.5|b~c weight=1"},
	{text: "- [1, 2]\n- [2, 3]\n", graph: "1~2|2~3"},
	{text: "- from: a\n  to: b\n", graph: "a~b"},
	{text: "nodes: [a, b, c]\nedges: [[a, b]]\n", graph: "a~b|c"},
	{text: "topology:\n  nodes:\n    a: {}\n    b: {}\n  links:\n    - endpoints: [\"a:eth1\", \"b:eth1\"]\n", graph: "a~b", says: "ports"},
	{text: "usual: &u {loss: 1%, up: true}\nlinks:\n  - {source: a, target: b, <<: *u}\n  - {<<: *u, source: b, target: c, loss: 0.5}\n", opts: all, graph: "a~b loss=0.01 up=1|b~c loss=0.5 up=1"},
	{text: "links:\n  - source: a\n    target: b\n  - source: c\n", fails: "line 4: an edge needs"},
	{text: "a:\n  - b\n c: d\n", fails: "the YAML is broken"},
	{text: "a: &a\n  - *a\n", fails: "nesting"},
	{text: "0:\n  x: 1\n  y: 2\n", fails: "Options.Radius"},
}

func TestDocuments(t *testing.T) { checkSamples(t, documentSamples) }
func TestPoints(t *testing.T)    { checkSamples(t, pointSamples) }
func TestYAML(t *testing.T)      { checkSamples(t, yamlSamples) }

func TestYAMLAliasesCannotExpandWithoutLimit(t *testing.T) {
	text := "k0: &k0\n  - x\n"
	for i := range 40 {
		text += fmt.Sprintf("k%d: &k%[1]d [*k%d, *k%[2]d]\n", i+1, i)
	}
	checkSamples(t, []sample{{text: text, opts: Options{Memory: 4 << 20}, fails: "4 MiB of memory"}})
}
