package engine_test

import (
	"fmt"
	"log"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/engine"
)

// sunrise is a show written in Go.
type sunrise struct{}

func (sunrise) Render(tick engine.Tick, dst *engine.Buffer) error {
	for i := range dst.Len() {
		dst.R[i], dst.G[i], dst.B[i] = tick.T/10, tick.T/20, 0
	}
	return nil
}

func Example() {
	stack, err := engine.NewStack(engine.StackOpts{
		Pixels: 8,
		Curve:  colorspace.SRGB(),
		Layers: []engine.Layer{{Show: sunrise{}, Opacity: 1}},
	})
	if err != nil {
		log.Fatal(err)
	}
	light := stack.Render(engine.Tick{T: 10})
	fmt.Printf("%.3f %.3f %.3f\n", light.R[0], light.G[0], light.B[0])
	// Output: 1.000 0.214 0.000
}
