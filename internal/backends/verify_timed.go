package backends

import (
	"context"
	"fmt"
	"slices"

	"github.com/hearsay-sim/hearsay/internal/crosscheck"
	"github.com/hearsay-sim/hearsay/internal/timed"
)

// timedSuites has each timed protocol with each option and fault, mixtures of them, and extremes.
func timedSuites() (suites []suite) {
	// The CPU's vector path takes a job from 4 trials on.
	const trials, mixtures, mostNodes, mostTrials, scenesInCall = 4, 60, 45, 9, 100
	all := slices.Concat(crosscheck.EachChange(trials), crosscheck.Mixtures(mixtures, mostNodes, mostTrials, 1),
		crosscheck.Extremes(trials), crosscheck.TimedStartUp())
	for scenes := range slices.Chunk(all, scenesInCall) {
		suites = append(suites, timedSuite(scenes))
	}
	return suites
}

func timedSuite(scenes []*crosscheck.Scene) suite {
	return func(ctx context.Context) (test, error) {
		jobs := crosscheck.TimedJobs(scenes)
		want, err := timed.Twin{}.RunTimed(ctx, jobs)
		return func(c *Comparison) (cases int, faults []string) {
			got, err := timedOn(c.backend).RunTimed(ctx, jobs)
			for i, scene := range scenes {
				if err != nil {
					faults = append(faults, fmt.Sprintf("%v: %v", scene, err))
				} else if diff := got[i].Diff(want[i]); diff != "" {
					faults = append(faults, fmt.Sprintf("%v: %s", scene, diff))
				}
			}
			return len(scenes), faults
		}, err
	}
}
