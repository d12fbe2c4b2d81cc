package gpu_test

import (
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/hearsay-sim/hearsay/gpu/internal/standin"
	"github.com/hearsay-sim/hearsay/sweep"
)

func TestRunBegunOnTheGPUEndsOnTheCPU(t *testing.T) {
	t.Parallel()
	grid := sweepOf("--graph rgg:n=40,degree=10 --graph grid:w=4,h=4 --protocol pine=2,3,40 --protocol ff=2 --graphs 3 --trials 90 --precision 0.3 --max-trials 400000")
	dir := interrupted(t, with(grid, "--backend", "cuda"))
	hearsayWith(t, nil, with(grid, "--out", dir, "--backend", "cpu")...).want(t, 0).wantResultsOf(t, grid)
}

// interrupted stops a sweep once it has printed a row, and returns its folder.
func interrupted(t *testing.T, grid []string) string {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "run")
	cmd := exec.CommandContext(t.Context(), standin.Binary(t), with(grid, "--out", dir)...)
	cmd.Env = append(outsideSlurm(), standin.Env(t, standin.Config{})...)
	stdout, err := cmd.StdoutPipe()
	if err != nil {
		t.Fatal(err)
	}
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	if _, err := stdout.Read(make([]byte, 1)); err != nil {
		t.Fatal("no row came: ", err)
	}
	if err := cmd.Process.Signal(syscall.SIGTERM); err != nil {
		t.Fatal(err)
	}
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != 130 {
		t.Fatalf("ended with %v; want status 130", err)
	}
	folder, err := sweep.Open(t.Context(), dir)
	if err != nil {
		t.Fatal(err)
	}
	if saved := folder.Status(); saved.Finished == 0 || saved.Started == 0 {
		t.Fatalf("the signal left %+v; want points finished and points begun", saved)
	}
	return dir
}
