// Package testkit holds what tests in several packages share.
package testkit

import (
	"embed"
	"encoding/csv"
	"math"
	"os"
	"strconv"
	"testing"
)

//go:embed reference/*.tsv
var reference embed.FS

// A Row maps a reference table's column names to one row's text.
type Row map[string]string

// Reference returns the rows of a table in reference/, such as "exact.tsv".
func Reference(t testing.TB, name string) []Row {
	t.Helper()
	file, err := reference.Open("reference/" + name)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	reader := csv.NewReader(file)
	reader.Comma = '\t'
	records, err := reader.ReadAll()
	if err != nil || len(records) < 2 {
		t.Fatalf("%s has no rows: %v", name, err)
	}
	rows := make([]Row, len(records)-1)
	for i, record := range records[1:] {
		rows[i] = Row{}
		for column, text := range record {
			rows[i][records[0][column]] = text
		}
	}
	return rows
}

// Float returns a column as a number.
func (r Row) Float(t testing.TB, column string) float64 {
	t.Helper()
	x, err := strconv.ParseFloat(r[column], 64)
	if err != nil {
		t.Fatalf("column %s: %v", column, err)
	}
	return x
}

// Near fails the test unless got is within tolerance of want.
func Near(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.9g, want %.9g within %.3g", what, got, want, tolerance)
	}
}

// Missing skips a test that lacks a tool, or fails it where HEARSAY_REQUIRE_ALL
// is set, as in CI.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("HEARSAY_REQUIRE_ALL") != "" {
		t.Fatalf("HEARSAY_REQUIRE_ALL is set, and this test needs %s", what)
	}
	t.Skipf("needs %s", what)
}

// Corpus returns the folder of public graph files, which cannot be kept in this repository, or skips the test.
func Corpus(t testing.TB) string {
	t.Helper()
	dir := os.Getenv("HEARSAY_CORPUS")
	if dir == "" {
		t.Skip("needs a folder of public graph files, named in HEARSAY_CORPUS")
	}
	return dir
}
