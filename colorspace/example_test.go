package colorspace_test

import (
	"fmt"
	"log"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/output"
)

// Two pixels show the same orange. The first has a weak red LED, so all other LEDs get less current.
func Example() {
	chip := output.Chip{Pixels: 2, Order: "rgb", Duty: output.LinearSteps(1023), Dot: output.LinearSteps(100)}
	pipeline, err := colorspace.NewPipeline(colorspace.Opts{
		FPS: 60,
		Outputs: []colorspace.OutputOpts{
			{Chip: chip, Pixels: []int32{0, 1}, Measured: []float32{0.8, 1, 1, 1, 1, 1}},
		},
	})
	if err != nil {
		log.Fatal(err)
	}
	curve, light := colorspace.SRGB(), colorspace.NewLight(2)
	curve.Decode(light.R, []float64{1, 1})
	curve.Decode(light.G, []float64{0.5, 0.5})

	codes := [][]output.Frame{{chip.NewFrame()}}
	pipeline.Convert(0, light, 1, codes)
	fmt.Println("levels", codes[0][0].Levels)
	fmt.Printf("dots   %d\n", codes[0][0].Dots)
	// Output:
	// levels [1023 219 0 1023 219 0]
	// dots   [100 80 80 80 80 80]
}
