package output

import (
	"encoding/csv"
	"strings"
	"testing"
)

func TestTextStaysTextInCSV(t *testing.T) {
	for text, want := range map[string]string{
		"plain": "plain", "a,b": "a,b", `say "hi"`: `say "hi"`, "two\nlines": "two\nlines", " padded ": " padded ", "-12": "-12", "-": "-",
		"=1+1": "'=1+1", "+1": "'+1", "-1+1": "'-1+1", "@SUM(A1)": "'@SUM(A1)", "\t=1": "'\t=1",
	} {
		cells, err := csv.NewReader(strings.NewReader(string(appendCSV(nil, text, false)))).Read()
		if err != nil || len(cells) != 1 || cells[0] != want {
			t.Errorf("%q reads back as %q (%v), want %q", text, cells, err, want)
		}
	}
}

func TestPrintableEscapesControls(t *testing.T) {
	if got, want := Printable("é 東\x1b[2J\n\u202e"), `é 東\x1b[2J\n\u202e`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestOnlyTheWritersApostropheIsRemoved(t *testing.T) {
	for _, text := range []string{"=1+1", "-1+1", "@SUM(A1)", "-5", "'-5", "'tis", "'"} {
		cell := string(appendCSV(nil, text, false))
		if got := WithoutApostrophe(cell); got != text {
			t.Errorf("%q is written as %q, and read back as %q", text, cell, got)
		}
	}
}
