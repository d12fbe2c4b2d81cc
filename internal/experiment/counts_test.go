package experiment

import (
	"fmt"
	"math"
	"slices"
	"testing"
)

func TestRulesIgnoreOrder(t *testing.T) {
	a, b := []uint64{1, math.MaxUint64}, []uint64{2, 3, 4, 5}
	for rule, want := range map[Rule][]uint64{
		Sum: {3, 2, 4, 5}, WideSum: {4, 2, 4, 5}, Least: {1, 3, 4, 5}, Most: {2, math.MaxUint64, 4, 5},
	} {
		count := NewCount("test", rule)
		for _, order := range [][][]uint64{{a, b}, {b, a}} {
			var counts Counts
			counts.Add(count, order[0]...)
			counts.Add(count, order[1]...)
			if got := counts.List(count); !slices.Equal(got, want) {
				t.Errorf("rule %d gives %v, want %v", rule, got, want)
			}
		}
	}
}

func TestCountsStayApartAsTheyGrow(t *testing.T) {
	var counts Counts
	counts.Add(Reached, 1, 2)
	counts.Add(Trials, 5)
	counts.Add(LastHop, 7)
	counts.Add(Failures)
	counts.Add(LastHop, make([]uint64, 2*usualLength)...)
	counts.Add(Reached, 10, 20, 30)
	kept := counts.Without(LastHop)
	counts.Add(Trials, 1)

	if got := counts.List(LastHop); len(got) != 2*usualLength || got[0] != 7 || counts.Total(Trials) != 6 || counts.List(Failures) != nil {
		t.Errorf("the counts are %v", counts)
	}
	var got []string
	for count, list := range kept.All() {
		got = append(got, fmt.Sprint(count.Name(), list))
	}
	if want := []string{"trials[5]", "reached[11 22 30]"}; !slices.Equal(got, want) {
		t.Errorf("without last_hop they are %q, want %q", got, want)
	}
}
