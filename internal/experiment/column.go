package experiment

import (
	"cmp"
	"slices"
)

// A Column is one named value of a result.
type Column struct {
	Name string
	// Help says what it means, for the manual's reference.
	Help string
	Kind ColumnKind
	// Release is the first to have it, counting from 0. It keeps new columns at the end of a row.
	Release int
	// Value returns a string, a uint64, a float64 or a []float64. Nil, NaN and the
	// empty string mean that there is none. A column without Value is for tables only.
	Value func(r *Result) any
	// Nested marks a list, which only JSON has.
	Nested bool
	// Timed marks one that is empty for a point that runs in hops.
	Timed bool

	// InTable says whether a table of these points shows the column; nil means no.
	InTable func(points []Point) bool
	// Short, unless nil, replaces the exact form of a value in a table.
	Short func(r *Result) string
	// Width is the least that a table leaves for the column.
	Width int
	// Left aligns it as text.
	Left bool
	// Optional, if above 0, lets a narrow screen leave the column out: the higher, the sooner.
	Optional int
	// BriefName and BriefWidth, if set, replace Name and Width on a narrow screen.
	BriefName  string
	BriefWidth int
}

// A ColumnKind says where a column's value comes from.
type ColumnKind int

// The kinds of column.
const (
	Measured ColumnKind = iota
	// OfPoint says which point a row is, and is known before the run.
	OfPoint
	// OfGraph and OfModel need no trials.
	OfGraph
	OfModel
)

// Always is the InTable of a column that every table shows.
func Always([]Point) bool { return true }

// PointColumns returns those that say which point a row is.
func PointColumns() []Column {
	columns := []Column{
		{
			Name: "graph", Left: true, InTable: Always,
			Help:  "the file as it was given, or the generator with all its parameters",
			Value: func(r *Result) any { return r.Topology.Name() },
		},
		{
			Name: "protocol", Left: true, InTable: Always,
			Help:  "the protocol or rule; a timed protocol has the parameters that it was given",
			Value: func(r *Result) any { return r.Protocol.Name() },
		},
		{
			Name: "param", InTable: Always,
			Help:  "the protocol's parameter, if it has one",
			Value: paramOf, Short: shortParam,
		},
	}
	for _, axis := range Axes {
		columns = append(columns, axis.column())
	}
	columns = append(columns, Column{
		Name:  "budget",
		Help:  "the messages per node for which the parameter was chosen, if it was",
		Value: func(r *Result) any { return ValueIf(r.Budget > 0, r.Budget) },
		InTable: func(points []Point) bool {
			return slices.ContainsFunc(points, func(p Point) bool { return p.Budget > 0 })
		},
	})
	for i := range columns {
		columns[i].Kind = OfPoint
	}
	return columns
}

func paramOf(r *Result) any { return ValueIf(r.Protocol.HasParam(), r.Param) }

func shortParam(r *Result) string {
	if r.Budget > 0 {
		return significant(r.Param, 5)
	}
	return Exact(paramOf(r))
}

// column returns one that a table leaves out if no point uses the axis.
func (a *Axis) column() Column {
	return Column{
		Name: a.Name, Help: a.Help, Release: a.Release,
		Value: func(r *Result) any {
			v := r.Value(a)
			if v.Text != "" || a.Syntax != "" {
				return v.Text
			}
			return ValueIf(v.Number != 0 || a.ZeroWord == "", v.Number)
		},
		InTable: func(points []Point) bool {
			for i := range points {
				if points[i].Value(a) != a.Default {
					return true
				}
			}
			return false
		},
	}
}

// SweepColumns returns all those of a simulated point.
func SweepColumns() []Column { return append(PointColumns(), Columns...) }

// InReleaseOrder puts columns as CSV and JSON have them: each release's after those of the one before.
func InReleaseOrder(columns []Column) []Column {
	columns = slices.Clone(columns)
	slices.SortStableFunc(columns, func(a, b Column) int { return cmp.Compare(a.Release, b.Release) })
	return columns
}

// ValueIf returns the cell of a value that may be absent.
func ValueIf(present bool, value any) any {
	if present {
		return value
	}
	return nil
}
