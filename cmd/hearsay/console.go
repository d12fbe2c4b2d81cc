package main

import (
	"fmt"
	"io"
	"math"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/flagnames"
	"github.com/hearsay-sim/hearsay/internal/output"
)

// A console is standard error: notes, and on a terminal a progress bar below them.
// It is safe for concurrent use.
type console struct {
	// caller, unless nil, gets all that the terminal would.
	caller *caller

	mu       sync.Mutex
	out      io.Writer
	terminal bool
	bar      *progressbar.ProgressBar
	started  time.Time
	logged   time.Time
}

const (
	// A run that ends within barDelay shows no bar.
	barDelay = 300 * time.Millisecond
	// logInterval spaces the lines of progress in a log file.
	logInterval = time.Minute
	barSteps    = 1000
)

func newConsole(cmd *cobra.Command) *console {
	return &console{caller: callerOf(cmd), out: cmd.ErrOrStderr(), terminal: isTerminal(cmd.ErrOrStderr()) && os.Getenv("TERM") != "dumb"}
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// A rowWriter is an output.Writer, or what stands for one in the stream.
type rowWriter interface {
	output.Rows
	Flush() error
	Stop() error
}

// rows returns a writer of results. On a terminal they appear above the bar, and a table fits the width.
func (c *console) rows(w io.Writer, format output.Format, columns []experiment.Column, points []experiment.Point) rowWriter {
	if c.caller != nil {
		return c.caller.rows(columns, points)
	}
	if !isTerminal(w) {
		return output.NewWriter(w, format, columns, points)
	}
	rows := output.NewWriter(writerAbove{c, w}, format, columns, points)
	if width, _, err := term.GetSize(int(w.(*os.File).Fd())); err == nil && width > 0 {
		rows.Fit(width, func(leftOut []string) {
			c.notef("no room for %s; see --format csv", strings.Join(leftOut, ", "))
		})
	}
	return rows
}

type writerAbove struct {
	console *console
	out     io.Writer
}

func (w writerAbove) Write(text []byte) (int, error) {
	w.console.clear()
	return w.out.Write(text)
}

func (c *console) note(text string) {
	text = shown(text)
	if c.caller != nil {
		c.caller.Note(text)
		return
	}
	c.clear()
	c.mu.Lock()
	defer c.mu.Unlock()
	fmt.Fprintln(c.out, text)
}

// inform is note for what asks for no attention.
func (c *console) inform(text string) {
	if c.caller != nil {
		c.caller.Inform(shown(text))
		return
	}
	c.note(text)
}

func shown(note string) string { return output.Printable(flagnames.Rewrite(note)) }

func (c *console) notef(format string, args ...any) { c.note(fmt.Sprintf(format, args...)) }

// clear takes the bar off the screen until the next progress.
func (c *console) clear() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.bar != nil {
		_ = c.bar.Clear() // there is nowhere to report a failure of standard error
		c.bar = nil
	}
}

// progress suits experiment.Options.Progress.
func (c *console) progress(p experiment.Progress) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.started.IsZero() {
		c.started, c.logged = time.Now(), time.Now()
	}
	elapsed := time.Since(c.started)
	if elapsed < barDelay || p.Share == 1 || !c.terminal && c.caller == nil && time.Since(c.logged) < logInterval {
		return
	}
	text := fmt.Sprintf("%d/%d points, %s trials/s", p.Finished, p.Points, compact(float64(p.Trials)/elapsed.Seconds()))
	if p.Share > 0 {
		text += ", " + duration(math.Ceil(elapsed.Seconds()*(1-p.Share)/p.Share)) + " left"
	}
	if c.caller != nil {
		c.caller.Progress(p, text)
		return
	}
	if !c.terminal {
		c.logged = time.Now()
		fmt.Fprintf(c.out, "%.0f%%: %s\n", math.Floor(100*p.Share), text)
		return
	}
	if c.bar == nil {
		c.bar = progressbar.NewOptions(barSteps, progressbar.OptionSetWriter(c.out), progressbar.OptionSetWidth(16),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false), progressbar.OptionShowDescriptionAtLineEnd())
	}
	c.bar.Describe(text)
	_ = c.bar.Set(min(int(p.Share*barSteps), barSteps-1)) // a full bar would stop drawing
}

// compact writes a count as 950, 12.3k or 4.1M.
func compact(x float64) string {
	value, prefix := humanize.ComputeSI(math.Round(x))
	return humanize.FtoaWithDigits(value, 1) + prefix
}

// duration writes a time to about two digits.
func duration(seconds float64) string {
	const minute, hour, day = 60, 3600, 86400
	switch {
	case seconds < 10:
		return fmt.Sprintf("%.2g s", max(seconds, 0.01))
	case seconds < 2*minute:
		return fmt.Sprintf("%.0f s", seconds)
	case seconds < 2*hour:
		return fmt.Sprintf("%.0f min", seconds/minute)
	case seconds < 2*day:
		return fmt.Sprintf("%.1f h", seconds/hour)
	}
	return humanize.CommafWithDigits(seconds/day, 1) + " days"
}
