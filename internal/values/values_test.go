package values

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func TestParse(t *testing.T) {
	for text, want := range map[string][]float64{
		"6,8,10":          {6, 8, 10},
		"0.1:0.3:0.1":     {0.1, 0.2, 0.3},
		"0.01:0.02:0.005": {0.01, 0.015, 0.02},
		"1:10:4":          {1, 5, 9},
		"5:5:1":           {5},
		"9, 1:3:1 ,.5":    {9, 1, 2, 3, 0.5},
		"1e3:3e3:1e3,-2":  {1000, 2000, 3000, -2},
		"1e-999999999":    {0},
	} {
		if got, err := Parse(text); err != nil || !slices.Equal(got, want) {
			t.Errorf("Parse(%q) = %v, %v; want %v", text, got, err, want)
		}
	}
	if got, _ := Parse("-0"); math.Signbit(got[0]) {
		t.Error("-0 kept its sign")
	}
	if got, err := Parse("1:100000:1"); len(got) != MaxCount {
		t.Errorf("a list at the limit has %d values, and the error %v", len(got), err)
	}
}

func TestParseRefuses(t *testing.T) {
	for text, cause := range map[string]string{
		"": "no values", "1,,2": "missing", "1,": "missing", "NaN": "not a number", "inf": "not a number", "0x10": "not a number",
		"1_000": "not a number", "5%": "0.05", "1e999": "too large", "1:5": "start:stop:step", "1:5:1:2": "start:stop:step",
		"5:1:1": "empty", "1:5:0": "step above 0", "1:5:-1": "step above 0", "1:inf:1": "not a number",
		"0:1e300:1e-300": "limit", "0:100000:1": "limit", "1:60000:1,1:60000:1": "limit",
	} {
		if got, err := Parse(text); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("Parse(%q) gave %d values and %v, want an error with %q", text, len(got), err, cause)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"6,8,10", "0.1:0.3:0.1", "1e-12,1e21", "-4:4:2,7"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		list, _ := Parse(text)
		for _, x := range list[:min(len(list), 20)] {
			if again, err := Parse(Format(x)); err != nil || !slices.Equal(again, []float64{x}) {
				t.Errorf("%v is written %q, which reads as %v, %v", x, Format(x), again, err)
			}
		}
	})
}

func TestRangesShortensRuns(t *testing.T) {
	if got, want := Ranges([]int{0, 1, 2, 3, 5, 7, 8, 10, 11, 12}), "0-3,5,7-8,10-12"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestFormatWritesEverydaySizesInFull(t *testing.T) {
	for x, want := range map[float64]string{0: "0", -3: "-3", 0.5: "0.5", 999999999999999: "999999999999999", 1e15: "1e+15", 2.5e-10: "2.5e-10"} {
		if got := Format(x); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
