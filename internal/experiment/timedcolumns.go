package experiment

import (
	"math"

	"github.com/hearsay-sim/hearsay/internal/timed"
)

// The counts that timed trials add. A timed.Tally has their definitions.
var (
	Duplicates = NewCount("duplicates", Sum)
	Control    = NewCount("control", Sum)
	Requested  = NewCount("requested", Sum)
	Forwarders = NewCount("forwarders", Sum)
	Arrivals   = NewCount("arrivals", Sum)
	ArrivalSum = NewCount("arrival_sum", WideSum)
	Lasts      = NewCount("lasts", Sum)
	LastSum    = NewCount("last_sum", WideSum)

	NodeArrived    = NewCount("node_arrived", Sum)
	NodeArrivalSum = NewCount("node_arrival_sum", WideSum)
	NodeReceived   = NewCount("node_received", Sum)
)

// A timedMeasure is a column that is empty for a point that runs in hops.
type timedMeasure struct {
	name, help string
	// inTable and optional are a Column's InTable and Optional, and places the decimals in a table.
	inTable          bool
	optional, places int
	of               func(Counts) float64
}

var timedMeasures = []timedMeasure{
	{
		name: "ms_mean", places: 1,
		help: "the mean first arrival in milliseconds, over all trials' reached nodes but the sources",
		of:   func(c Counts) float64 { return c.Wide(ArrivalSum, 0) / c.sum(Arrivals) / 1000 },
	},
	{
		name: "ms_p50", inTable: true, optional: 2, places: 1,
		help: "the median of those arrivals; quantiles are within 1%",
		of:   quantile(Arrivals, 50),
	},
	{
		name: "ms_p90", places: 1,
		help: "their 90th percentile",
		of:   quantile(Arrivals, 90),
	},
	{
		name: "ms_p99", inTable: true, places: 1,
		help: "their 99th percentile",
		of:   quantile(Arrivals, 99),
	},
	{
		name: "ms_last", places: 1,
		help: "when a trial reached its last node, as a mean over all trials, failed ones included",
		of:   func(c Counts) float64 { return c.Wide(LastSum, 0) / float64(c.Total(Trials)) / 1000 },
	},
	{
		name: "ms_last_p99", inTable: true, optional: 1, places: 1,
		help: "the 99th percentile of that time",
		of:   quantile(Lasts, 99),
	},
	{
		name: "duplicates", inTable: true, optional: 2, places: 2,
		help: "copies received after a node's first, over N − 1",
		of:   func(c Counts) float64 { return c.Ratio(Duplicates, Receivers) },
	},
	{
		name: "control", inTable: true, optional: 9, places: 2,
		help: "announcements, requests and other messages without the body, over N − 1",
		of:   func(c Counts) float64 { return c.Ratio(Control, Receivers) },
	},
	{
		name: "pulled", places: 3,
		help: "the share of first copies that came on request",
		of:   func(c Counts) float64 { return float64(c.Total(Requested)) / c.sum(Arrivals) },
	},
	{
		name: "transmissions", places: 3,
		help: "nodes that forwarded, over N − 1: a radio's cost",
		of:   func(c Counts) float64 { return c.Ratio(Forwarders, Receivers) },
	},
}

func timedColumns() []Column {
	var columns []Column
	for _, m := range timedMeasures {
		columns = append(columns, m.column())
	}
	return columns
}

func (m timedMeasure) column() Column {
	column := Column{
		Name: m.name, Help: m.help, Release: 1, Timed: true, Width: 7, Optional: m.optional,
		Value: func(r *Result) any {
			if r.Counts.List(Lasts) == nil {
				return nil
			}
			return m.of(r.Counts)
		},
		Short: func(r *Result) string {
			if r.Counts.List(Lasts) == nil {
				return ""
			}
			return fixed(m.of(r.Counts), m.places)
		},
	}
	if m.inTable {
		column.InTable = anyPoint(true)
	}
	return column
}

// anyPoint returns an InTable that holds if some point is timed, or if some point is not.
func anyPoint(isTimed bool) func([]Point) bool {
	return func(points []Point) bool {
		for i := range points {
			if points[i].Timed() == isTimed {
				return true
			}
		}
		return false
	}
}

// quantile returns one in milliseconds.
func quantile(times *Count, percent uint64) func(Counts) float64 {
	return func(c Counts) float64 {
		micros, exists := timed.Histogram(c.List(times)).Quantile(percent)
		if !exists {
			return math.NaN()
		}
		return float64(micros) / 1000
	}
}

func (c Counts) sum(count *Count) float64 {
	var sum uint64
	for _, entry := range c.List(count) {
		sum += entry
	}
	return float64(sum)
}
