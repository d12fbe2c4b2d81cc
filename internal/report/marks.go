package report

import (
	"math"

	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/report/chart"
)

// ReliabilityMark places a result on a y axis, with its interval.
func ReliabilityMark(r *experiment.Result) chart.Mark {
	mark := chart.Mark{Y: r.Reliability, Low: r.ReliabilityLo, High: r.ReliabilityHi, Tip: reliabilityTip(r)}
	if onlyBounded(r) {
		mark.Look = chart.Hollow
	}
	return mark
}

// LatencyMark places a result's mean latency on a y axis.
func LatencyMark(r *experiment.Result) chart.Mark {
	return chart.Mark{Y: r.Latency, Tip: exact(r.Latency) + " hops"}
}

func coverageMark(r *experiment.Result) chart.Mark {
	return chart.Mark{Y: r.Coverage, Tip: exactPercent(r.Coverage) + " reached"}
}

func modelMark(r *experiment.Result) chart.Mark {
	switch {
	case r.Model.Name == "":
		return chart.Mark{Y: math.NaN()}
	case r.ModelContradicted():
		return chart.Mark{Y: r.Model.Reliability, Look: chart.Crossed, Tip: "model " + modelReliability(r) + ", simulated " + reliability(r)}
	}
	return chart.Mark{Y: r.Model.Reliability}
}

// AtMessages places a result's mark at the messages that it spends, and says so in its tip.
func AtMessages(mark chart.Mark, r *experiment.Result, name string) chart.Mark {
	mark.X = r.Messages
	mark.Tip = brief(name) + ", " + exact(r.Messages) + " messages\n" + mark.Tip
	return mark
}

func reliabilityTip(r *experiment.Result) string {
	if r.Rare {
		return join("\n", "failure rate "+r.ShortFailureRate(), r.ShortFailureBounds())
	}
	counts := count(r.Failures) + " of " + count(r.Trials) + " failed\n"
	if onlyBounded(r) {
		return counts + "at least " + roundedPercent(r.ReliabilityLo, math.Floor)
	}
	return counts + exactPercent(r.Reliability) + " (" + interval(r.ReliabilityLo, r.ReliabilityHi) + ")"
}

// symbols explains what series of reliability show beside their markers.
func symbols(series []chart.Series) []chart.Swatch {
	var hollow, modelled, crossed bool
	for _, s := range series {
		for _, m := range s.Marks {
			hollow = hollow || m.Look == chart.Hollow
			crossed = crossed || m.Look == chart.Crossed
			modelled = modelled || s.Line == chart.Dashed && len(s.Marks) > 1 && !math.IsNaN(m.Y)
		}
	}
	var legend []chart.Swatch
	if hollow {
		legend = append(legend, chart.Hollow.Swatch(noFailure))
	}
	if modelled {
		legend = append(legend, chart.Dashed.Swatch("model"))
	}
	if crossed {
		legend = append(legend, chart.Crossed.Swatch("model, contradicted by the trials"))
	}
	return legend
}
