package outputs

import (
	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/output"
)

// A Coder turns light into the codes and bytes of every output, without sending them anywhere.
type Coder struct {
	pipeline  *colorspace.Pipeline
	encoders  []output.Encoder
	codes     [][]output.Frame // by output and subframe
	subframes int              // the most that an output has
}

// NewCoder returns a coder whose encoders are in their starting state.
func NewCoder(cfg *config.Config) (*Coder, error) {
	pipeline, err := cfg.NewPipeline()
	if err != nil {
		return nil, err
	}
	c := &Coder{pipeline: pipeline}
	for _, out := range cfg.Outputs {
		frames := make([]output.Frame, out.Subframes())
		for sub := range frames {
			frames[sub] = out.Chip.NewFrame()
		}
		c.encoders, c.codes = append(c.encoders, out.Device.NewEncoder()), append(c.codes, frames)
		c.subframes = max(c.subframes, len(frames))
	}
	return c, nil
}

// Convert chooses the codes of a frame.
func (c *Coder) Convert(frame int64, light *colorspace.Light) {
	c.pipeline.Convert(frame, light, 1, c.codes)
}

// Encode packs the codes of the latest frame, and visits them by subframe and then by output.
func (c *Coder) Encode(visit func(out int, codes *output.Frame, wire []output.Transfer) error) error {
	for sub := range c.subframes {
		for out, frames := range c.codes {
			if sub >= len(frames) {
				continue
			}
			if err := visit(out, &frames[sub], c.encoders[out].Encode(&frames[sub])); err != nil {
				return err
			}
		}
	}
	return nil
}
