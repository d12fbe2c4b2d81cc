package tune

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/hearsay-sim/hearsay/internal/values"
	"github.com/hearsay-sim/hearsay/kernels"
	"github.com/hearsay-sim/hearsay/model"
)

// A spendingScale gives every protocol's parameters one coordinate to search on:
// the position, which is the logit of the share spent of what the protocol can
// spend. The logit of the failure rate is close to a straight line in it, for a
// fanout of 9 as for a probability of 0.9997.
//
// A rule's spending need not rise with c. The scale covers the monotone stretch
// that ends at its most generous parameter.
type spendingScale struct {
	ctx     context.Context
	setting kernels.Setting
	models  []model.Model
	// steps runs from the thriftiest parameter to the most generous.
	steps []spending
	// highest is the position of the generous end.
	highest float64
	// err is the first failure of the model. Answers after it mean nothing.
	err error
}

type spending struct{ param, messages float64 }

// These positions, and those beyond, are the two ends of the scale.
const lowestPosition, highestPosition = -12.0, 18.0

func logit(p float64) float64 { return math.Log(p / (1 - p)) }

func newSpendingScale(ctx context.Context, setting kernels.Setting, models []model.Model) (*spendingScale, error) {
	setting.TTL, setting.FloodHops = 0, min(setting.FloodHops, 1) // the model knows neither
	s := &spendingScale{ctx: ctx, setting: setting, models: models, highest: highestPosition}

	scan, err := s.scan(math.Sqrt2)
	if err == nil && setting.Protocol.HasParam() && slices.MinFunc(scan, byMessages).messages == slices.MaxFunc(scan, byMessages).messages {
		scan, err = s.scan(1.05) // the coarse one may have stepped over a peak
	}
	if err != nil {
		return nil, err
	}
	peak := slices.Index(scan, slices.MaxFunc(scan, byMessages))
	if peak > 0 && peak < len(scan)-1 && scan[peak+1].messages < scan[peak].messages {
		scan[peak] = s.summit(scan[peak-1].param, scan[peak], scan[peak+1].param)
	}
	s.steps = generousStretch(scan, peak)
	return s, s.err
}

func byMessages(a, b spending) int { return cmp.Compare(a.messages, b.messages) }

// scan walks up the parameters by a factor of step, leaving out those where a rule is undefined.
func (s *spendingScale) scan(step float64) ([]spending, error) {
	var scan []spending
	var undefined error
	top := min(s.setting.Protocol.MaxParam(), 0x1p40)
	for param := 0.0; ; param = min(max(param*step, 0x1p-30), top) {
		if messages := s.messages(param); s.err == nil {
			scan = append(scan, spending{param, messages})
		}
		undefined, s.err = cmp.Or(undefined, s.err), nil
		if param == top {
			break
		}
	}
	if len(scan) > 0 {
		undefined = nil
	}
	return scan, cmp.Or(s.ctx.Err(), undefined)
}

// summit climbs from best to the highest spending between two parameters.
func (s *spendingScale) summit(low float64, best spending, high float64) spending {
	for range 40 {
		left, right := (low+best.param)/2, (best.param+high)/2
		if messages := s.messages(left); messages > best.messages {
			best, high = spending{left, messages}, best.param
		} else if messages = s.messages(right); messages > best.messages {
			low, best = best.param, spending{right, messages}
		} else {
			low, high = left, right
		}
	}
	return best
}

// generousStretch returns the monotone part of scan that climbs furthest to its peak.
func generousStretch(scan []spending, peak int) []spending {
	var best []spending
	for _, direction := range []int{-1, 1} {
		stretch := []spending{scan[peak]}
		for i := peak + direction; i >= 0 && i < len(scan) && scan[i].messages <= stretch[0].messages; i += direction {
			stretch = append([]spending{scan[i]}, stretch...)
		}
		if best == nil || stretch[0].messages < best[0].messages {
			best = stretch
		}
	}
	return best
}

func (s *spendingScale) messages(param float64) float64 {
	s.setting.Param = param
	sum := 0.0
	for _, m := range s.models {
		if s.err == nil {
			s.err = s.ctx.Err()
		}
		if s.err != nil {
			return 0
		}
		var messages float64
		messages, s.err = m.Messages(s.setting)
		sum += messages
	}
	return sum / float64(len(s.models))
}

func (s *spendingScale) messagesAt(position float64) float64 {
	least, most := s.steps[0].messages, s.steps[len(s.steps)-1].messages
	switch {
	case position <= lowestPosition:
		return least
	case position >= s.highest:
		return most
	}
	return min(least+(most-least)/(1+math.Exp(-position)), most)
}

// param returns a parameter of few digits from a position up to slack beyond it.
// Where spending jumps over that range, it is the first one after the jump.
func (s *spendingScale) param(position, slack float64) float64 {
	least := s.messagesAt(position)
	first := 0
	for s.steps[first].messages < least {
		first++
	}
	enough := s.steps[first].param
	if first > 0 {
		short := s.steps[first-1].param
		for range 40 {
			if middle := (short + enough) / 2; s.messages(middle) >= least {
				enough = middle
			} else {
				short = middle
			}
		}
	}
	most := s.messages(enough)
	if position > lowestPosition {
		most = max(most, s.messagesAt(position+slack))
	}
	for digits := range 15 {
		unit := math.Pow10(int(math.Floor(math.Log10(max(enough, 1e-300)))) - digits)
		for _, round := range []func(float64) float64{math.Floor, math.Ceil} {
			param := values.Round(round(enough/unit)*unit, 15)
			if param > s.setting.Protocol.MaxParam() || s.err != nil {
				continue
			}
			messages := s.messages(param)
			if s.err == nil && messages >= least && messages <= most {
				return param
			}
			s.err = s.ctx.Err() // rounding may step to where a rule is undefined
		}
	}
	return enough
}

// start returns the position at which the model expects a failure rate.
func (s *spendingScale) start(failure float64) float64 {
	low, high := lowestPosition, s.highest
	for range 9 {
		middle := (low + high) / 2
		s.setting.Param = s.param(middle, 0.01)
		predictions := make([]model.Prediction, len(s.models))
		for i, m := range s.models {
			if s.err == nil {
				predictions[i], s.err = m.Predict(s.setting)
			}
		}
		if model.Mean(predictions).Failure > failure {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}
