// Package values parses the lists of numbers that define a grid.
package values

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// MaxCount is the most values that one list may hold.
const MaxCount = 100_000

// Parse expands a list such as "6,8,10", "4:12:0.5" or "1,2,5:20:5", in the order written.
//
// A range includes its stop when a step lands on it. Steps are taken in exact
// decimal arithmetic, so 0.1:0.3:0.1 ends on the same float64 as 0.3. Every
// value is finite; whether it is in range is for the caller to say.
func Parse(text string) ([]float64, error) {
	if strings.TrimSpace(text) == "" {
		return nil, errors.New("no values; write a number, a list such as 6,8,10 or a range such as 4:12:0.5")
	}
	var list []float64
	for item := range strings.SplitSeq(text, ",") {
		expanded, err := parseItem(strings.TrimSpace(item))
		if err != nil {
			return nil, err
		}
		if list = append(list, expanded...); len(list) > MaxCount {
			return nil, fmt.Errorf("the list has more than the limit of %d values; use larger steps", MaxCount)
		}
	}
	return list, nil
}

// Round returns x with so many significant digits.
func Round(x float64, digits int) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', digits-1, 64), 64)
	return rounded
}

// Format returns the shortest text that Parse reads back as x, with no exponent at everyday sizes.
func Format(x float64) string { return string(Append(make([]byte, 0, 32), x)) }

// Append appends what Format returns.
func Append(text []byte, x float64) []byte {
	switch size := math.Abs(x); {
	case size != 0 && (size < 1e-9 || size >= 1e15):
		return strconv.AppendFloat(text, x, 'g', -1, 64)
	case size >= 1 && x == math.Trunc(x): // the same digits, sooner
		return strconv.AppendInt(text, int64(x), 10)
	}
	return strconv.AppendFloat(text, x, 'f', -1, 64)
}

func parseItem(item string) ([]float64, error) {
	parts := strings.Split(item, ":")
	if len(parts) != 1 && len(parts) != 3 {
		return nil, fmt.Errorf("%q is not a range; write start:stop:step, such as 4:12:0.5", item)
	}
	numbers := make([]float64, len(parts))
	for i, part := range parts {
		var err error
		if numbers[i], err = parseNumber(strings.TrimSpace(part)); err != nil {
			return nil, err
		}
	}
	if len(numbers) == 1 {
		return numbers, nil
	}
	list, err := expand(numbers[0], numbers[1], numbers[2])
	if err != nil {
		return nil, fmt.Errorf("the range %s %w", item, err)
	}
	return list, nil
}

// decimal leaves out the other things that strconv accepts: NaN, Inf and hexadecimal.
var decimal = regexp.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$`)

func parseNumber(text string) (float64, error) {
	switch {
	case text == "":
		return 0, errors.New("a value is missing; look for a stray comma or colon")
	case strings.HasSuffix(text, "%"):
		return 0, fmt.Errorf("%q is not a number; write a share as a fraction, such as 0.05 for 5%%", text)
	case !decimal.MatchString(text):
		return 0, fmt.Errorf("%q is not a number; write a finite decimal, such as 8, 0.75 or 1e-3", text)
	}
	x, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return 0, fmt.Errorf("%s is too large to be held as a number", text)
	}
	if x == 0 {
		return 0, nil // never negative zero, which would print as "-0"
	}
	return x, nil
}

func expand(start, stop, step float64) ([]float64, error) {
	if step <= 0 {
		return nil, errors.New("needs a step above 0 to reach its end; write start:stop:step, from low to high")
	}
	if start > stop {
		return nil, errors.New("is empty, because it starts above its stop; write start:stop:step, from low to high")
	}
	x, stride := exact(start), exact(step)
	steps := new(big.Rat).Sub(exact(stop), x)
	steps.Quo(steps, stride)
	if steps.Cmp(big.NewRat(MaxCount, 1)) >= 0 {
		return nil, fmt.Errorf("has more than the limit of %d values; use a larger step", MaxCount)
	}
	list := make([]float64, new(big.Int).Quo(steps.Num(), steps.Denom()).Int64()+1)
	for i := range list {
		list[i], _ = x.Float64()
		x.Add(x, stride)
	}
	return list, nil
}

// exact returns the decimal that x was written as, not the binary fraction that stands for it.
func exact(x float64) *big.Rat {
	r, _ := new(big.Rat).SetString(strconv.FormatFloat(x, 'e', -1, 64))
	return r
}

// Distinct returns a copy of a list in which an item that is repeated stands only the first time.
func Distinct[T comparable](list []T) []T {
	seen := make(map[T]bool, len(list))
	return slices.DeleteFunc(slices.Clone(list), func(item T) bool {
		repeated := seen[item]
		seen[item] = true
		return repeated
	})
}

// Ranges writes ascending numbers with runs shortened, as in 0-3,7.
func Ranges(numbers []int) string {
	var parts []string
	for len(numbers) > 0 {
		n := 1
		for n < len(numbers) && numbers[n] == numbers[0]+n {
			n++
		}
		part := strconv.Itoa(numbers[0])
		if n > 1 {
			part += "-" + strconv.Itoa(numbers[n-1])
		}
		parts = append(parts, part)
		numbers = numbers[n:]
	}
	return strings.Join(parts, ",")
}

// SplitOutsideBrackets splits text at the commas that are in neither brackets nor quotes, and trims the parts.
func SplitOutsideBrackets(text string) (parts []string) {
	var quote rune
	depth, start := 0, 0
	for i, r := range text {
		switch {
		case quote != 0:
			if r == quote {
				quote = 0
			}
		case r == '"' || r == '\'':
			quote = r
		case r == '(' || r == '[':
			depth++
		case r == ')' || r == ']':
			depth--
		case r == ',' && depth == 0:
			parts = append(parts, strings.TrimSpace(text[start:i]))
			start = i + 1
		}
	}
	return append(parts, strings.TrimSpace(text[start:]))
}
