package sweep

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/hearsay-sim/hearsay/internal/testkit"
)

func TestTheFourLinksBetweenTwoClustersComeFirst(t *testing.T) {
	r := clustersCase().run(t, Options{Seed: 1, Cuts: true})
	if len(r.Cuts) != 2 {
		t.Fatalf("%d cuts, want one for each direction: %+v", len(r.Cuts), r.Cuts)
	}
	var want [2][][2]string
	for _, bridge := range bridges {
		u, v := fmt.Sprint(bridge.U), fmt.Sprint(bridge.V)
		want[0], want[1] = append(want[0], [2]string{u, v}), append(want[1], [2]string{v, u})
	}
	if r.Cuts[0].Behind[0] != want[0][0][0] {
		want[0], want[1] = want[1], want[0]
	}
	for i, cut := range r.Cuts {
		if !slices.Equal(cut.Links, want[i]) || cut.LinkCount != 4 || cut.Size != 500 || len(cut.Nodes) != 100 || len(cut.Behind) != 4 {
			t.Errorf("cut %d is %+v, want 500 nodes behind %v", i, cut, want[i])
		}
		testkit.Near(t, "its share", cut.Share, 0.5, 0.1) // four standard errors of half the trials
	}
}

func TestCutsNameWhatIsToBlame(t *testing.T) {
	t.Run("two sources", func(t *testing.T) {
		cut := strandedCase().run(t, Options{Seed: 1, Cuts: true}).Cuts[0]
		if !slices.Equal(cut.Spared, []string{"1000", "1001"}) || cut.Size != 1000 || !slices.Equal(cut.Links, [][2]string{{"1000", "5"}, {"1001", "9"}}) || cut.Share < 0.85 {
			t.Errorf("the first cut is %+v", cut)
		}
	})
	t.Run("a node that no trial need meet", func(t *testing.T) {
		cut := hiddenNodeCase().run(t, Options{Seed: 1, Cuts: true}).Cuts[0]
		if !slices.Equal(cut.Nodes, []string{"10000"}) || cut.LinkCount != 6 {
			t.Errorf("the first cut is %+v", cut)
		}
		testkit.Near(t, "its rate", cut.Rate, 1e-12*10000/10001, 1e-18)
	})
	t.Run("leaves that go only together", func(t *testing.T) {
		r := hubCase().run(t, Options{Seed: 1, Cuts: true, Source: "7"})
		if len(r.Cuts) != 1 || !slices.Equal(r.Cuts[0].Spared, []string{"0", "7"}) || !slices.Equal(r.Cuts[0].Behind, []string{"0"}) {
			t.Errorf("the cuts are %+v, want only all the leaves behind the hub", r.Cuts)
		}
	})
	t.Run("a ring's, of which chance favours some", func(t *testing.T) {
		for _, cut := range ringCase().run(t, Options{Seed: 1, Cuts: true}).Cuts {
			if exact := 1e-12 * float64(200-cut.Size) / 200; cut.LinkCount != 2 || cut.Rate > exact*1.001 {
				t.Errorf("%+v is likelier than its exact rate of %g", cut, exact)
			}
		}
	})
}

// From node 0, node k of the ring is missed if an arc fails each way round.
func TestRareMissRatesOfNodes(t *testing.T) {
	r := ringCase().run(t, Options{Seed: 1, PerNode: true, Source: "0", Trials: 16384})
	for _, n := range r.Nodes {
		var k float64
		must(fmt.Sscan(n.ID, &k))
		want := math.Expm1(k*math.Log1p(-1e-6)) * math.Expm1((200-k)*math.Log1p(-1e-6))
		if !agree(4, n.MissRate, n.MissLo, n.MissHi, want, want, want) || k > 0 && n.MissHi > 2*want {
			t.Errorf("node %s has %g (%g to %g), want %g", n.ID, n.MissRate, n.MissLo, n.MissHi, want)
		}
	}
	if len(r.Nodes) != 200 || r.Nodes[199].ID != "0" {
		t.Errorf("%d nodes, of which the source is not the last", len(r.Nodes))
	}
}
