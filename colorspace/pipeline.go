package colorspace

import (
	"fmt"
	"slices"

	"github.com/lumen-lights/lumen/output"
)

// Opts describes an install.
type Opts struct {
	FPS     int
	Outputs []OutputOpts
}

// OutputOpts describes one output.
type OutputOpts struct {
	Name      string
	Chip      output.Chip
	Pixels    []int32 // indexes into Light, nearest the host first
	Subframes int     // 0 means 1
}

// A Load is the LED current on one supply in the latest frame.
type Load struct {
	Name                        string
	MaxMA, AskedMA, DeliveredMA float64
}

// A Pipeline picks the codes for every output of an install.
type Pipeline struct {
	outputs []OutputOpts
}

// NewPipeline checks opts and prepares all that Convert needs.
func NewPipeline(opts Opts) (*Pipeline, error) {
	for _, out := range opts.Outputs {
		if len(out.Pixels) != out.Chip.Pixels {
			return nil, fmt.Errorf("output %q has %d pixels, but its chips have %d", out.Name, len(out.Pixels), out.Chip.Pixels)
		}
	}
	return &Pipeline{opts.Outputs}, nil
}

// Convert fills dst[output][subframe] with the codes that show light, dimmed by brightness.
func (p *Pipeline) Convert(frame int64, light *Light, brightness float64, dst [][]output.Frame) {
	for o, out := range p.outputs {
		for sub := range dst[o] {
			codes := &dst[o][sub]
			codes.Number, codes.Sub = frame, sub
			for n, i := range out.Pixels {
				for c, letter := range out.Chip.Order {
					value := light.G[i]
					switch letter {
					case 'r':
						value = light.R[i]
					case 'b':
						value = light.B[i]
					}
					codes.Levels[n*len(out.Chip.Order)+c] = nearest(out.Chip.Duty, float64(float64(value)*brightness))
				}
			}
		}
	}
}

func nearest(duty []float64, want float64) uint16 {
	level, _ := slices.BinarySearch(duty, want)
	if level == len(duty) || level > 0 && want-duty[level-1] < duty[level]-want {
		level--
	}
	return uint16(level)
}

// Loads returns the load on each supply. The slice is valid until the next Convert.
func (p *Pipeline) Loads() []Load { return nil }
