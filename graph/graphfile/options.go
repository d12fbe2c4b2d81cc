package graphfile

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/builder"
	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/formats"
)

// Options say how to read a file. The zero value detects the format and wants a connected graph.
type Options struct {
	// Format is one of [Formats], or empty to detect it.
	Format string
	// Radius joins the nodes of a file of positions that are at most this far apart. Zero means none was given.
	Radius float64
	// LargestComponent keeps only the largest connected component.
	LargestComponent bool
	// AllowDisconnected returns a graph of several components, or of no edges, where Read would refuse it.
	AllowDisconnected bool
	// Memory, if above 0, refuses a graph that would take more than this many bytes to build.
	Memory int64
	// Stdin is read for the path "-". Nil means [os.Stdin].
	Stdin io.Reader
	// StdinName is what messages call a graph that is read from there. Empty means "standard input".
	StdinName string

	// Directed reads each edge as an arc from its first end to its second, and as an arc each way
	// where the file calls it undirected. A directed graph need not be connected.
	Directed bool
	// Reverse turns every arc round. It implies Directed.
	Reverse bool
	// NodesFile is the path of a table of node attributes, to be joined to the graph by id.
	NodesFile string
	// Columns says which columns of a table, or keys of a JSON record, are the two ends of an edge, or with
	// Radius the coordinates. It is two headings or two numbers from 1, set apart by a comma: "giver,taker"
	// or "2,3". It may instead give a heading to each column of a table: "id,lat,lon".
	Columns string
	// Member names the file in an archive, the sheet in a workbook or the key in a JSON or YAML document that holds the graph.
	Member string
	// IgraphNumbers keeps the ids n0, n1 and so on of igraph's GraphML, where the nodes' names would replace them.
	IgraphNumbers bool
	// Keep says which attributes the graph gets. Nil keeps none.
	Keep *Keep
}

// Keep selects attributes. It is an error if the file lacks one that is named, or lists a link or
// a node twice with different values of it.
type Keep struct {
	// Link and Node name attributes as the file does. A third column with no heading is "weight",
	// and "distance" comes from the positions unless the file has its own.
	Link, Node []string
	// All keeps every other attribute in the file too, but for those whose duplicates disagree.
	All bool
	// Ranges spares the time and memory of link attributes that are only to be described. Those that All
	// would keep, and that are plain numbers, go to File.LinkRanges instead. LargestComponent turns it off.
	Ranges bool
}

func (o Options) check() error {
	if o.Format != "" && formats.Find(o.Format) == nil {
		return fmt.Errorf("Options.Format %q: there is no such format; choose from %s", o.Format, strings.Join(Formats(), ", "))
	}
	if o.Radius < 0 || math.IsNaN(o.Radius) || math.IsInf(o.Radius, 0) {
		return fmt.Errorf("Options.Radius %g: a radius is a finite distance above 0", o.Radius)
	}
	columns := o.columns()
	repeats := len(slices.Compact(slices.Sorted(slices.Values(columns)))) < len(columns)
	if len(columns) == 1 || slices.Contains(columns, "") || repeats {
		return fmt.Errorf("Options.Columns %q: give two different columns, by heading or by number, as in giver,taker or 2,3", o.Columns)
	}
	return nil
}

func (o Options) columns() []string {
	if o.Columns == "" {
		return nil
	}
	columns := strings.Split(o.Columns, ",")
	for i := range columns {
		columns[i] = strings.TrimSpace(columns[i])
	}
	return columns
}

func (o Options) forBuilder() builder.Options {
	opts := builder.Options{Radius: o.Radius, Columns: o.columns(), Member: o.Member, Directed: o.Directed || o.Reverse, Memory: o.Memory}
	opts.IgraphNumbers = o.IgraphNumbers
	if f := formats.Find(o.Format); f != nil {
		opts.Format = f.Name
	}
	if o.Keep != nil {
		opts.KeepLinks, opts.KeepNodes, opts.KeepAll = o.Keep.Link, o.Keep.Node, o.Keep.All
		opts.KeepRanges = o.Keep.Ranges && !o.LargestComponent
	}
	return opts
}

// Formats returns the names that [Options].Format accepts.
func Formats() []string { return formats.Names() }
