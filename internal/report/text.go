package report

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/hearsay-sim/hearsay/internal/experiment"
)

// absent stands in a cell that has no value.
const absent = "–"

type integer interface{ ~int | ~int64 | ~uint64 }

// count writes a whole number, 0 or more, with commas between thousands.
func count[T integer](n T) string {
	digits := strconv.FormatUint(uint64(n), 10)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

func plural[T integer](n T, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return count(n) + " " + noun
}

func number(x float64) string {
	if x == math.Trunc(x) && x < 1e15 {
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return strconv.FormatFloat(x, 'g', 6, 64)
}

func decimal(x float64) string {
	if math.IsNaN(x) {
		return absent
	}
	return strconv.FormatFloat(x, 'f', 2, 64)
}

// percent shows two digits of the share's distance from 0 or 1, so that it
// never reads 0% or 100% unless it is.
func percent(share float64) string { return roundedPercent(share, math.Round) }

func roundedPercent(share float64, round func(float64) float64) string {
	margin := min(share, 1-share)
	if margin <= 0 {
		return number(100*min(max(share, 0), 1)) + "%"
	}
	decimals := min(max(int(math.Ceil(-math.Log10(margin)-1e-9))-1, 1), 12)
	scale := math.Pow10(decimals)
	return strconv.FormatFloat(round(100*share*scale)/scale, 'f', decimals, 64) + "%"
}

// interval rounds outwards.
func interval(low, high float64) string {
	return strings.TrimSuffix(roundedPercent(low, math.Floor), "%") + " to " + roundedPercent(high, math.Ceil)
}

// noFailure stands for the reliability of a point that has only a bound. Among estimates,
// that bound would make it look worse than a point that did fail.
const noFailure = "no failure"

func onlyBounded(r *experiment.Result) bool {
	if r.Rare {
		return r.FailureRate == 0
	}
	return r.Failures == 0
}

// reliabilityHeading names what reliability and reliabilityInterval write.
func reliabilityHeading(r *experiment.Result) string {
	if r.Rare {
		return "Failure rate"
	}
	return "Reliability"
}

func reliabilityInterval(r *experiment.Result) string {
	if r.Rare {
		return cmp.Or(r.ShortFailureBounds(), absent)
	}
	return interval(r.ReliabilityLo, r.ReliabilityHi)
}

// reliability is never a bare 100%. Of a rare result, it is the failure rate.
func reliability(r *experiment.Result) string {
	if r.Rare {
		return r.ShortFailureRate()
	}
	if onlyBounded(r) {
		return noFailure
	}
	return percent(r.Reliability)
}

func modelReliability(r *experiment.Result) string {
	switch {
	case r.Rare:
		return rate(r.Model.Failure)
	case r.Model.Reliability > 0.999999:
		return "> 99.9999%"
	case r.Model.Reliability < 0.0001:
		return "< 0.01%"
	}
	return percent(r.Model.Reliability)
}

// exact gives the six digits of a tip.
func exact(x float64) string { return strconv.FormatFloat(x, 'g', 6, 64) }

// exactPercent gives six digits, or more if the share would then read 100%.
func exactPercent(share float64) string {
	if share > 0.99999 {
		return percent(share)
	}
	return exact(100*share) + "%"
}

// brief shortens users' text for a tip, of which a page has thousands.
func brief(text string) string {
	const most = 48
	characters := []rune(text)
	if len(characters) <= most {
		return text
	}
	return string(characters[:most/2]) + "…" + string(characters[len(characters)-most/2:])
}

// coverage says "all" where every trial reached every live node.
func coverage(r *experiment.Result) string {
	if r.MissedNone() {
		return "all"
	}
	if r.Coverage == 1 { // as counted, beside a failure rate too small to count
		return "nearly all"
	}
	return percent(r.Coverage)
}

// protocolName gives the protocol with its parameter, as --protocol takes it.
func protocolName(r *experiment.Result) string {
	if !r.Protocol.HasParam() {
		return r.Protocol.Name()
	}
	return r.Protocol.Name() + "=" + number(r.Param)
}

// settingName adds the options that a designer chooses.
func settingName(r *experiment.Result) string {
	return join(" ", protocolName(r), r.Choices().Conditions())
}

// scenarioName gives what a designer does not choose: the graph and the faults.
func scenarioName(r *experiment.Result) string {
	return join(", ", r.Topology.Name(), r.Scenario().Conditions())
}

// join leaves out the empty parts.
func join(separator string, parts ...string) string {
	var kept []string
	for _, part := range parts {
		if part != "" {
			kept = append(kept, part)
		}
	}
	return strings.Join(kept, separator)
}

// sampled says that only some of the items are shown, if so.
func sampled(shown, all int, noun string) string {
	if shown >= all {
		return ""
	}
	return fmt.Sprintf("Shown are %s of the %s, spread over the grid; the CSV file has every point.", count(shown), plural(all, noun))
}
