// Package terminal draws a running install at the bottom of a terminal, with the log scrolling above it.
package terminal

import (
	"context"
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/base/logging"
	"github.com/lumen-lights/lumen/internal/control"
)

const (
	reset      = "\x1b[0m"
	eraseLine  = "\x1b[K"
	eraseBelow = "\x1b[J"
	hideCursor = "\x1b[?25l"
	showCursor = "\x1b[?25h"

	drawEvery = time.Second / 30
	logRows   = 5 // kept in view above the picture
)

// A Source is the install that is shown.
type Source interface {
	Layout() *layout.Layout
	Measured(dst *colorspace.Light)
	Status() control.Status
}

// A Screen is also the io.Writer for messages, which it keeps clear of the picture.
type Screen struct {
	picture, messages io.Writer
	size              func() (columns, rows int)

	mu    sync.Mutex
	drawn int // lines of picture above the cursor

	layout        *layout.Layout
	columns, rows int
	canvas        canvas
	light         colorspace.Light
	text          []byte
}

// New returns a screen that draws on picture. Size tells the terminal's size in characters.
func New(picture, messages io.Writer, size func() (columns, rows int)) *Screen {
	return &Screen{picture: picture, messages: messages, size: size}
}

// Write takes whole lines.
func (s *Screen) Write(message []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.drawn > 0 {
		fmt.Fprint(s.picture, s.back(), eraseBelow)
		s.drawn = 0
	}
	return s.messages.Write(message)
}

func (s *Screen) back() string {
	if s.drawn == 0 {
		return "\r"
	}
	return fmt.Sprintf("\r\x1b[%dA", s.drawn)
}

// Watch draws until ctx ends, and leaves the last picture standing.
func (s *Screen) Watch(ctx context.Context, source Source) {
	fmt.Fprint(s.picture, hideCursor)
	defer func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.drawn = 0
		fmt.Fprint(s.picture, showCursor)
	}()
	for pause := drawEvery; ; {
		select {
		case <-ctx.Done():
			return
		case <-time.After(pause):
		}
		began := time.Now()
		s.draw(source)
		pause = max(drawEvery, 9*time.Since(began)) // a large install or a slow link gets fewer pictures
	}
}

func (s *Screen) draw(source Source) {
	l := source.Layout()
	source.Measured(&s.light)
	if s.light.Len() != l.Len() {
		return // the layout has just changed
	}
	if columns, rows := s.size(); l != s.layout || columns != s.columns || rows != s.rows {
		s.layout, s.columns, s.rows = l, columns, rows
		s.canvas = newCanvas(l, max(columns-1, 2), 2*max(rows-logRows-2, 1))
	}
	status := []rune(logging.Printable(statusLine(source.Status())))

	s.mu.Lock()
	defer s.mu.Unlock()
	s.text = s.canvas.appendTo(append(s.text[:0], s.back()...), &s.light)
	s.text = append(s.text, string(status[:min(len(status), max(s.columns-1, 0))])+eraseLine+"\n"+eraseBelow...)
	s.drawn = s.canvas.height/2 + 1
	_, _ = s.picture.Write(s.text) // a terminal that has gone must not stop the lights
}

func statusLine(status control.Status) string {
	line := fmt.Sprintf("%s · %d pixels · %d fps · %.2f ms a frame · %d late",
		status.Item, status.Pixels, status.FPS, status.FrameMS, status.Late)
	for _, layer := range status.Layers {
		if layer.Error != nil {
			line += " · error in " + layer.Show
		} else if layer.Interpreted != nil {
			line += " · " + layer.Show + " is interpreted"
		}
	}
	if status.Paused {
		line += " · paused"
	}
	if status.Blackout {
		line += " · blackout"
	}
	return line
}
