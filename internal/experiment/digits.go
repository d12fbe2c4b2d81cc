package experiment

import (
	"math"
	"strconv"

	"github.com/hearsay-sim/hearsay/internal/values"
)

// Exact returns a value with all its digits, or "" if there is none.
func Exact(value any) string { return string(AppendExact(make([]byte, 0, 32), value)) }

// AppendExact appends what Exact returns.
func AppendExact(text []byte, value any) []byte {
	switch v := value.(type) {
	case string:
		return append(text, v...)
	case uint64:
		return strconv.AppendUint(text, v, 10)
	case float64:
		if !math.IsNaN(v) {
			return values.Append(text, v)
		}
	}
	return text
}

func fixed(x float64, places int) string {
	if math.IsNaN(x) {
		return ""
	}
	return strconv.FormatFloat(x, 'f', places, 64)
}

func significant(x float64, digits int) string { return values.Format(values.Round(x, digits)) }

// Share writes a number from 0 to 1 for a reader: to four places, or as many more
// as keep it apart from 0 and 1, rounded by round. It is empty for NaN.
func Share(x float64, round func(float64) float64) string {
	if x == 0 || x == 1 || math.IsNaN(x) {
		return Exact(x)
	}
	if x < 1e-300 { // too small to scale
		return strconv.FormatFloat(x, 'e', 1, 64)
	}
	if x < 1e-6 {
		scale := math.Pow(10, math.Floor(math.Log10(x))-1)
		return strconv.FormatFloat(round(x/scale)*scale, 'e', 1, 64)
	}
	places, scale := 4, 1e4
	for min(x, 1-x)*scale < 3 && places < 16 {
		places, scale = places+1, scale*10
	}
	return fixed(round(x*scale)/scale, places)
}
