package manual

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"

	"github.com/creack/pty"
)

// screen is the terminal on which the manual's examples are shown.
var screen = pty.Winsize{Cols: 132, Rows: 50}

// A Terminal runs commands as a reader would type them.
type Terminal struct {
	// Dir is the current folder and the home, and Bin the first folder on the PATH.
	Dir, Bin string
}

// Run returns what a command prints. It returns an error if the command fails and the page shows
// no error, or the other way round, since rewriting the page would hide that.
func (t Terminal) Run(ctx context.Context, c Command) (string, error) {
	cmd := exec.CommandContext(ctx, "bash", "-c", c.Script)
	cmd.Dir = t.Dir
	// A dumb terminal gets no progress bar.
	cmd.Env = []string{"PATH=" + t.Bin + string(os.PathListSeparator) + os.Getenv("PATH"), "HOME=" + t.Dir, "TERM=dumb", "LC_ALL=C"}
	device, err := pty.StartWithSize(cmd, &screen)
	if err != nil {
		return "", err
	}
	defer device.Close()
	printed, _ := io.ReadAll(device) // Linux ends a terminal's output with an error
	output := strings.ReplaceAll(string(printed), "\r\n", "\n")

	switch err := cmd.Wait(); {
	case err != nil && !c.ShowsError():
		return "", fmt.Errorf("%w, after:\n%s", err, output)
	case err == nil && c.ShowsError():
		return "", fmt.Errorf("the page shows an error, but the command succeeds:\n%s", output)
	}
	return output, nil
}
