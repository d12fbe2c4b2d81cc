package stream

import (
	"strconv"
	"strings"

	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/timed"
)

// numbers tells a reader what the cells of text hold, so that it need not parse er:n=1000,p=0.014 or 1.5s.
type numbers struct {
	events    *Writer
	explained map[textCell]bool
}

type textCell struct{ column, text string }

// A number becomes a column of its own.
type number struct {
	Name  string  `json:"name"`
	Value float64 `json:"value"`
}

func newNumbers(events *Writer) *numbers { return &numbers{events, map[textCell]bool{}} }

// explain sends the numbers in a cell, the first time that it is seen.
func (n *numbers) explain(column, text string) {
	cell := textCell{column, text}
	if n.explained[cell] {
		return
	}
	n.explained[cell] = true
	if found := cell.numbers(); len(found) > 0 {
		n.events.send("numbers", fields{"column": column, "text": text, "numbers": found})
	}
}

func (c textCell) numbers() []number {
	switch axis := experiment.FindAxis(c.column); {
	case c.column == "graph":
		return generatorNumbers(c.text)
	case c.column == "protocol":
		return protocolNumbers(c.text)
	case axis != nil && axis.Timed != nil:
		if x, unit, ok := axis.Timed.Number(c.text); ok {
			return []number{{strings.TrimSuffix(c.column+"_"+unit, "_"), x}}
		}
	}
	return nil
}

// generatorNumbers returns the parameters that a generator's name shows.
func generatorNumbers(name string) (found []number) {
	generators, err := graph.ParseGenerators(name)
	if err != nil || len(generators) != 1 {
		return nil
	}
	_, assignments, _ := strings.Cut(generators[0].String(), ":")
	for assignment := range strings.SplitSeq(assignments, ",") {
		parameter, value, _ := strings.Cut(assignment, "=")
		x, _ := strconv.ParseFloat(value, 64) // the generator wrote it
		found = append(found, number{parameter, x})
	}
	return found
}

// protocolNumbers returns the parameters that a timed protocol's name shows. A prefix tells them from a generator's.
func protocolNumbers(name string) (found []number) {
	family := timed.FindFamily(name)
	if family == nil {
		return nil
	}
	protocols, err := family.Parse(name)
	if err != nil || len(protocols) != 1 {
		return nil
	}
	for _, p := range family.Parameters {
		switch x, given := protocols[0].Given[p.Name]; {
		case given && p.Kind == timed.Time:
			found = append(found, number{"param_" + p.Name + "_ms", x / 1000})
		case given:
			found = append(found, number{"param_" + p.Name, x})
		}
	}
	return found
}
