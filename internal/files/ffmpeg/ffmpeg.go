// Package ffmpeg runs that program and ffprobe, for the commands that convert video. Playing never needs them.
package ffmpeg

import (
	"context"
	"fmt"
	"os/exec"
	"strings"

	"github.com/lumen-lights/lumen/internal/base/logging"
)

// A Command is a run of one of the programs.
type Command struct {
	*exec.Cmd
	name       string
	complaints tail
}

// New returns a command that prints only its errors. The program is "ffmpeg" or "ffprobe".
func New(ctx context.Context, program string, args ...string) (*Command, error) {
	path, err := exec.LookPath(program)
	if err != nil {
		return nil, fmt.Errorf("converting video needs the program %s, which is not on the PATH; install ffmpeg "+
			"(apt install ffmpeg, brew install ffmpeg or winget install ffmpeg), or convert on another machine",
			program)
	}
	c := &Command{name: program}
	c.Cmd = exec.CommandContext(ctx, path, append([]string{"-hide_banner", "-loglevel", "error"}, args...)...)
	c.Stderr = &c.complaints
	return c, nil
}

// File spells a path so that ffmpeg takes it for neither an option nor an address.
func File(path string) string { return "file:" + path }

// Complaint returns the last error that the program printed, or "". It must have ended.
func (c *Command) Complaint() string {
	lines := strings.Split(strings.TrimSpace(string(c.complaints)), "\n")
	return logging.OneLine(strings.TrimSpace(lines[len(lines)-1]))
}

// Explain adds the program's own words to an error from running it.
func (c *Command) Explain(err error) error {
	switch {
	case err == nil:
		return nil
	case c.Complaint() == "":
		return fmt.Errorf("%s: %w", c.name, err)
	}
	return fmt.Errorf("%s says: %s", c.name, c.Complaint())
}

// A tail keeps the end of what is written to it.
type tail []byte

func (t *tail) Write(data []byte) (int, error) {
	const kept = 4 << 10
	*t = append(*t, data...)
	*t = (*t)[max(len(*t)-kept, 0):]
	return len(data), nil
}
