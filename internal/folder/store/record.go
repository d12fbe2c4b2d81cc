package store

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"strconv"

	"github.com/hearsay-sim/hearsay/internal/estimate"
	"github.com/hearsay-sim/hearsay/internal/experiment"
)

// A Key names a point, and everything that its numbers depend on.
type Key struct {
	// Series is a Series.ID.
	Series string
	Param  float64
}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

const checksumDigits = 8

// AppendRecord appends a record's line, whose parts are separated by tabs:
//
//	checksum  series  param  finished  trials=200  last_hop=0,0,150,50  ...  model=paper
func AppendRecord(line []byte, key Key, r *estimate.Record) []byte {
	start := len(line)
	line = append(line, "00000000\t"...)
	body := len(line)
	state := "partial"
	if r.Finished {
		state = "finished"
	}
	line = fmt.Appendf(line, "%s\t%g\t%s", key.Series, key.Param, state)
	for count, list := range r.Counts.All() {
		line = append(append(line, '\t'), count.Name()...)
		separator := byte('=')
		for _, n := range list {
			line = strconv.AppendUint(append(line, separator), n, 10)
			separator = ','
		}
	}
	if r.Model.Name != "" {
		line = fmt.Appendf(line, "\tmodel=%s\tmodel_reliability=%g\tmodel_messages=%g", r.Model.Name, r.Model.Reliability, r.Model.Messages)
	}
	if r.Model.Name != "" && r.Model.Failure != 1-r.Model.Reliability {
		line = fmt.Appendf(line, "\tmodel_failure=%g", r.Model.Failure)
	}
	if len(r.Counts.Cuts) > 0 {
		cuts, _ := json.Marshal(r.Counts.Cuts) // their numbers are finite, and JSON has no bare tab
		line = append(append(line, "\tcuts="...), cuts...)
	}
	copy(line[start:], fmt.Sprintf("%08x", crc32.Checksum(line[body:], castagnoli)))
	return append(line, '\n')
}

// An Entry is a stored record whose checksum holds. It stays text until needed,
// which takes less memory.
type Entry struct {
	Finished, PerNode bool
	Trials            uint64

	line []byte // without its newline
}

// better reports whether e is to be kept in place of other, for one point.
func (e Entry) better(other Entry) bool {
	switch {
	case e.Finished != other.Finished:
		return e.Finished
	case e.PerNode != other.PerNode:
		return e.PerNode
	}
	return e.Trials > other.Trials
}

// AppendLine appends the entry as it was stored.
func (e Entry) AppendLine(line []byte) []byte { return append(append(line, e.line...), '\n') }

type field struct {
	name  string
	value []byte
}

// splitLine returns a line's series, parameter and state, and its fields by name.
func splitLine(line []byte) (head [][]byte, fields []field, ok bool) {
	parts := bytes.Split(line, []byte{'\t'})
	if len(parts) < 4 {
		return nil, nil, false
	}
	head, parts = parts[1:4], parts[4:]
	if len(parts) > 0 && !bytes.ContainsRune(parts[0], '=') {
		fields, ok = format1Fields(parts)
		return head, fields, ok
	}
	for _, part := range parts {
		name, value, _ := bytes.Cut(part, []byte{'='})
		fields = append(fields, field{string(name), value})
	}
	return head, fields, true
}

// parseEntry checks a line. The entry refers to it.
func parseEntry(line []byte) (Key, Entry, bool) {
	digits, body, _ := bytes.Cut(line, []byte{'\t'})
	sum, err := strconv.ParseUint(string(digits), 16, 32)
	if err != nil || len(digits) != checksumDigits || uint32(sum) != crc32.Checksum(body, castagnoli) {
		return Key{}, Entry{}, false
	}
	head, fields, ok := splitLine(line)
	if !ok {
		return Key{}, Entry{}, false
	}
	var p parser
	key := Key{string(head[0]), p.float(head[1])}
	entry := Entry{Finished: string(head[2]) == "finished", line: line}
	for _, f := range fields {
		switch f.name {
		case experiment.Trials.Name():
			entry.Trials = p.count(f.value)
		case experiment.NodeLive.Name():
			entry.PerNode = len(f.value) > 0
		}
	}
	return key, entry, p.err == nil
}

// Record decodes the entry. It passes over fields that a later release has added.
func (e Entry) Record() (estimate.Record, error) {
	var p parser
	head, fields, _ := splitLine(e.line)
	r := estimate.Record{Finished: e.Finished}
	for _, f := range fields {
		switch f.name {
		case "model":
			r.Model.Name = string(f.value)
		case "model_reliability":
			r.Model.Reliability = p.float(f.value)
			r.Model.Failure = 1 - r.Model.Reliability
		case "model_failure": // which follows, where that would lose digits
			r.Model.Failure = p.float(f.value)
		case "cuts":
			p.err = cmp.Or(p.err, json.Unmarshal(f.value, &r.Counts.Cuts))
		case "model_messages":
			r.Model.Messages = p.float(f.value)
		default:
			if count := experiment.FindCount(f.name); count != nil {
				r.Counts.Add(count, p.list(f.value)...)
			}
		}
	}
	if p.err != nil {
		return estimate.Record{}, fmt.Errorf("the record of series %s at %s is malformed", head[0], head[1])
	}
	return r, nil
}

// A parser remembers that some field was malformed.
type parser struct{ err error }

func (p *parser) float(text []byte) float64 {
	x, err := strconv.ParseFloat(string(text), 64)
	if err != nil {
		p.err = err
	}
	return x
}

func (p *parser) count(text []byte) uint64 {
	n, err := strconv.ParseUint(string(text), 10, 64)
	if err != nil {
		p.err = err
	}
	return n
}

func (p *parser) list(text []byte) []uint64 {
	if len(text) == 0 {
		return nil
	}
	list := make([]uint64, 0, bytes.Count(text, []byte{','})+1)
	for item := range bytes.SplitSeq(text, []byte{','}) {
		list = append(list, p.count(item))
	}
	return list
}
