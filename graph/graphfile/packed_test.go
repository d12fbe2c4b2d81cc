package graphfile

import (
	"encoding/binary"
	"math"
	"strings"
	"testing"

	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/formats"
)

// packed takes the sections that follow the header: text, or lists of numbers.
func packed(header string, sections ...any) string {
	data := []byte(formats.PackedMark + header + "\n")
	for _, section := range sections {
		if text, isText := section.(string); isText {
			section = []byte(text)
		}
		data = must(binary.Append(data, binary.LittleEndian, section))
	}
	return string(data)
}

var packedPath = packed(
	`{"nodes":3,"links":2,"direction":"directed","node_attributes":[{"name":"role","text":true}],"link_attributes":[{"name":"p"}]}`,
	[]uint32{1, 3, 1}, "ca,ba", []uint32{0, 4, 0}, "mute", []float64{0.1 + 1e-16, math.NaN()}, []uint32{0, 1, 1, 2})

var packedSamples = []sample{
	{text: packedPath, graph: "a~a,b|c~a,b", says: "packed, 3 nodes, 2 edges; directions ignored"},
	{text: packedPath, opts: Options{Directed: true}, graph: "c>a,b|a,b>a"},
	{text: gzipped(packedPath), graph: "a~a,b|c~a,b"},
	{text: packedPath + "x", fails: "more bytes than the header accounts for"},
	{text: packed(`{"nodes":1,"links":1}`, []uint32{1}, "a", []uint32{0, 1}), fails: "link 0 names node 1, but the header counts 1 node"},
	{text: packed(`{"nodes":1}`, []uint32{0}), fails: "id is empty"},
	{text: packed(`{"nodes":1}`, []uint32{math.MaxUint32}, "a"), fails: "cut short"},
	{text: packed(`{"nodes":-1}`), fails: "below 0"},
	{text: packed(`{"links":9000000000000000000}`), fails: "more than the limit"},
	{text: packed(`{"nodes":`), fails: "the header is damaged"},
	{text: packed(`{}`), fails: "no nodes"},
}

func TestPacked(t *testing.T) {
	checkSamples(t, packedSamples)

	g := must(readText(t, "", packedPath, Options{Directed: true, Keep: keepAll})).Graph
	if p := g.LinkAttribute("p"); p.Numbers[0] != 0.1+1e-16 || !p.Missing(1) {
		t.Errorf("the links have %v", p)
	}
	if role := g.NodeAttribute("role"); strings.Join(role.Texts, "|") != "||mute" {
		t.Errorf("the nodes have %v", role)
	}
	for end := len(formats.PackedMark); end < len(packedPath); end++ {
		if _, err := readText(t, "", packedPath[:end], Options{}); err == nil {
			t.Errorf("the first %d bytes were taken for a graph", end)
		}
	}
}

func FuzzPacked(f *testing.F) { fuzz(f, Options{}, packedSamples) }
