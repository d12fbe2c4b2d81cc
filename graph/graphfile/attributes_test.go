package graphfile

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/hearsay-sim/hearsay/internal/testkit"
)

var (
	keepAll     = &Keep{All: true}
	all         = Options{Keep: keepAll}
	directed    = Options{Directed: true}
	allDirected = Options{Keep: keepAll, Directed: true}
)

func keepLink(names ...string) Options { return Options{Keep: &Keep{Link: names}} }

const suggestsDirected = "directions ignored (Options.Directed keeps them)"

var directionSamples = []sample{
	{text: "1 2\n2 3\n2 1\n4 5\n", opts: directed, graph: "1>2|2>1|2>3|4>5", says: "5 nodes, 4 arcs"},
	{text: "1 2 5\n2 3 6\n", opts: Options{Reverse: true, Keep: keepAll}, graph: "2>1 weight=5|3>2 weight=6", says: "arcs reversed"},
	{text: "target,source\na,b\n", opts: directed, graph: "b>a"},
	{text: "Source,Target,Type\na,b,Directed\nb,c,Undirected\n", opts: allDirected, graph: "a>b|b>c|c>b", says: "an arc each way"},
	{text: "a -> b\nb -- c\n", opts: allDirected, graph: "a>b|b>c|c>b"},
	{text: "# Undirected graph\n# FromNodeId ToNodeId\n1 2\n", opts: directed, graph: "1>2|2>1"},
	{text: "% sym unweighted\n1 2\n", opts: directed, graph: "1>2|2>1"},
	{text: "% asym unweighted\n1 2\n", opts: directed, graph: "1>2"},
	{text: "a: b, c\nb: a\n", opts: directed, graph: "a>b|a>c|b>a"},
	{text: "a 0 0\nb 3 4\nc 9 9\n", opts: Options{Radius: 5, Directed: true}, graph: "a>b|b>a|c"},
	{text: banner + "coordinate pattern general\n2 2 1\n2 1\n", opts: directed, graph: "2>1"},
	{text: banner + "coordinate real skew-symmetric\n2 2 1\n2 1 -3\n", opts: allDirected, graph: "1>2 weight=3|2>1 weight=-3"},
	{text: "3 2\n2\n1 3\n2\n", opts: directed, graph: "1>2|2>1|2>3|3>2", says: "3 nodes, 4 arcs; undirected"},
	{text: "p edge 3 2\ne 1 2\na 3 2\n", opts: directed, graph: "1>2|2>1|3>2"},
	{text: "*Vertices 3\n*Arcs\n1 2\n*Edges\n2 3\n", opts: directed, graph: "1>2|2>3|3>2"},
	{text: "graph [ edge [ source 1 target 2 ] directed 1 ]", opts: directed, graph: "1>2"},
	{text: "graph [ edge [ source 1 target 2 ] ]", opts: directed, graph: "1>2|2>1"},
	{text: "graph { a -- b }", opts: directed, graph: "a>b|b>a"},
	{text: "digraph { a -> b; b -> c [dir=both]; c -> d [dir=back] }", opts: directed, graph: "a>b|b>c|c>b|d>c"},
	{text: `<graphml><graph edgedefault="directed"><edge source="a" target="b"/><edge source="b" target="c" directed="false"/></graph></graphml>`, opts: directed, graph: "a>b|b>c|c>b"},
	{text: `<gexf><graph><edges><edge source="a" target="b" type="directed"/><edge source="b" target="c"/></edges></graph></gexf>`, opts: directed, graph: "a>b|b>c|c>b"},
	{text: `{"links": [{"source": "a", "target": "b"}]}`, opts: directed, graph: "a>b"},
	{text: `{"links": [{"source": "a", "target": "b"}], "directed": false}`, opts: directed, graph: "a>b|b>a"},
	{text: `{"type": "NetworkGraph", "links": [{"source": "a", "target": "b", "cost": 1}, {"source": "b", "target": "c", "cost": 2}, {"source": "c", "target": "b", "cost": 3}]}`,
		opts: allDirected, graph: "a>b cost=1|b>a cost=1|b>c cost=2|c>b cost=3"},
	{text: "source,target,source_port,target_port\na,b,1,2\n", opts: directed, graph: "a>b"},
	{text: "source,target,source_tq,target_tq\na,b,0.9,0.1\n", opts: Options{Directed: true, Keep: &Keep{Link: []string{"source_tq"}}},
		graph: "a>b source_tq=0.9 target_tq=0.1|b>a source_tq=0.1 target_tq=0.9", says: "change places"},

	{text: "source,target\na,b\n", graph: "a~b", says: suggestsDirected},
	{text: "From;To\na;b\n", graph: "a~b", says: suggestsDirected},
	{text: "0 1 0.9\n1 0 0.1\n", graph: "0~1", says: suggestsDirected},
	{text: "a: b, c\nb: a\n", graph: "a~b|a~c", says: suggestsDirected},
	{text: `[{"from": 1, "to": 2}]`, graph: "1~2", says: suggestsDirected},
}

var attributeSamples = []sample{
	{text: "a b 0.9\nb a 0.1\nb c 0.5\n", opts: keepLink("weight"), graph: "a~b weight=0.9|b~a weight=0.1|b~c weight=0.5", says: "their own values each way"},
	{text: "u,v,p\n0,1,0.9\n1,2,0.1\n", opts: keepLink("p"), graph: "0~1 p=0.9|1~2 p=0.1"},
	{text: "u,v,relay\n1,2,2\n2,3,1\n", graph: "1~2|2~3", warns: "names no source and target"},
	{text: "a b 0.9\nb a n/a\n", opts: all, graph: "a~b weight=0.9|b~a"},
	{text: "1 2 0.5 77\n2 3 0.25 78\n", opts: all, graph: "1~2 column4=77 weight=0.5|2~3 column4=78 weight=0.25"},
	{text: "kind,to,packet loss,from\nwifi,b,5%,a\n,c,,b\n", opts: all, graph: "a~b kind='wifi' packet loss=0.05|b~c"},
	{text: "source,target,p,q\na,b,1,2\n", opts: keepLink("q"), graph: "a~b q=2", says: "link attributes ignored: p"},
	{text: "a b {'p': np.float64(0.5), 'up': True, 'via': \"it's\", 'at': (1, 2)}\nb c {'p': None}\n", opts: all, graph: "a~b p=0.5 up=1 via='it's'|b~c"},
	{text: "source,target,p\na,b,0.5\na,b,50%\na,b,\n", opts: keepLink("p"), graph: "a~b p=0.5"},
	{text: "source,target,p\na,b,1\na,b,2\n", opts: all, graph: "a~b", says: "left out because duplicates disagree: p"},
	{text: "id,x,y,role\na,0,0,hub\nb,3,4,leaf\nc,9,9,\n", opts: Options{Radius: 5, Keep: &Keep{Link: []string{"distance"}, Node: []string{"role"}}},
		graph: "a~b distance=5|a role='hub'|b role='leaf'|c"},
	// A degree of the equator is 2π × 6,371,008.8 m / 360.
	{text: `{"nodes": [{"id": 1, "lat": 0, "lon": 10}, {"id": 2, "lat": 0, "lon": 11}, {"id": 3, "lat": 0, "lon": 0}], "links": [[1, 2], [2, 3]]}`,
		opts: keepLink("distance"), graph: "1~2 distance=111195.08|2~3", says: "distance is in metres"},
	{text: `graph { a [pos="0,0"]; b [pos="3,4"]; a -- b [distance=7] }`, opts: keepLink("distance"), graph: "a~b distance=7"},
	{text: banner + "array real general\n2 2\n0\n1D-1\n0.9\n0\n", opts: all, graph: "1~2 weight=0.9|2~1 weight=0.1"},
	{text: "2 1 111\n7 8 2 5\n9 6 1 5\n", opts: all, graph: "1~2 weight=5|1 size=7 weight=8|2 size=9 weight=6"},
	{text: "p edge 2 1\nn 2 7\ne 1 2 3\n", opts: all, graph: "1~2 weight=3|2 weight=7"},
	{text: "*Vertices 2\n1 \"b\" 0.1 0.2 box role \"a hub\"\n2 a\n*Edges\n1 2 0.5 l x\n", opts: all, graph: "a~b l='x' weight=0.5|a label='a'|b label='b' role='a hub'"},
	{text: `graph [ node [ id 1 label "b" hop 2 graphics [ w 3 ] ] node [ id 2 label "a" ] edge [ p 0.5 source 1 target 2 radio [ snr -3 ] ] ]`,
		opts: all, graph: "a~b p=0.5 radio.snr=-3|a label='a'|b hop=2 label='b'"},
	{text: "graph { a; node [r=1]; edge [p=0.5]; a -- b -- c [q=2]; { edge [p=0.1]; c -- d } d -- e [p=1]; e -- f; b [r=2]; b [r=3] }", opts: all,
		graph: "a~b p=0.5 q=2|b~c p=0.5 q=2|c~d p=0.1|d~e p=1|e~f p=0.5|b r=3|c r=1|d r=1|e r=1|f r=1"},
	{text: `<graphml><key id="k" for="edge" attr.name="p"><default>0.5</default></key><key id="r" for="node" attr.name="role"><default>leaf</default></key><graph>` +
		`<node id="a"><data key="r"> a &amp; b </data></node><node id="b"/><node id="c"/><edge source="a" target="b"/><edge source="b" target="c"><data key="k">1</data></edge></graph></graphml>`,
		opts: all, graph: "a~b p=0.5|b~c p=1|a role='a & b'|b role='leaf'|c role='leaf'"},
	{text: `<gexf><graph><attributes class="node"><attribute id="0" title="up"><default>true</default></attribute></attributes><attributes class="edge"><attribute id="0" title="p"/></attributes>` +
		`<nodes><node id="a"/><node id="b"><attvalues><attvalue for="0" value="false"/></attvalues></node></nodes>` +
		`<edges><edge source="a" target="b" weight="2"><attvalues><attvalue for="0" value="0.5"/></attvalues></edge></edges></graph></gexf>`,
		opts: all, graph: "a~b p=0.5 weight=2|a up=1|b up=0"},
	{text: `{"nodes": [{"id": "a", "properties": {"up": false, "radio": {"band": "5"}}}, {"id": "b"}], "links": [{"source": "a", "target": "b", "cost": 1, "properties": {"cost": 2, "lq": null}}]}`,
		opts: all, graph: "a~b cost=1 properties.cost=2|a radio.band=5 up=0"},
	{text: `{"edges": [{"node1_pub": "b", "node2_pub": "a", "node1_policy": {"fee": "1"}, "node2_policy": {"fee": "2"}}]}`,
		opts: all, graph: "a~b node1_policy.fee=2 node2_policy.fee=1"},

	{text: "source,target,loss,snr\na,b,1,2\n", opts: keepLink("los"), fails: `no link attribute "los" (did you mean loss?); the links have loss, snr`},
	{text: "1 2\n", opts: keepLink("distance"), fails: "the links have none"},
	{text: `graph { a [pos="0,0"]; b [pos="3,4"]; a -- b }`, opts: keepLink("p"), fails: "the links have distance"},
	{text: "1 2\n", opts: Options{Keep: &Keep{Node: []string{"role"}}}, fails: "Options.NodesFile"},
	{text: "source,target,p\nb,a,1\nb,c,1\nb,a,2\n", opts: keepLink("p"), fails: `the link from "b" to "a" is listed more than once, with p as both "1" and "2"`},
}

// column lists the values as those of the links 0-1, 1-2 and so on.
func column(values ...string) string {
	text := "source\ttarget\tp\n"
	for i, value := range values {
		text += fmt.Sprintf("%d\t%d\t%s\n", i, i+1, value)
	}
	return text
}

var valueSamples = []sample{
	{text: column("0,9", "7 %", "12,5%", "−3", "1e-3"), opts: all, graph: "0~1 p=0.9|1~2 p=0.07|2~3 p=0.125|3~4 p=-3|4~5 p=0.001"},
	{text: column("TRUE", "no", "n/a", "NA", "null", "-", ""), opts: all, graph: "0~1 p=1|1~2 p=0|2~3|3~4|4~5|5~6|6~7"},
	{text: column("EU", "NA", "n/a"), opts: all, graph: "0~1 p='EU'|1~2 p='NA'|2~3"},
	{text: column("1,250", "0,5", "1.000,5"), opts: all, graph: "0~1 p=1.25|1~2 p=0.5|2~3 p=1000.5"},
	{text: column("1,250", "1,250,000"), opts: all, graph: "0~1 p=1250|1~2 p=1250000"},
	{text: column("821685930207739904", "7"), opts: all, graph: "0~1 p='821685930207739904'|1~2 p='7'"},
	{text: column("1,250", "3"), opts: all, graph: "0~1 p=1.25|1~2 p=3", warns: "if the comma marks thousands"},
	{text: column("0.9", "O.8", "1"), opts: keepLink("p"), graph: "0~1 p='0.9'|1~2 p='O.8'|2~3 p='1'", warns: `the link from "1" to "2" has "O.8" for p, which is no number`},
}

func TestDirection(t *testing.T)  { checkSamples(t, directionSamples) }
func TestAttributes(t *testing.T) { checkSamples(t, attributeSamples) }
func TestValues(t *testing.T)     { checkSamples(t, valueSamples) }

func TestUndirectedFilesGetNoNoteOnDirection(t *testing.T) {
	for _, text := range []string{
		"1 2\n2 1\n", "1 2 5\n2 1 5\n", "node1,node2\na,b\n", "Source,Target,Type\na,b,Undirected\n", "a: b\nb: a\n", "graph { a -- b }",
		`[[1, 2]]`, `{"directed": false, "links": [{"source": 1, "target": 2}]}`, `[{"source": 1, "target": 2, "source_tq": 1, "target_tq": 0.5}]`,
	} {
		if summary := must(readText(t, "", text, Options{})).Summary; strings.Contains(summary, "Options.Directed") {
			t.Errorf("%q: %s", text, summary)
		}
	}
}

func TestDirectedGraphsNeedNotBeConnected(t *testing.T) {
	file, err := Read(t.Context(), "-", Options{Stdin: strings.NewReader("1 2\n3 4\n"), Directed: true})
	if err != nil || file.Graph.Edges() != 2 {
		t.Errorf("%v, %v", file, err)
	}
}

func TestNodesFile(t *testing.T) {
	const edges, roles = "a b\nb c\n", "a~b|b~c|a role='hub'|b role='leaf'|c role='leaf'"
	withNodes := func(text string, keep *Keep) Options {
		path := filepath.Join(t.TempDir(), "nodes")
		must(0, os.WriteFile(path, []byte(text), 0o600))
		return Options{NodesFile: path, Keep: keep}
	}
	role := &Keep{Node: []string{"role"}}
	checkSamples(t, []sample{
		{text: edges, opts: withNodes("id,role\nc,leaf\na,hub\nb,leaf\n", role), graph: roles},
		{text: edges, opts: withNodes("Radios in May\n\nrole;callsign\nhub;a\nleaf;b\nleaf;c\n", role), graph: roles},
		{text: edges, opts: withNodes("Id,Label,role\n0,a,hub\n1,b,leaf\n2,c,leaf\n", role), graph: roles},
		{text: edges, opts: withNodes("node role\na hub\nb leaf\nc leaf\n", role), graph: roles},
		{text: edges, opts: withNodes(`[{"id": "a", "role": "hub"}, {"id": "b", "role": "leaf"}, {"id": "c", "role": "leaf"}]`, role), graph: roles},
		{text: edges, opts: withNodes("a:\n  role: hub\nb:\n  role: leaf\nc:\n  role: leaf\n", role), graph: roles},
		{text: edges, opts: withNodes("id,x,y\na,0,0\nb,3,4\nc,3,5\n", &Keep{Link: []string{"distance"}}), graph: "a~b distance=5|b~c distance=1"},
		{text: edges, opts: withNodes("id,up\na,yes\nb,no\nc,no\nd,yes\n", keepAll), graph: "a~b|b~c|a up=1|b up=0|c up=0", warns: "ignored 1 node that the graph lacks: d"},
		{text: edges, opts: withNodes("id,up\na,yes\n", keepAll), graph: "a~b|b~c|a up=1", warns: `nothing is listed for 2 nodes of the graph, first "b"`},
		{text: "graph { a [up=0]; a -- b }", opts: withNodes("id,up\na,1\nb,1\n", keepAll), graph: "a~b|a up=1|b up=1", warns: "replaces the graph's own"},
		{text: edges, opts: withNodes("a,hub\nb,leaf\n", role), fails: "nodes: a table of nodes needs a header"},
		{text: edges, opts: withNodes("id,role\nA,hub\n", role), fails: `none of its ids, such as "A"`},
		{text: edges, opts: withNodes("id,kind\na,hub\n", role), fails: "the nodes have kind"},
		{text: edges, opts: withNodes("id,role\na,hub\na,leaf\n", role), fails: `node "a" is listed more than once`},
		{text: edges, opts: Options{NodesFile: "-"}, fails: "not both"},
	})
}

func TestWritingKeepsOrNamesEachAttribute(t *testing.T) {
	const text = `{"nodes": [{"id": "a", "role": "<hub>"}, {"id": "b c"}, {"id": "d"}], "links": [` +
		`{"source": "a", "target": "b c", "p": 0.9, "via": "#1  \"x\""}, {"source": "b c", "target": "a", "p": 0.1}, {"source": "d", "target": "a", "p": 1e-20}]}`
	for _, opts := range []Options{all, allDirected} {
		g := must(readText(t, "", text, opts)).Graph
		for format, dropped := range map[string][]string{"graphml": nil, "edgelist": {"role"}, "matrix-market": {"role", "via"}} {
			var out bytes.Buffer
			notes := strings.Join(must(Write(&out, g, format)), "\n")
			again := must(readText(t, "", out.String(), opts)).Graph
			for _, a := range slices.Concat(g.LinkAttributes(), g.NodeAttributes()) {
				back := cmp.Or(again.LinkAttribute(a.Name), again.NodeAttribute(a.Name))
				kept, named := back != nil && back.Hash() == a.Hash(), strings.Contains(notes, "attributes "+a.Name)
				if again.Hash() != g.Hash() || kept == named || named != slices.Contains(dropped, a.Name) {
					t.Errorf("%s: %s came back as %v, with the notes %q, from\n%s", format, a.Name, back, notes, &out)
				}
			}
		}
	}
}

func TestGraphMLDropsWhatXMLCannotHold(t *testing.T) {
	g := must(readText(t, "", `[["a", "b", {"alias": "\u0001", "p": 1}]]`, all)).Graph
	var out bytes.Buffer
	notes := must(Write(&out, g, "graphml"))
	if got := describe(must(readText(t, "", out.String(), all)).Graph); got != "a~b p=1" || len(notes) != 1 || !strings.Contains(notes[0], "alias") {
		t.Errorf("%s, with the notes %q", got, notes)
	}
}

// Each value in the two meshes with measured links is checked against a plain decoding of the file.
func TestCorpusLinkQualities(t *testing.T) {
	for name, keys := range map[string][2]string{"freifunk-aachen.json.gz": {"source_tq", "target_tq"}, "ninux-roma.json": {"cost", "cost"}} {
		path := filepath.Join(testkit.Corpus(t), name)
		var text io.Reader = bytes.NewReader(must(os.ReadFile(path)))
		if filepath.Ext(name) == ".gz" {
			text = must(gzip.NewReader(text))
		}
		var mesh struct{ Links []map[string]any }
		must(0, json.NewDecoder(text).Decode(&mesh))
		for _, isDirected := range []bool{false, true} {
			g := must(Read(t.Context(), path, Options{Directed: isDirected, AllowDisconnected: true, Keep: &Keep{Link: keys[:1]}})).Graph
			if len(g.Targets) != 2*len(mesh.Links) {
				t.Fatalf("%s: %d arcs for %d links", name, len(g.Targets), len(mesh.Links))
			}
			for _, link := range mesh.Links {
				u, _ := g.Lookup(fmt.Sprint(link["source"]))
				v, _ := g.Lookup(fmt.Sprint(link["target"]))
				for way, ends := range [][2]int{{u, v}, {v, u}} {
					arc, _ := g.Arc(ends[0], ends[1])
					got := g.LinkAttribute(keys[0]).Numbers[arc]
					if want, measured := link[keys[way]].(float64); measured && got != want || !measured && !math.IsNaN(got) {
						t.Fatalf("%s: %v has %g on way %d", name, link, got, way)
					}
				}
			}
		}
	}
}
