package output

import (
	"bytes"
	"encoding/json"
	"strconv"
	"strings"
	"unicode"

	"github.com/hearsay-sim/hearsay/internal/experiment"
)

// Printable escapes what a terminal would act on, or would not show.
func Printable(text string) string {
	var out strings.Builder
	for _, r := range text {
		if unicode.IsGraphic(r) {
			out.WriteRune(r)
		} else {
			out.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		}
	}
	return out.String()
}

// appendCSV appends a cell. Text that a spreadsheet would run as a formula gets a
// leading apostrophe, which spreadsheets take as the mark of text.
func appendCSV(line []byte, value any, alwaysQuote bool) []byte {
	text, isText := value.(string)
	if ids := idsAsJSON(value); ids != nil {
		text, isText = string(ids), true
	}
	if !isText {
		return experiment.AppendExact(line, value)
	}
	if text == "" && !alwaysQuote {
		return line
	}
	if isFormula(text) {
		text = "'" + text
	}
	// Spreadsheets in many locales split at semicolons too.
	if !alwaysQuote && !strings.ContainsAny(text, ",;\"\t\r\n") && strings.TrimSpace(text) == text {
		return append(line, text...)
	}
	return append(append(append(line, '"'), strings.ReplaceAll(text, `"`, `""`)...), '"')
}

// WithoutApostrophe removes the one that appendCSV puts before a formula.
func WithoutApostrophe(text string) string {
	if rest, marked := strings.CutPrefix(text, "'"); marked && isFormula(rest) {
		return rest
	}
	return text
}

func isFormula(text string) bool {
	trimmed := strings.TrimSpace(text)
	if trimmed == "" || !strings.ContainsAny(trimmed[:1], "=+-@") {
		return false
	}
	// A negative whole number is only that.
	return trimmed[0] != '-' || strings.Trim(trimmed[1:], "0123456789") != ""
}

// idsAsJSON returns nil unless the value is a list of ids, or of pairs of them. No other form keeps every id whole.
func idsAsJSON(value any) []byte {
	switch value.(type) {
	case []string, [][2]string:
		text, _ := json.Marshal(value) // text always marshals
		if string(text) == "null" {
			return []byte("[]")
		}
		return text
	}
	return nil
}

func appendJSON(line []byte, value any) []byte {
	if ids := idsAsJSON(value); ids != nil {
		return append(line, ids...)
	}
	if list, ok := value.([]float64); ok {
		line = append(line, '[')
		for _, x := range list {
			line = append(appendJSON(line, x), ',')
		}
		return append(bytes.TrimSuffix(line, []byte{','}), ']')
	}
	text := experiment.Exact(value)
	if text == "" {
		return append(line, "null"...)
	}
	if _, isText := value.(string); isText {
		quoted, _ := json.Marshal(text) // a string always marshals
		return append(line, quoted...)
	}
	return append(line, text...)
}
