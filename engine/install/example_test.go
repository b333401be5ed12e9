package install_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/engine/install"
)

// From a Lua show to the bytes on the wire.
func Example() {
	lights, err := install.Open("testdata/lumen.toml")
	if err != nil {
		log.Fatal(err)
	}
	for frame, err := range lights.Render(install.Choice{}, install.RenderOpts{Frames: 1}) {
		if err != nil {
			log.Fatal(err)
		}
		sign := frame.Updates[0]
		fmt.Printf("%s %v %x\n", sign.Output, sign.Codes.Levels, sign.Wire[0].Bytes[:16])
	}
	// Output: sign [0 0 0 0 0 128 0 0 255] 00000000ff000000ff000080ff0000ff
}

// sunrise is a show written in Go.
type sunrise struct{}

func (sunrise) Render(tick engine.Tick, dst *engine.Buffer) error {
	for i := range dst.Len() {
		dst.R[i], dst.G[i], dst.B[i] = tick.T/10, tick.T/20, 0
	}
	return nil
}

func ExampleInstall_Play() {
	lights, err := install.Open("testdata/lumen.toml")
	if err != nil {
		log.Fatal(err)
	}
	ctx, stop := context.WithTimeout(context.Background(), 100*time.Millisecond)
	defer stop()
	fmt.Println(lights.Play(ctx, install.Choice{Go: sunrise{}}, install.PlayOpts{}))
	// Output: <nil>
}
