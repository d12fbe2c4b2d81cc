package gpu_test

import (
	"errors"
	"io/fs"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/hearsay-sim/hearsay/gpu/internal/launch"
)

// A driverLog is the events that the stand-in recorded.
type driverLog []string

func readLog(t *testing.T, path string) driverLog {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		t.Fatal(err)
	}
	return strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' })
}

func (l driverLog) count(prefix string) (n int) {
	for _, event := range l {
		if strings.HasPrefix(event, prefix) {
			n++
		}
	}
	return n
}

// bytes sums the sizes of some copies.
func (l driverLog) bytes(prefix string) (sum int) {
	for _, event := range l {
		if size, found := strings.CutPrefix(event, prefix+" "); found {
			n, _ := strconv.Atoi(size)
			sum += n
		}
	}
	return sum
}

func (l driverLog) wantEveryKernel(t *testing.T, module *launch.Module) {
	t.Helper()
	for _, entry := range module.Entries {
		if l.count("kernel 0 "+entry) == 0 {
			t.Errorf("%s never ran", entry)
		}
	}
}
