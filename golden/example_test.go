package golden_test

import (
	"fmt"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/golden"
)

// A curtain of amber that crosses the layout in a second.
type curtain struct{ layout *layout.Layout }

func newCurtain(l *layout.Layout) engine.Show { return curtain{l} }

func (c curtain) Render(tick engine.Tick, dst *engine.Buffer) error {
	for i, x := range c.layout.X {
		level := (tick.T - x) * 4
		dst.R[i], dst.G[i], dst.B[i] = level, level/2, 0
	}
	return nil
}

// printer stands in for the *testing.T of a test.
type printer struct{}

func (printer) Helper()                           {}
func (printer) Errorf(format string, args ...any) { fmt.Printf(format, args...) }

func ExampleCheck() {
	var t printer
	golden.Check(t, "testdata/curtain.golden", golden.Case{New: newCurtain, Frames: 30})
	// Output:
}
