package timed

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/hearsay-sim/hearsay/internal/expression"
	"github.com/hearsay-sim/hearsay/internal/values"
)

// An Option is something that makes a point timed. Each is an axis of the grid, and its values are text.
type Option struct {
	Name, Syntax, Help string
	// Given marks what a protocol's designer does not choose.
	Given bool
	// variables are what its expressions may name.
	variables expression.Variables
	expand    func(text string) ([]string, error)
	check     func(o *Option, text string) error
}

// The options.
var (
	Delay    = &Option{"delay", "TIME", "a link's one-way time, such as 50ms, 'uniform(10ms,150ms)' or 'link.rtt/2' (default 50ms)", true, OfLink, ExpandTimes, checkPositiveTime}
	Jitter   = &Option{"jitter", "TIME", "added to each message, drawn anew", true, OfLink, ExpandTimes, checkTime}
	Wait     = &Option{"wait", "TIME", "from a node's first copy to its forwarding", false, OfNode, ExpandTimes, checkTime}
	Size     = &Option{"size", "BYTES", "the message's size, such as 128KiB", true, Constant, splitList, checkWith(parseBytes)}
	Uplink   = &Option{"uplink", "RATE", "a node's rate of sending, such as 20Mbit, shared by the copies that it sends together", true, Constant, splitList, checkWith(parseRate)}
	Skip     = &Option{"skip", "WHOM", "neighbours that a node leaves out: none, sender or known", false, Constant, splitList, checkWith(parseSkip)}
	Cancel   = &Option{"cancel", "VALUES", "a node does not forward if this many further copies have arrived", false, Constant, expandNumbers, checkWith(parseCount)}
	Rescue   = &Option{"rescue", "TIME", "a node that chose nobody sends to all this much later, unless a second copy has come", false, OfNode, ExpandTimes, checkTime}
	Rounds   = &Option{"rounds", "VALUES", "times that a node applies its rule", false, Constant, expandNumbers, checkWith(parseCount)}
	Period   = &Option{"period", "TIME", "the time between rounds (default 1s)", false, OfNode, ExpandTimes, checkPositiveTime}
	Repair   = &Option{"repair", "TIME", "a node that lacks the message asks a random neighbour this often", false, OfNode, ExpandTimes, checkPositiveTime}
	Deadline = &Option{"deadline", "TIME", "when a trial ends (default 60s where it might never stop)", true, Constant, ExpandTimes, checkWith(parseDeadline)}
	Mesh     = &Option{"mesh", "EXPR", "the links of gossipsub's mesh, such as 'link.mesh == 1' (default: as the routers would build it)", false, OfLink, splitList, checkCondition}

	// Options lists them in the order of their columns.
	Options = []*Option{Delay, Jitter, Wait, Size, Uplink, Skip, Cancel, Rescue, Rounds, Period, Repair, Deadline, Mesh}
)

// Parse splits one use of the option's flag into its values, and checks each.
func (o *Option) Parse(text string) ([]string, error) {
	list, err := o.expand(text)
	for _, value := range list {
		if value == "" {
			return nil, errors.New("a value is missing; look for a stray comma")
		}
		if err := o.check(o, value); err != nil {
			return nil, err
		}
	}
	return list, err
}

// Attributes lists those that a valid value names.
func (o *Option) Attributes(text string) []expression.Attribute {
	if o == Mesh {
		if condition, err := expression.Compile(text, o.variables); err == nil {
			return condition.Attributes()
		}
	} else if formula, err := ParseTime(text, o.variables); err == nil {
		return formula.Attributes()
	}
	return nil
}

// field names the option in a message.
func (o *Option) field() string { return fmt.Sprintf("Grid.Axes[%q]", o.Name) }

func splitList(text string) ([]string, error) { return values.SplitOutsideBrackets(text), nil }

func expandNumbers(text string) (list []string, err error) {
	numbers, err := values.Parse(text)
	for _, x := range numbers {
		list = append(list, values.Format(x))
	}
	return list, err
}

func checkWith[T any](parse func(string) (T, error)) func(*Option, string) error {
	return func(_ *Option, text string) error {
		_, err := parse(text)
		return err
	}
}

func checkTime(o *Option, text string) error {
	_, err := ParseTime(text, o.variables)
	return err
}

var errZeroTime = errors.New("the time must be above 0; the least is 1us")

func checkPositiveTime(o *Option, text string) error {
	formula, err := ParseTime(text, o.variables)
	if err != nil || formula.Local() {
		return err
	}
	times, _ := formula.constant() // ParseTime has tried it
	if _, zero := times.zeroAt(); zero {
		return errZeroTime
	}
	return nil
}

func checkCondition(o *Option, text string) error {
	_, err := expression.Compile(text, o.variables)
	return err
}

func parseDeadline(text string) (Micros, error) { return ParseFixedTime(text, false) }

// MaxRounds keeps a round's number within the bits that a draw has for it.
const MaxRounds = 1_000_000

func parseCount(text string) (int, error) {
	count, err := strconv.Atoi(text)
	if err != nil || count < 1 || count > MaxRounds {
		return 0, fmt.Errorf("give whole numbers from 1 to %d", MaxRounds)
	}
	return count, nil
}

func parseSkip(text string) (Skipped, error) {
	i := slices.Index([]string{SkipNone: "none", SkipSender: "sender", SkipKnown: "known"}, strings.ToLower(text))
	if i < 0 {
		return 0, errors.New("choose from none, sender and known")
	}
	return Skipped(i), nil
}

func parseBytes(text string) (float64, error) {
	bytes, err := humanize.ParseBytes(text)
	if err != nil || bytes == 0 || strings.HasSuffix(text, "b") {
		return 0, errors.New("give a size in bytes, such as 200B, 2kB or 128KiB")
	}
	return float64(bytes), nil
}

// parseRate returns bits a second. A unit of bytes is refused, as b and B are too easily confused.
func parseRate(text string) (float64, error) {
	rate, unit, err := humanize.ParseSI(strings.Replace(text, "K", "k", 1))
	if err != nil || !slices.Contains([]string{"bit", "bit/s", "bps"}, unit) || !(rate >= 1) || math.IsInf(rate, 0) {
		return 0, errors.New("give bits a second, such as 250kbit, 20Mbit or 1Gbit")
	}
	return rate, nil
}
