package textio

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// This file reads the values of attributes as people and spreadsheets write them.

// Of the marks for a missing value, the second list may also be meant as text: NA is a region, and None a role.
var (
	missingMarks        = []string{"", "n/a", "#n/a", "<na>", "nan", "null"}
	missingAmongNumbers = []string{"na", "none", "nil", "-", "–", "—", "?", "unknown"}
)

func isOneOf(value string, marks []string) bool {
	return slices.ContainsFunc(marks, func(mark string) bool { return len(mark) == len(value) && strings.EqualFold(mark, value) })
}

// IsMissing reports whether a value stands for none, where a number is expected.
func IsMissing(value string) bool {
	if value == "" || value[0]-'0' <= 9 {
		return value == ""
	}
	return isOneOf(value, missingMarks) || isOneOf(value, missingAmongNumbers)
}

// IsZero reports whether a value is 0, written with any number of zeros.
func IsZero(value string) bool {
	for i := range len(value) {
		if c := value[i]; c != '0' && (i == 0 || c != '.' && c != ',' && c|0x20 != 'e' && c != '+') {
			return false
		}
	}
	return len(value) > 0
}

var (
	// thousands matches 1,234 and 1,234,567.8, and dottedThousands 1.234,5.
	thousands       = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$`)
	dottedThousands = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(\.\d{3})+,\d+$`)
)

// isAmbiguous reports whether the one comma in a number could mark decimals or thousands.
func isAmbiguous(value string) bool {
	return strings.Count(value, ",") == 1 && !strings.Contains(value, ".") && thousands.MatchString(value)
}

// ParseValue reads a number, a percentage or a truth value. A lone comma is a decimal point.
func ParseValue(value string) (x float64, ok bool) {
	if isHexadecimal(value) {
		return 0, false
	}
	if x, err := strconv.ParseFloat(value, 64); err == nil {
		return x, !math.IsNaN(x)
	}
	switch strings.ToLower(value) {
	case "true", "yes":
		return 1, true
	case "false", "no":
		return 0, true
	}
	value, isPercentage := strings.CutSuffix(strings.Replace(value, "−", "-", 1), "%")
	value = strings.TrimSpace(value)
	switch {
	case thousands.MatchString(value) && !isAmbiguous(value):
		value = strings.ReplaceAll(value, ",", "")
	case dottedThousands.MatchString(value):
		value = strings.ReplaceAll(value, ".", "")
	}
	value = strings.Replace(value, ",", ".", 1)
	if isPercentage {
		value += "e-2" // so that 7% is the same number as 0.07, which 7/100 need not be
	}
	return ParseFinite(value)
}

// ParsePlainValue reads a finite number that means the same whatever else its attribute holds. ParseValue gives the same.
func ParsePlainValue(value string) (x float64, ok bool) {
	x, ok = ParseFinite(value)
	return x, ok && !isHexadecimal(value) && !isLongID(value)
}

// isHexadecimal catches 0x1p4, which strconv would take for a number.
func isHexadecimal(value string) bool {
	return strings.IndexByte(value, 'x') >= 0 || strings.IndexByte(value, 'X') >= 0
}

// SameValue reports whether two values are the same text or the same number.
func SameValue(a, b string) bool {
	if a == b {
		return true
	}
	x, aIsNumber := ParseValue(a)
	y, bIsNumber := ParseValue(b)
	return aIsNumber && bIsNumber && x == y && !isLongID(a)
}

// isLongID reports whether a value is a whole number with more digits than a float64 holds, as the id of a Lightning channel is.
func isLongID(value string) bool { return len(value) > 15 && IsWhole(value) }

// Values are the values of one attribute, as numbers if all are and otherwise as text.
type Values struct {
	Numbers []float64
	Texts   []string
	// FirstText is the index of the first value that is no number, if at least half of them are; or -1.
	FirstText int
	// FirstAmbiguous is the index of a number such as 1,234 if no other shows what its comma means; or -1.
	FirstAmbiguous int
}

// ReadValues reads the values of one attribute. It may return raw as the texts, with missing values emptied.
func ReadValues(raw []string) Values {
	read := Values{Numbers: make([]float64, len(raw)), FirstText: -1, FirstAmbiguous: -1}
	numbers, texts, hasLongID := 0, 0, false
	for i, value := range raw {
		if IsMissing(value) {
			read.Numbers[i] = math.NaN()
			continue
		}
		x, ok := ParseValue(value)
		read.Numbers[i] = x
		hasLongID = hasLongID || isLongID(value)
		if ok {
			numbers++
			continue
		}
		if texts == 0 {
			read.FirstText = i
		}
		texts++
	}
	if texts == 0 && !hasLongID {
		read.settleCommas(raw)
		return read
	}
	if texts > numbers || hasLongID {
		read.FirstText = -1
	}
	for i, value := range raw {
		if isOneOf(value, missingMarks) {
			raw[i] = ""
		}
	}
	read.Numbers, read.Texts = nil, raw
	return read
}

// settleCommas reads numbers such as 1,234 as the other numbers in their column suggest.
func (v *Values) settleCommas(raw []string) {
	first := slices.IndexFunc(raw, isAmbiguous)
	if first < 0 {
		return
	}
	showsDecimals := func(value string) bool { return strings.Contains(value, ",") && !thousands.MatchString(value) }
	showsThousands := func(value string) bool { return thousands.MatchString(value) && !isAmbiguous(value) }
	switch decimals, grouped := slices.ContainsFunc(raw, showsDecimals), slices.ContainsFunc(raw, showsThousands); {
	case decimals == grouped:
		v.FirstAmbiguous = first
	case grouped:
		for i, value := range raw {
			if isAmbiguous(value) {
				v.Numbers[i], _ = ParseFinite(strings.Replace(value, ",", "", 1))
			}
		}
	}
}
