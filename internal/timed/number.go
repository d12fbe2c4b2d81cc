package timed

// Number returns one of the option's values as a number with its unit, unless it is random, an expression or a word. A count has no unit.
func (o *Option) Number(text string) (x float64, unit string, ok bool) {
	switch o.Syntax {
	case "TIME":
		time, err := ParseFixedTime(text, true)
		return float64(time) / 1000, "ms", err == nil
	case "BYTES":
		x, err := parseBytes(text)
		return x, "bytes", err == nil
	case "RATE":
		x, err := parseRate(text)
		return x, "bps", err == nil
	case "VALUES":
		count, err := parseCount(text)
		return float64(count), "", err == nil
	}
	return 0, "", false
}
