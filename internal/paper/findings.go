package paper

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hearsay-sim/hearsay/internal/report"
)

// The paper states its findings in words. These numbers are how they are read here.
const (
	high          = 0.99 // "high reliability"
	aboutTwo      = 1.5  // the least saving, in messages, that is "about 2"
	sameCurve     = 0.05 // the most by which equal reliabilities differ
	agreeingModel = 0.02 // the largest error that is neither an overestimate nor an underestimate
	accurateModel = 0.05 // the largest error of an accurate model
	fairModel     = 0.1  // and of a reasonable one
	aboutHops     = 0.05 // "about" so many hops, relative
	sameLatency   = 0.01 // relative
	closeLatency  = 0.05 // relative
)

// fewestGraphs is the least sample that is judged. The intervals of one graph are that
// graph's alone, and those of latencies do not measure how graphs differ.
const fewestGraphs = 10

var rivals = []string{"ff", "pe", "pisb"}

// Findings checks each of the paper's findings against this run's intervals.
func (e *Evaluation) Findings() []report.Check {
	var findings []report.Check
	if e.opts.Rare {
		findings = e.rareFindings()
	} else {
		findings = slices.Concat(e.reliabilityFindings(), e.modelFindings(), e.latencyFindings())
	}
	if e.graphs() < fewestGraphs {
		for i := range findings {
			findings[i].Verdict = report.CannotTell
		}
	}
	return findings
}

func (e *Evaluation) graphs() int { return e.topologies["er"].flood.Graphs }

// Advice says how to decide the findings that this run cannot. It is empty if there are none.
func (e *Evaluation) Advice() string {
	findings := e.Findings()
	undecided := countOf(report.CannotTell, findings)
	switch {
	case undecided == 0:
		return ""
	case e.graphs() < fewestGraphs:
		return fmt.Sprintf("the findings are about ensembles, and fewer than %d graphs cannot decide them; raise Options.Graphs", fewestGraphs)
	}
	return fmt.Sprintf("the intervals are too wide to decide %d of the %d findings; raise Options.Graphs to narrow them", undecided, len(findings))
}

func countOf(verdict report.Verdict, findings []report.Check) int {
	n := 0
	for _, finding := range findings {
		if finding.Verdict == verdict {
			n++
		}
	}
	return n
}

func check(verdict report.Verdict, claim, format string, args ...any) report.Check {
	return report.Check{Verdict: verdict, Claim: claim, Evidence: fmt.Sprintf(format, args...)}
}

// needed returns the messages that each of the named protocols needs for high reliability.
func (t *topology) needed(names ...string) []measure {
	needs := make([]measure, len(names))
	for i, name := range names {
		needs[i] = t.needs(name, high)
	}
	return needs
}

func (t *topology) listNeeds() string {
	parts := make([]string, len(protocols))
	for i, name := range protocols {
		parts[i] = name + " " + t.needs(name, high).format(2)
	}
	return strings.Join(parts, ", ")
}

// saving returns the messages that pine saves against the best of the others.
func (t *topology) saving(reliability float64) measure {
	return least(t.needs("ff", reliability), t.needs("pe", reliability), t.needs("pisb", reliability)).minus(t.needs("pine", reliability))
}

func (e *Evaluation) reliabilityFindings() []report.Check {
	er, rgg, ba := e.topologies["er"], e.topologies["rgg"], e.topologies["ba"]
	erGap := greatest(er.curves["ff"].largestGap(er.curves["pe"]), er.curves["ff"].largestGap(er.curves["pisb"]), er.curves["pe"].largestGap(er.curves["pisb"]))
	baGap := ba.curves["ff"].largestGap(ba.curves["pisb"])
	aboveER, belowER := ba.curves["pine"].against(er.curves["pine"])
	aboveRGG, belowRGG := ba.curves["pine"].against(rgg.curves["pine"])
	spread := func(name string) measure {
		a, b, c := er.needs(name, high), rgg.needs(name, high), ba.needs(name, high)
		return greatest(a.minus(b).abs(), a.minus(c).abs(), b.minus(c).abs())
	}

	return []report.Check{
		check(exactly(0).below(least(er.saving(high), rgg.saving(high), ba.saving(high))), "pine needs the fewest messages on every topology.",
			"For 99%%, against the next best, it saves %s messages per node on er, %s on rgg and %s on ba.",
			er.saving(high).format(2), rgg.saving(high).format(2), ba.saving(high).format(2)),
		check(exactly(aboutTwo).below(er.saving(high)), "On er, pine saves about 2 messages per node, or more.",
			"It saves %.2f at 50%% reliability, %.2f at 90%% and %s at 99%%.", er.saving(0.5).value, er.saving(0.9).value, er.saving(high).format(2)),
		check(erGap.below(exactly(sameCurve)), "On er, ff, pe and pisb are equally reliable.",
			"At equal budget they differ by at most %s; equal means within %g.", erGap.format(3), sameCurve),
		check(greatest(rgg.needed("ff", "pisb", "pine")...).below(rgg.needs("pe", high)), "On rgg, pe is the worst.",
			"Messages per node for 99%%: %s.", rgg.listNeeds()),
		check(greatest(ba.needed("pe", "pine")...).below(least(ba.needed("ff", "pisb")...)), "On ba, ff and pisb are the worst.",
			"Messages per node for 99%%: %s.", ba.listNeeds()),
		check(baGap.below(exactly(sameCurve)), "On ba, ff and pisb are equally reliable.",
			"At equal budget they differ by at most %s; equal means within %g.", baGap.format(3), sameCurve),
		check(judge(aboveER > 0 && aboveRGG > 0, belowER+belowRGG > 0), "pine does better still on ba than on the other two.",
			"Its interval on ba lies above that on er at %d budgets and below at %d; above that on rgg at %d and below at %d. The rest overlap.",
			aboveER, belowER, aboveRGG, belowRGG),
		check(spread("pine").below(least(spread("ff"), spread("pe"), spread("pisb"))), "pine's cost depends least on the topology.",
			"Across the three, the messages for 99%% span %s for pine, %s for ff, %s for pe and %s for pisb.",
			spread("pine").format(2), spread("ff").format(2), spread("pe").format(2), spread("pisb").format(2)),
	}
}

func (e *Evaluation) modelFindings() []report.Check {
	errorOf := func(kind, protocol string) modelError { return e.topologies[kind].curves[protocol].modelError() }
	// within takes pairs of a topology and a protocol.
	within := func(limit float64, claim string, pairs ...[2]string) report.Check {
		largest, parts := exactly(0), []string{}
		for _, pair := range pairs {
			miss := errorOf(pair[0], pair[1])
			largest = greatest(largest, miss.size)
			parts = append(parts, fmt.Sprintf("%+.3f for %s on %s", miss.worst, pair[1], pair[0]))
		}
		return check(largest.below(exactly(limit)), claim, "The largest errors in reliability are %s: in size, %s. The limit is taken as %g.",
			strings.Join(parts, ", "), largest.format(3), limit)
	}
	pe, pisb, ff := errorOf("rgg", "pe"), errorOf("rgg", "pisb"), errorOf("rgg", "ff")
	return []report.Check{
		within(accurateModel, "The model is accurate for pine on every topology.", [2]string{"er", "pine"}, [2]string{"rgg", "pine"}, [2]string{"ba", "pine"}),
		within(accurateModel, "The model is accurate for the others on er, and for pe on ba.",
			[2]string{"er", "ff"}, [2]string{"er", "pe"}, [2]string{"er", "pisb"}, [2]string{"ba", "pe"}),
		within(fairModel, "On ba, the nodes of least degree give a reasonable estimate for ff and pisb.", [2]string{"ba", "ff"}, [2]string{"ba", "pisb"}),
		check(all(outnumber(pe.over, pe.under, pe.unsure), outnumber(pisb.over, pisb.under, pisb.unsure), pe.size.below(pisb.size)),
			"On rgg, the model overestimates pe, and pisb by much more.",
			"It lies above the interval at %d budgets for pe and %d for pisb, and below at %d and %d; the interval is too wide to say at %d and %d. "+
				"The largest errors are %+.3f and %+.3f.",
			pe.over, pisb.over, pe.under, pisb.under, pe.unsure, pisb.unsure, pe.worst, pisb.worst),
		check(outnumber(ff.under, ff.over, ff.unsure), "On rgg, the model underestimates ff.",
			"It lies below the interval at %d budgets, where reliability is at most %.2f, and above it at %d; the interval is too wide to say at %d.", ff.under, ff.underUpTo, ff.over, ff.unsure),
	}
}
