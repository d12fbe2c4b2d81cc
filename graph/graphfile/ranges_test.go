package graphfile

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/hearsay-sim/hearsay/graph"
)

func readKeeping(t *testing.T, text string, opts Options, keep Keep) *File {
	t.Helper()
	opts.Stdin, opts.Keep, opts.AllowDisconnected = strings.NewReader(text), &keep, true
	file, err := Read(t.Context(), "-", opts)
	if err != nil {
		t.Fatalf("%v, reading\n%.500s", err, text)
	}
	return file
}

func TestRangesReplaceOnlyPlainNumbers(t *testing.T) {
	const text = "source,target,p,kind,share,named,source_tq,target_tq\n" +
		"a,b,0.5,wifi,5%,1,1,2\nb,a,,wifi,5%,1,2,1\nb,c,-2,lan,6%,1,1,2\nb,c,-2.0,lan,6%,1,1,2\nc,c,99,lan,7%,1,1,2\nc,d,n/a,lan,8%,1,1,2\n"
	file := readKeeping(t, text, Options{}, Keep{All: true, Ranges: true, Link: []string{"named"}})
	if want := []Range{{Name: "p", Min: -2, Max: 0.5, Arcs: 3}}; !slices.Equal(file.LinkRanges, want) {
		t.Errorf("got the ranges %v, want %v", file.LinkRanges, want)
	}
	var kept []string
	for _, a := range file.Graph.LinkAttributes() {
		kept = append(kept, a.Name)
	}
	if want := []string{"kind", "named", "share", "source_tq", "target_tq"}; !slices.Equal(kept, want) {
		t.Errorf("the graph has %v, want %v", kept, want)
	}
	if file := readKeeping(t, text, Options{LargestComponent: true}, Keep{All: true, Ranges: true}); file.Graph.LinkAttribute("p") == nil {
		t.Error("a component needs the values themselves")
	}
}

func rangeOf(a *graph.Attribute) Range {
	numbers := slices.DeleteFunc(slices.Clone(a.Numbers), math.IsNaN)
	return Range{Name: a.Name, Min: slices.Min(numbers), Max: slices.Max(numbers), Arcs: len(numbers)}
}

// randomLinks lists loops, repeats, both ways and missing values. The repeats of p agree, and those of q seldom do.
func randomLinks(random *rand.Rand, nodes, rows int) string {
	var text strings.Builder
	text.WriteString("source,target,type,p,q\n0,1,Directed,-0.5,1\n")
	for range rows {
		u, v := 1+random.IntN(nodes), 1+random.IntN(nodes)
		direction := []string{"Directed", "Undirected"}[random.IntN(2)]
		p := []string{"", "NA", fmt.Sprint(3*u - v), fmt.Sprint(3*u-v, ".0")}[random.IntN(4)]
		fmt.Fprintf(&text, "%d,%d,%s,%s,%d\n", u, v, direction, p, random.IntN(3))
	}
	return text.String()
}

func TestRangesAreThoseOfTheAttributes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	texts := []string{randomLinks(random, 3000, 140_000)} // several chunks of edges and of values
	for range 100 {
		texts = append(texts, randomLinks(random, 2+random.IntN(12), random.IntN(25)))
	}
	for _, text := range texts {
		for _, opts := range []Options{{}, {Directed: true}} {
			full := readKeeping(t, text, opts, Keep{All: true})
			var want []Range
			for _, a := range full.Graph.LinkAttributes() {
				want = append(want, rangeOf(&a))
			}
			got := readKeeping(t, text, opts, Keep{All: true, Ranges: true})
			if !slices.Equal(got.LinkRanges, want) || got.Summary != full.Summary || !slices.Equal(got.Warnings, full.Warnings) {
				t.Fatalf("directed %t:\n%.500s\ngot  %v (%s)\nwant %v (%s)", opts.Directed, text, got.LinkRanges, got.Summary, want, full.Summary)
			}
		}
	}
}
