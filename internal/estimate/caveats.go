package estimate

import (
	"fmt"
	"math"

	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/kernels"
)

// Caveats finds where right numbers could mislead. It takes a run's results one by one,
// keeps only the worst of each kind, and gives at most one note for each kind.
type Caveats struct {
	opts    experiment.Options
	results int
	found   []finding // one for each of caveatKinds
}

type finding struct {
	points   int
	severity float64
	worst    experiment.Result
}

type caveatKind struct {
	// severity is above 0 for a result that needs the note.
	severity func(*experiment.Result, experiment.Options) float64
	// note takes the worst result, and words that name it and count the others.
	note func(worst *experiment.Result, where string) string
}

var caveatKinds = []caveatKind{
	{droppedShare, droppedNote},
	{outOfReach, outOfReachNote},
	{floodedShare, floodNote},
	{modelError, modelNote},
	{ensembleWidening, ensembleNote},
	{imprecision, imprecisionNote},
	{usesDefaultDelay, defaultDelayNote},
	{cutShort, cutShortNote},
	{onRareEnsemble, rareEnsembleNote},
	{boundedByModel, boundedByModelNote},
	{unsampledSources, unsampledSourcesNote},
}

// NewCaveats takes the options that gave the results.
func NewCaveats(opts experiment.Options) *Caveats {
	return &Caveats{opts: opts, found: make([]finding, len(caveatKinds))}
}

// Add looks at one more result.
func (c *Caveats) Add(r *experiment.Result) {
	c.results++
	for i, kind := range caveatKinds {
		severity, found := kind.severity(r, c.opts), &c.found[i]
		if severity > 0 {
			found.points++
		}
		if severity > found.severity {
			found.severity, found.worst = severity, *r
		}
	}
}

// Notes returns lines that name fields, as those of Options.Notify do.
func (c *Caveats) Notes() []string {
	var notes []string
	for i, found := range c.found {
		if found.points == 0 {
			continue
		}
		where := found.worst.Describe()
		if found.points > 1 {
			where = fmt.Sprintf("%d of %d points (such as %s)", found.points, c.results, where)
		}
		notes = append(notes, caveatKinds[i].note(&found.worst, where))
	}
	return notes
}

// Notify gives the notes to Options.Notify.
func (c *Caveats) Notify() {
	for _, note := range c.Notes() {
		c.opts.Notef("%s", note)
	}
}

// Notes returns the caveats of a whole set of results.
func Notes(results []experiment.Result, opts experiment.Options) []string {
	caveats := NewCaveats(opts)
	for i := range results {
		caveats.Add(&results[i])
	}
	return caveats.Notes()
}

func percent(share float64) string { return fmt.Sprintf("%.0f%%", math.Floor(100*share+1e-9)) }

// droppedShare is that of a generator's nodes which lie outside the largest component.
func droppedShare(r *experiment.Result, _ experiment.Options) float64 {
	const worthSaying = 0.02
	if share := 1 - r.MeanNodes/float64(r.Topology.Nodes()); share >= worthSaying {
		return share
	}
	return 0
}

func droppedNote(r *experiment.Result, where string) string {
	return fmt.Sprintf("Options.LargestComponent drops nodes at %s: it keeps %.0f of %d on average, and the results leave the rest out; a higher degree keeps more",
		where, r.MeanNodes, r.Topology.Nodes())
}

// outOfReach is above 0 if nodes were missed in a graph where some may have no path from the source.
func outOfReach(r *experiment.Result, _ experiment.Options) float64 {
	if r.Trials == 0 || r.Topology.AllReachAll() {
		return 0
	}
	return 1 - r.Coverage
}

func outOfReachNote(r *experiment.Result, where string) string {
	cause := "not every node has a path to every other"
	if r.Topology.DrawnAsTheyFall() {
		cause = "the graphs are kept as they are drawn, connected or not"
	}
	return fmt.Sprintf("%s: at %s, nodes with no path from the source count as missed; flooding shows what can be reached at all, and Setting.Quorum asks for a share of the nodes",
		cause, where)
}

// floodedShare is that of the other live nodes which the first hops' flood reaches, if it is enough to decide the result.
// Those nodes cannot be missed, whatever the protocol does.
func floodedShare(r *experiment.Result, opts experiment.Options) float64 {
	const (
		deciding = 1. / 3
		// A hub's flood decides with less: it is often the only link of its leaves.
		hubFactor = 5
	)
	meanDegree := 2 * r.MeanEdges / r.MeanNodes
	if r.Topology.Directed() {
		meanDegree /= 2
	}
	sources := float64(max(r.Sources, 1))
	flooded := r.Flooded * (r.MeanNodes - sources) / sources // by each source
	fromHub := len(opts.SourceIDs()) > 0 && r.FloodHops == 1 && flooded >= hubFactor*meanDegree && r.Reliability != 0
	if r.Flooded < deciding && !fromHub || r.AlwaysFloods() || r.Protocol.Kind() == kernels.TimedKind {
		return 0
	}
	if r.FloodHops == 1 { // the protocol itself may have the source send to all
		source := kernels.View{Nodes: r.Topology.Nodes(), Du: int(math.Round(flooded / r.Arrival())), Dv: int(math.Ceil(meanDegree)), MeanDu: meanDegree}
		if sendChance(r.Point, source) == 1 {
			return 0
		}
	}
	return r.Flooded
}

// sendChance returns the chance that a node which follows the protocol sends to a given neighbour.
func sendChance(p experiment.Point, at kernels.View) float64 {
	sent, err := p.Protocol.Value(p.Param, at)
	if err != nil { // a rule need only be defined where it is used
		return 0
	}
	if p.Protocol.Kind() == kernels.FanoutKind {
		return sent / float64(at.Du)
	}
	return sent
}

func floodNote(r *experiment.Result, where string) string {
	flood := "the source's flood"
	if r.FloodHops > 1 {
		flood = fmt.Sprintf("the flood of the first %d hops", r.FloodHops)
	}
	return fmt.Sprintf("%s, not the protocol, reaches %s of the nodes at %s; to judge the protocol alone, use Setting.FloodHops 0",
		flood, percent(r.Flooded), where)
}

func modelError(r *experiment.Result, _ experiment.Options) float64 {
	if !r.ModelContradicted() {
		return 0
	}
	if r.Rare {
		return rareModelError(r)
	}
	return math.Abs(r.Model.Reliability - r.Reliability)
}

func modelNote(r *experiment.Result, where string) string {
	why := "it sees only isolated nodes, not groups that are cut off together"
	if r.Model.Failure > r.FailureRate {
		why = "it takes nodes to be missed independently"
	}
	if r.Model.Name == paperModel {
		why += ", and approximates the degrees"
	}
	modelled, simulated := r.ModelShare(), experiment.Share(r.Reliability, math.Round)
	if r.Rare {
		modelled, simulated = "a failure rate of "+experiment.Rate(r.Model.Failure, math.Round), r.ShortFailureRate()
	}
	return fmt.Sprintf("the trials contradict the model at %s: %s modelled, %s simulated; trust the trials, as %s", where, modelled, simulated, why)
}

// ensembleWidening is the factor by which the differences between graphs widen the interval, if it is large.
func ensembleWidening(r *experiment.Result, _ experiment.Options) float64 {
	const limiting = 10
	if r.Graphs < 2 || r.Imprecise || r.Rare {
		return 0
	}
	// Working out the exact interval is slow, and the normal one with one more event is near enough.
	trials := float64(r.Trials)
	rarer := float64(min(r.Failures, r.Trials-r.Failures))
	binomialWidth := 4 * math.Sqrt((rarer+1)*(1-rarer/trials)) / trials
	if factor := (r.ReliabilityHi - r.ReliabilityLo) / binomialWidth; factor >= limiting {
		return factor
	}
	return 0
}

func ensembleNote(r *experiment.Result, where string) string {
	return fmt.Sprintf("the %d graphs, not the trials, limit the interval at %s: a rare graph could fail far more often than these did; raise Options.Graphs to narrow it",
		r.Graphs, where)
}

func imprecision(r *experiment.Result, _ experiment.Options) float64 {
	if r.Imprecise {
		return 1
	}
	return 0
}

func imprecisionNote(_ *experiment.Result, where string) string {
	return fmt.Sprintf("%s reached Options.MaxTrials before Options.Precision; raise it for narrower intervals", where)
}
