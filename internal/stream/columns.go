package stream

import (
	"cmp"
	"slices"

	"github.com/hearsay-sim/hearsay/internal/experiment"
)

// arrange leaves out the empty columns of what no point uses. That depends on the points, never on their results.
// First come those that a terminal would show, and last the axes that are at their defaults.
func arrange(columns []experiment.Column, points []experiment.Point) []experiment.Column {
	// A terminal may show a value through another column of its name.
	var shown []string
	for _, c := range columns {
		if c.InTable != nil && c.InTable(points) {
			shown = append(shown, c.Name)
		}
	}
	place := func(c experiment.Column) int {
		if i := slices.Index(shown, c.Name); i >= 0 {
			return i
		}
		if c.Kind == experiment.OfPoint {
			return len(shown) + 1
		}
		return len(shown)
	}
	columns = usedColumns(columns, points)
	slices.SortStableFunc(columns, func(a, b experiment.Column) int { return cmp.Compare(place(a), place(b)) })
	return columns
}

// arrangeDetail leaves out the axes at their defaults too, as a detail has many rows.
func arrangeDetail(columns []experiment.Column, points []experiment.Point) []experiment.Column {
	return slices.DeleteFunc(usedColumns(columns, points), func(c experiment.Column) bool {
		return c.Kind == experiment.OfPoint && !c.InTable(points)
	})
}

func usedColumns(columns []experiment.Column, points []experiment.Point) []experiment.Column {
	anyTimed := slices.ContainsFunc(points, func(p experiment.Point) bool { return p.Timed() })
	return slices.DeleteFunc(slices.Clone(columns), func(c experiment.Column) bool {
		if c.Timed {
			return !anyTimed
		}
		return c.Value == nil || emptyUnlessUsed(c) && !c.InTable(points)
	})
}

// emptyUnlessUsed reports whether a column is empty for a point that has every default.
func emptyUnlessUsed(c experiment.Column) bool {
	if c.Timed || c.Name == "budget" {
		return true
	}
	plain := experiment.Result{Point: experiment.NewPoint(nil, nil, 0)}
	return experiment.FindAxis(c.Name) != nil && experiment.Exact(c.Value(&plain)) == ""
}
