package gpu_test

import (
	"testing"

	"github.com/hearsay-sim/hearsay/gpu/internal/standin"
)

func TestRareRatesAreTheCPUs(t *testing.T) {
	t.Parallel()
	sweep := sweepOf("--graph rgg:n=70,degree=12 --graphs 1 --protocol ff=9 --protocol pine=12 --loss 1e-4 --rare --trials 256 --max-trials 256")
	hearsay(t, standin.Config{}, with(sweep, "--backend", "cuda")...).
		want(t, 0, "using CUDA on GPU 0", "the weak trials of --rare run on the CPU").wantResultsOf(t, sweep)
}
