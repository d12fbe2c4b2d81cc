package stream

import (
	"bufio"
	"encoding/json"
	"io"
	"regexp"
	"sync"

	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/version"
)

// A Writer sends events. It is safe for concurrent use. Rows wait in a buffer for the next event of another kind.
type Writer struct {
	mu  sync.Mutex
	out *bufio.Writer
	// warnings are those sent so far, for the report.
	warnings []string
}

// NewWriter returns one that has sent nothing.
func NewWriter(out io.Writer) *Writer { return &Writer{out: bufio.NewWriterSize(out, 1<<16)} }

type fields = map[string]any

// send keeps any error of the output, which the next row or End returns.
func (w *Writer) send(event string, f fields) {
	f["event"] = event
	line, _ := json.Marshal(f) // events hold only text and finite numbers
	_ = w.write(append(line, '\n'))
	_ = w.Flush()
}

func (w *Writer) write(line []byte) error {
	w.mu.Lock()
	defer w.mu.Unlock()
	_, err := w.out.Write(line)
	return err
}

// Flush sends the rows so far.
func (w *Writer) Flush() error {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.out.Flush()
}

// Start is the first event of a request that could be read. It gives the kind of value that each flag takes.
func (w *Writer) Start(flags map[string]string) {
	w.send("start", fields{"version": Version, "hearsay": version.String(), "options": flags})
}

// routine matches the libraries' notes that say only what is being done. Any other is a warning.
var routine = regexp.MustCompile(`^(wrote |resuming |using CUDA |using the CPU \(\w+\), which |progress is saved |saving to |shard \S+ is finished)`)

// Note sends a warning, unless the text is routine.
func (w *Writer) Note(text string) {
	if routine.MatchString(text) {
		w.Inform(text)
		return
	}
	w.mu.Lock()
	w.warnings = append(w.warnings, text)
	w.mu.Unlock()
	w.send("warning", fields{"text": text})
}

// Inform sends a note that asks for no attention.
func (w *Writer) Inform(text string) { w.send("info", fields{"text": text}) }

// Progress takes with p the words that a terminal would show.
func (w *Writer) Progress(p experiment.Progress, text string) {
	w.send("progress", fields{"share": p.Share, "finished": p.Finished, "points": p.Points, "trials": p.Trials, "text": text})
}

// End is the last event. It takes the exit status, and unless that is 0 the error's message.
func (w *Writer) End(status int, message string) error {
	w.send("end", fields{"status": status, "message": message})
	return w.Flush()
}
