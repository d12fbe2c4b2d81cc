package formats

import (
	"bufio"
	"encoding/binary"
	"encoding/json"
	"errors"
	"io"
	"math"

	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/builder"
	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/names"
	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/textio"
)

// PackedMark starts the format in which a program hands over a graph that it holds in arrays.
// docs/internals/stream.md specifies it:
//
//	PackedMark, and a packedHeader as a line of JSON
//	the ids, as texts
//	each attribute of the nodes, then each of the links, as texts or as float64s
//	for each link, the indices of its two ends as uint32s
//
// Texts are their lengths as uint32s, and then all their bytes. Numbers are little-endian.
const PackedMark = "\x00hearsay graph 1\n"

type packedHeader struct {
	Nodes          int64             `json:"nodes"`
	Links          int64             `json:"links"`
	Direction      string            `json:"direction"`
	NodeAttributes []packedAttribute `json:"node_attributes"`
	LinkAttributes []packedAttribute `json:"link_attributes"`
}

type packedAttribute struct {
	Name string `json:"name"`
	Text bool   `json:"text"`
}

// packedValues are those of an attribute, or the ids.
type packedValues struct {
	graph.Attribute
	column *builder.Column
}

type packedReader struct {
	in *bufio.Reader
	b  *builder.Builder
}

// ParsePacked reads bytes that start with PackedMark.
func ParsePacked(in *bufio.Reader, b *builder.Builder) {
	b.Format = "packed"
	p := packedReader{in, b}
	header := p.header()
	if b.Err != nil {
		return
	}
	b.Direction = builder.DirectionOf(header.Direction)
	ids := p.texts(header.Nodes)
	ofNodes := p.attributes(header.NodeAttributes, header.Nodes, b.NodeColumn)
	ofLinks := p.attributes(header.LinkAttributes, header.Links, b.LinkColumn)
	ends := p.bytes(8 * header.Links)
	if _, err := in.ReadByte(); err == nil {
		b.Failf("there are more bytes than the header accounts for")
	}
	if b.Err == nil {
		p.addLinks(ends, p.addNodes(ids, ofNodes), ofLinks)
	}
}

func (p packedReader) header() (header packedHeader) {
	const longest = 64 << 20
	_, _ = p.in.Discard(len(PackedMark)) // the caller has seen it
	var line []byte
	for err := bufio.ErrBufferFull; errors.Is(err, bufio.ErrBufferFull) && len(line) < longest; {
		var part []byte
		part, err = p.in.ReadSlice('\n')
		line = append(line, part...)
	}
	if err := json.Unmarshal(line, &header); err != nil {
		p.b.Failf("the header is damaged: %w", err)
	}
	if header.Nodes < 0 || header.Links < 0 {
		p.b.Failf("the header has a count below 0")
	}
	p.b.CheckSize(header.Nodes, header.Links)
	return header
}

// bytes allocates as they come, so that a header cannot claim memory by itself.
func (p packedReader) bytes(count int64) []byte {
	if p.b.Err != nil {
		return nil
	}
	data, err := io.ReadAll(io.LimitReader(p.in, count))
	if err == nil && int64(len(data)) < count {
		err = errors.New("the file is cut short")
	}
	if err != nil {
		p.b.Failf("%w", err)
		return nil
	}
	return data
}

func (p packedReader) texts(count int64) []string {
	lengths := p.bytes(4 * count)
	var total int64
	for i := 0; i < len(lengths); i += 4 {
		total += int64(binary.LittleEndian.Uint32(lengths[i:]))
	}
	all := string(p.bytes(total))
	if p.b.Err != nil {
		return nil
	}
	texts := make([]string, count)
	for i := range texts {
		length := binary.LittleEndian.Uint32(lengths[4*i:])
		texts[i], all = all[:length], all[length:]
	}
	return texts
}

func (p packedReader) numbers(count int64) []float64 {
	data := p.bytes(8 * count)
	numbers := make([]float64, len(data)/8)
	for i := range numbers {
		numbers[i] = math.Float64frombits(binary.LittleEndian.Uint64(data[8*i:]))
	}
	return numbers
}

// attributes returns those that the builder has a use for.
func (p packedReader) attributes(listed []packedAttribute, count int64, column func(string) *builder.Column) (used []packedValues) {
	for _, a := range listed {
		values := packedValues{graph.Attribute{Name: a.Name}, column(a.Name)}
		if a.Text {
			values.Texts = p.texts(count)
		} else {
			values.Numbers = p.numbers(count)
		}
		if values.column.Kept() || values.column.IsWeight() || names.AxisOf(a.Name) != names.NoAxis {
			used = append(used, values)
		}
	}
	return used
}

func (p packedReader) addNodes(ids []string, attributes []packedValues) []builder.Handle {
	axes := make([]names.Axis, len(attributes))
	for i, a := range attributes {
		axes[i] = names.AxisOf(a.Name)
	}
	nodes := make([]builder.Handle, len(ids))
	for v, id := range ids {
		nodes[v] = p.b.Declare([]byte(id))
		var place builder.Coordinates
		for i := range attributes {
			value := builder.ValueText(&attributes[i].Attribute, v)
			p.b.SetNode(nodes[v], attributes[i].column, value)
			if !place.Has[axes[i]] {
				place.Set(axes[i], value)
			}
		}
		p.b.Locate(nodes[v], &place)
	}
	return nodes
}

func (p packedReader) addLinks(ends []byte, nodes []builder.Handle, attributes []packedValues) {
	for link := 0; link < len(ends)/8 && p.b.Err == nil; link++ {
		u, v := binary.LittleEndian.Uint32(ends[8*link:]), binary.LittleEndian.Uint32(ends[8*link+4:])
		if last := int64(max(u, v)); last >= int64(len(nodes)) {
			p.b.Failf("link %d names node %d, but the header counts %s", link, last, textio.Plural(len(nodes), "node"))
			return
		}
		p.b.Link(nodes[u], nodes[v])
		for i := range attributes {
			a := &attributes[i]
			// Of a weight that is not kept only the zeros count, and writing the others out is slow.
			if a.column.Kept() || a.Texts != nil || a.Numbers[link] == 0 {
				p.b.SetLink(a.column, builder.ValueText(&a.Attribute, link))
			}
		}
	}
}
