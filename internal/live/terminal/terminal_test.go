package terminal

import (
	"bytes"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/control"
)

type still struct{ layout *layout.Layout }

func (s still) Layout() *layout.Layout { return s.layout }
func (still) Status() control.Status   { return control.Status{Item: "evil\x1b[2J", FPS: 60} }

func (s still) Measured(dst *colorspace.Light) {
	*dst = *colorspace.NewLight(s.layout.Len())
	dst.R[0], dst.G[0] = 1, 0.2140 // sRGB 128 is 0.2159, and 127 is 0.2122
	dst.B[dst.Len()-1] = 1
}

func TestThePictureIsInTrueColourAndMessagesGoAboveIt(t *testing.T) {
	grid, _ := layout.Grid(2, 2, layout.Wiring{})
	var out bytes.Buffer
	screen := New(&out, &out, func() (int, int) { return 80, 24 })
	screen.draw(still{grid})
	lines := strings.Split(out.String(), "\n")
	const firstLine = "\r\x1b[38;2;255;127;0m\x1b[48;2;255;127;0m▀▀▀▀\x1b[38;2;0;0;0m"
	if len(lines) != 6 || !strings.HasPrefix(lines[0], firstLine) ||
		!strings.Contains(lines[3], "\x1b[48;2;0;0;255m▀▀▀▀\x1b[0m") || !strings.HasPrefix(lines[4], `evil\x1b[2J · `) {
		t.Errorf("drew %q", lines)
	}
	out.Reset()
	_, _ = screen.Write([]byte("news\n"))
	if out.String() != "\r\x1b[5A\x1b[Jnews\n" {
		t.Errorf("wrote %q", &out)
	}
}

func TestEveryLayoutFitsEveryTerminal(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		size := func(name string) int { return rapid.IntRange(1, 40).Draw(t, name) }
		var l *layout.Layout
		switch rapid.IntRange(0, 3).Draw(t, "shape") {
		case 0:
			l, _ = layout.Strip(size("a") * size("b"))
		case 1:
			l, _ = layout.Grid(size("a"), size("b"), layout.Wiring{})
		case 2:
			l, _ = layout.Ring(size("a"), 0, false)
		default:
			l, _ = layout.Cube(size("a"), 3, size("b"), layout.Wiring{})
		}
		width, height := 1+3*size("width"), 2*size("height")
		c := newCanvas(l, width, height)
		drawn := c.appendTo(nil, colorspace.NewLight(l.Len()))
		if c.width > width || c.height > height || !bytes.ContainsAny(drawn, "▀▄") {
			t.Fatalf("the canvas is %d by %d", c.width, c.height)
		}
	})
}
