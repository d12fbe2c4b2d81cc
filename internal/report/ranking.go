package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/hearsay-sim/hearsay/internal/experiment"
)

const (
	maxRankings    = 6
	maxRankingRows = 12
	maxWinnerRows  = 30
)

// A ranking orders the candidates of each scenario. A scenario is a graph with
// its faults; a candidate is a protocol with its options.
type ranking struct {
	target float64
	// rare is set if the results are, and heading names their rates.
	rare    bool
	heading string
	// goal says in words what a trial must reach.
	goal string
	// showStricter is set if any result meets a stricter target.
	showStricter bool
	showUnproven bool
	showTimes    bool
	scenarios    [][]candidate // each best first
}

type candidate struct {
	// best is the cheapest result that meets the target, or else the most reliable.
	best *experiment.Result
	// stricter is the cheapest that meets that, if any does.
	stricter *experiment.Result
	// unproven is the cheapest whose estimate meets the target, if only the width of its interval keeps it from being best.
	unproven *experiment.Result
	all      []*experiment.Result
}

func rank(results []*experiment.Result) ranking {
	k := ranking{target: 0.99, goal: "every live node", rare: results[0].Rare, heading: reliabilityHeading(results[0])}
	k.showTimes = slices.ContainsFunc(results, isTimed)
	if slices.ContainsFunc(results, func(r *experiment.Result) bool { return r.Quorum != 0 }) {
		k.goal = "the quorum of the live nodes"
	}
	if highest := slices.MaxFunc(results, func(a, b *experiment.Result) int {
		return cmp.Compare(a.ReliabilityLo, b.ReliabilityLo)
	}).ReliabilityLo; highest >= 0.9 && highest < k.target {
		k.target = 0.9
	}
	if k.rare {
		k.target = 1 - rareTarget(results)
	}
	for _, scenario := range groupSeriesBy(results, (*experiment.Result).ScenarioID) {
		var candidates []candidate
		for _, all := range groupSeriesBy(scenario, (*experiment.Result).Choices) {
			c := candidate{best: slices.MinFunc(all, orderFor(k.target)), all: all}
			c.unproven = k.unproven(c)
			k.showUnproven = k.showUnproven || c.unproven != nil
			if r := slices.MinFunc(all, orderFor(k.stricter())); r.ReliabilityLo >= k.stricter() {
				c.stricter, k.showStricter = r, true
			}
			candidates = append(candidates, c)
		}
		slices.SortStableFunc(candidates, func(a, b candidate) int { return orderFor(k.target)(a.best, b.best) })
		k.scenarios = append(k.scenarios, candidates)
	}
	return k
}

func (k ranking) stricter() float64 {
	if k.rare {
		return 1 - (1-k.target)/1000
	}
	return 1 - (1-k.target)/10
}

// describe writes a target as the results are written.
func (k ranking) describe(target float64) string {
	if k.rare {
		return fmt.Sprintf("%.0e", 1-target)
	}
	return number(100*target) + "%"
}

func (k ranking) meets(c candidate) bool { return c.best.ReliabilityLo >= k.target }

func (k ranking) unproven(c candidate) *experiment.Result {
	var cheapest *experiment.Result
	for _, r := range c.all {
		if r.Reliability >= k.target && (cheapest == nil || r.Messages < cheapest.Messages) {
			cheapest = r
		}
	}
	if k.meets(c) && (cheapest == nil || cheapest.Messages >= c.best.Messages) {
		return nil
	}
	return cheapest
}

// orderFor puts the results that meet a target first, cheapest first, and the others by how near they come.
// It compares a bound with a bound and an estimate with an estimate, never one with the other.
func orderFor(target float64) func(a, b *experiment.Result) int {
	return func(a, b *experiment.Result) int {
		byMessages := cmp.Compare(a.Messages, b.Messages)
		switch meetsA, meetsB := a.ReliabilityLo >= target, b.ReliabilityLo >= target; {
		case meetsA && meetsB:
			return byMessages
		case meetsA:
			return -1
		case meetsB:
			return 1
		}
		return cmp.Or(cmp.Compare(b.Reliability, a.Reliability), cmp.Compare(b.Coverage, a.Coverage), byMessages)
	}
}

func (k ranking) section() Section {
	section := Section{ID: "ranking", Title: "Ranking", Intro: fmt.Sprintf(
		"Each protocol's cheapest setting in this grid that reaches %s in at least %s%% of trials, by the lower end of its 95%% interval. "+
			"A protocol that has none shows its most reliable setting, with no rank.", k.goal, number(100*k.target))}
	if k.rare {
		section.Intro = fmt.Sprintf("Each protocol's cheapest setting in this grid whose failure rate is at most %s, by the upper end of its 95%% interval. "+
			"A protocol that has none shows its most reliable setting, with no rank.", k.describe(k.target))
	}
	if k.showUnproven {
		section.Intro += ` "Perhaps enough" is the cheapest setting whose estimate reaches that, though the sample is too small to show it.`
	}
	contested := slices.ContainsFunc(k.scenarios, func(s []candidate) bool { return len(s) > 1 })
	if len(k.scenarios) == 1 || contested && len(k.scenarios) <= maxRankings {
		for _, scenario := range k.scenarios {
			section.Blocks = append(section.Blocks, k.scenarioBlock(scenario))
		}
		return section
	}
	if contested {
		section.Blocks = append(section.Blocks, k.winsBlock())
	}
	section.Blocks = append(section.Blocks, k.winnersBlock())
	return section
}

func (k ranking) columns() []Column {
	columns := []Column{
		{Name: "Rank"}, {Name: "Setting", Text: true}, {Name: "Messages per node"}, {Name: k.heading}, {Name: "95% interval"},
		{Name: "Coverage"}, {Name: "Latency, hops"},
	}
	if k.showTimes {
		columns = append(columns, Column{Name: "Last arrival, 99%, ms"})
	}
	if k.showUnproven {
		columns = append(columns, Column{Name: "Perhaps enough", Text: true})
	}
	if k.showStricter {
		columns = append(columns, Column{Name: "Cheapest for " + k.describe(k.stricter()), Text: true})
	}
	return columns
}

func (k ranking) row(place int, c candidate) []string {
	rank, r := absent, c.best
	if k.meets(c) {
		rank = count(place)
	}
	row := []string{rank, settingName(r), decimal(r.Messages), reliability(r), reliabilityInterval(r), coverage(r), decimal(r.Latency)}
	if k.showTimes {
		row = append(row, cmp.Or(timeCell(experiment.Lasts, 99)(r), absent))
	}
	if k.showUnproven {
		row = append(row, priced(c.unproven))
	}
	if k.showStricter {
		row = append(row, priced(c.stricter))
	}
	return row
}

func priced(r *experiment.Result) string {
	if r == nil {
		return absent
	}
	return fmt.Sprintf("%s, %s messages", protocolName(r), decimal(r.Messages))
}

func (k ranking) scenarioBlock(scenario []candidate) Block {
	block := Block{Heading: scenarioName(scenario[0].best), Table: &Table{Columns: k.columns()}}
	for i, c := range scenario[:min(len(scenario), maxRankingRows)] {
		block.Table.Rows = append(block.Table.Rows, k.row(i+1, c))
	}
	if len(scenario) > maxRankingRows {
		block.Text = fmt.Sprintf("The best %d of %s combinations of a protocol and options.", maxRankingRows, count(len(scenario)))
	}
	return block
}

func (k ranking) winsBlock() Block {
	type record struct {
		protocol        string
		cheapest, meets int
	}
	var records []*record
	named := map[string]*record{}
	for _, scenario := range k.scenarios {
		counted := map[*record]bool{}
		for i, c := range scenario {
			name := c.best.Protocol.Name()
			r := named[name]
			if r == nil {
				r = &record{protocol: name}
				named[name], records = r, append(records, r)
			}
			if k.meets(c) && !counted[r] {
				counted[r] = true
				r.meets++
				if i == 0 {
					r.cheapest++
				}
			}
		}
	}
	slices.SortStableFunc(records, func(a, b *record) int { return cmp.Or(b.cheapest-a.cheapest, b.meets-a.meets) })
	table := &Table{Columns: []Column{{Name: "Protocol", Text: true}, {Name: "Cheapest in"}, {Name: "Meets " + k.describe(k.target) + " in"}}}
	for _, r := range records {
		table.Rows = append(table.Rows, []string{r.protocol, count(r.cheapest), count(r.meets)})
	}
	return Block{Heading: fmt.Sprintf("Over all %s scenarios (a graph with its faults)", count(len(k.scenarios))), Table: table}
}

func (k ranking) winnersBlock() Block {
	shown := sample(k.scenarios, maxWinnerRows)
	table := &Table{Columns: append([]Column{{Name: "Scenario", Text: true}}, k.columns()...)}
	for _, scenario := range shown {
		table.Rows = append(table.Rows, append([]string{scenarioName(scenario[0].best)}, k.row(1, scenario[0])...))
	}
	return Block{Heading: "The best setting in each scenario", Text: sampled(len(shown), len(k.scenarios), "scenario"), Table: table}
}
