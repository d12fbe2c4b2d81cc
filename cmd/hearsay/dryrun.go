package main

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/hearsay-sim/hearsay/internal/app"
	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/output"
)

func printForecast(cmd *cobra.Command, format output.Format, points []experiment.Point, opts experiment.Options) error {
	f, err := app.Estimate(cmd.Context(), points, opts)
	if err != nil {
		return err
	}
	record := map[string]any{
		"points": f.Points, "finished": f.Finished, "trials": math.Round(f.Trials), "max_trials": math.Round(f.MaxTrials),
		"memory_bytes": f.Memory.Peak, "memory_limit_bytes": f.Memory.Limit, "seconds": f.Seconds, "max_seconds": f.MaxSeconds,
	}
	if caller := callerOf(cmd); caller != nil {
		return caller.Record(record)
	}
	out := cmd.OutOrStdout()
	switch format {
	case output.JSON:
		return json.NewEncoder(out).Encode(record)
	case output.CSV:
		_, err := fmt.Fprintf(out, "points,finished,trials,max_trials,memory_bytes,memory_limit_bytes,seconds,max_seconds\n%d,%d,%.0f,%.0f,%d,%d,%.3f,%.3f\n",
			f.Points, f.Finished, f.Trials, f.MaxTrials, f.Memory.Peak, f.Memory.Limit, f.Seconds, f.MaxSeconds)
		return err
	}

	count, trials, time := fmt.Sprint(f.Points), fmt.Sprintf("%.0f", f.Trials), "about "+duration(f.Seconds)
	if opts.Shard.Count > 1 {
		count += fmt.Sprintf(" in shard %s, of %d", opts.Shard, len(points))
	}
	if f.Finished > 0 {
		count += fmt.Sprintf(" (%d already finished)", f.Finished)
	}
	if f.MaxTrials > f.Trials {
		trials += fmt.Sprintf(", and up to %.0f under --precision", f.MaxTrials)
		time += ", and up to " + duration(f.MaxSeconds)
	}
	_, err = fmt.Fprintln(out, strings.Join([]string{
		"points  " + count,
		"trials  " + trials,
		fmt.Sprintf("memory  up to %s, of %s allowed", humanize.Bytes(uint64(f.Memory.Peak)), humanize.Bytes(uint64(f.Memory.Limit))),
		fmt.Sprintf("time    %s, measured on the %s back end", time, f.Backend),
	}, "\n"))
	return err
}
