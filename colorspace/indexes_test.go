package colorspace_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/output"
)

func TestAnIndexPastTheLight(t *testing.T) {
	chip := output.Chip{Pixels: 2, Order: "r", Duty: output.LinearSteps(255)}
	opts := colorspace.Opts{FPS: 60, Outputs: []colorspace.OutputOpts{{Name: "a", Chip: chip, Pixels: []int32{0, 3}}}}
	for pixels, refused := range map[int]bool{3: true, 4: false} {
		opts.Pixels = pixels
		_, err := colorspace.NewPipeline(opts)
		if refused != (err != nil) || refused && !strings.Contains(err.Error(), `output "a": the index 3`) {
			t.Errorf("with %d pixels: %v", pixels, err)
		}
	}

	opts.Pixels = 0
	pipeline, err := colorspace.NewPipeline(opts)
	if err != nil {
		t.Fatal(err)
	}
	light, frames := colorspace.NewLight(1), [][]output.Frame{{chip.NewFrame()}}
	light.R[0] = 1
	pipeline.Convert(0, light, 1, frames)
	if got := frames[0][0].Levels; !slices.Equal(got, []uint16{255, 0}) {
		t.Errorf("a short light gives %v", got)
	}
}
