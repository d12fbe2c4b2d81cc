package main

import (
	"bytes"
	"compress/gzip"
	"io"
	"strings"
	"testing"
)

func TestProfileOfMemoryCoversTheRun(t *testing.T) {
	cmd := sweepCommand(strings.Fields("--graph er:n=200,degree=10 --graphs 1 --protocol pine=2:4:0.01 --profile mem"))
	cmd.Dir = t.TempDir()
	outputOf(t, cmd)
	unzipped, err := gzip.NewReader(strings.NewReader(fileText(t, cmd.Dir, "mem.pprof")))
	if err != nil {
		t.Fatal(err)
	}
	if profile, err := io.ReadAll(unzipped); err != nil || !bytes.Contains(profile, []byte("kernels.Compile")) {
		t.Errorf("the profile names no allocation of kernels.Compile (%v)", err)
	}
}
