// Package progress shows how far long work has come. Work that ends soon shows nothing.
package progress

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

const (
	barAfter  = 500 * time.Millisecond
	lineEvery = 10 * time.Second
)

// A Meter counts frames. It draws a bar on a terminal, and elsewhere prints a line now and then.
type Meter struct {
	w           io.Writer
	label       string
	done, total int
	terminal    bool
	since       time.Time // the start, or the last line
	bar         *progressbar.ProgressBar
}

// Start returns a meter, which is silent if w is nil.
func Start(w io.Writer, label string, frames int) *Meter {
	file, isFile := w.(*os.File)
	terminal := isFile && term.IsTerminal(int(file.Fd()))
	return &Meter{w: w, label: label, total: frames, since: time.Now(), terminal: terminal}
}

// Step counts a frame.
func (m *Meter) Step() {
	m.done++
	switch {
	case m.w == nil:
	case m.bar != nil:
		_ = m.bar.Set(m.done)
	case m.terminal && time.Since(m.since) >= barAfter:
		m.bar = progressbar.NewOptions(m.total,
			progressbar.OptionSetWriter(m.w),
			progressbar.OptionSetDescription(m.label),
			progressbar.OptionShowCount(),
			progressbar.OptionThrottle(100*time.Millisecond),
			progressbar.OptionClearOnFinish(),
			progressbar.OptionSetWidth(24))
	case !m.terminal && time.Since(m.since) >= lineEvery:
		fmt.Fprintf(m.w, "%s: %d of %d frames\n", m.label, m.done, m.total)
		m.since = time.Now()
	}
}

// Stop removes the bar.
func (m *Meter) Stop() {
	if m.bar != nil {
		_ = m.bar.Clear()
	}
}
