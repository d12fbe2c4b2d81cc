package stream

import (
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strconv"

	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/output"
)

// SavedResults sends those of a results.csv, which is all that a tuning keeps of them.
func (w *Writer) SavedResults(file io.Reader) error {
	records, err := csv.NewReader(file).ReadAll()
	if err != nil {
		return err
	}
	if len(records) == 0 {
		return errors.New("the file is empty")
	}
	header := records[0]
	var record []string
	var columns []experiment.Column
	for _, c := range experiment.SweepColumns() {
		i := slices.Index(header, c.Name)
		filled := func(record []string) bool { return record[i] != "" }
		if i >= 0 && (!emptyUnlessUsed(c) || slices.ContainsFunc(records[1:], filled)) {
			c.Value = func(*experiment.Result) any { return savedCell(c.Name, record[i]) }
			columns = append(columns, c)
		}
	}
	results := w.newResults(columns)
	for _, record = range records[1:] {
		if err := results.Write(nil); err != nil {
			return err
		}
	}
	return results.Close()
}

// savedCounts are the columns of whole numbers, which CSV writes as it does a real that is whole.
var savedCounts = []string{"graphs", "trials", "failures", "latency_median", "latency_p99", "latency_max", "model_contradicted"}

func savedCell(column, text string) any {
	axis := experiment.FindAxis(column)
	if column == "graph" || column == "protocol" || axis != nil && axis.Syntax != "" {
		return output.WithoutApostrophe(text)
	}
	if count, err := strconv.ParseUint(text, 10, 64); err == nil && slices.Contains(savedCounts, column) {
		return count
	}
	if x, err := strconv.ParseFloat(text, 64); err == nil {
		return x
	}
	return text
}
