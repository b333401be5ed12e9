package outputs

import (
	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/install/flash"
	"github.com/lumen-lights/lumen/output"
)

// A Coder turns light into the codes and bytes of every output, without sending them anywhere.
type Coder struct {
	pipeline  *colorspace.Pipeline
	limiter   *flash.Limiter
	encoders  []output.Encoder // by output; nil for one whose packets are an earlier one's
	shared    [][]output.Frame // what each encoder takes, by subframe
	codes     [][]output.Frame // by output and subframe
	subframes int              // the most that an output has
}

// NewCoder returns a coder whose encoders are in their starting state.
func NewCoder(cfg *config.Config) (*Coder, error) {
	pipeline, err := cfg.NewPipeline()
	if err != nil {
		return nil, err
	}
	n := len(cfg.Outputs)
	c := &Coder{
		pipeline: pipeline, limiter: flash.NewLimiter(cfg), encoders: make([]output.Encoder, n),
		shared: make([][]output.Frame, n), codes: make([][]output.Frame, n),
	}
	for _, g := range groupsOf(cfg) {
		encoder, _ := g.newEncoder()
		frames := make([]output.Frame, g.members[0].Subframes())
		for sub := range frames {
			frames[sub] = encoder.Chip().NewFrame()
		}
		g.split(frames, c.codes)
		c.encoders[g.indexes[0]], c.shared[g.indexes[0]] = encoder, frames
		c.subframes = max(c.subframes, len(frames))
	}
	return c, nil
}

// Follow carries on with the flash limiter of an earlier coder, which may be nil.
func (c *Coder) Follow(earlier *Coder) {
	if earlier != nil {
		c.limiter.Follow(earlier.limiter)
	}
}

// Convert chooses the codes of a frame. It returns what [flash.Limiter.Convert] does.
func (c *Coder) Convert(frame int64, light *colorspace.Light, brightness float64) (shown *colorspace.Light, held bool) {
	return c.limiter.Convert(c.pipeline, frame, light, brightness, c.codes)
}

// Pipeline returns the colour pipeline, which can be asked about the latest frame.
func (c *Coder) Pipeline() *colorspace.Pipeline { return c.pipeline }

// Encode packs the codes of the latest frame, and visits them by subframe and then by output.
// The packets of outputs that share universes come with the first of them.
func (c *Coder) Encode(visit func(out int, codes *output.Frame, wire []output.Transfer) error) error {
	for sub := range c.subframes {
		for out, frames := range c.codes {
			if sub >= len(frames) {
				continue
			}
			var wire []output.Transfer
			if encoder := c.encoders[out]; encoder != nil {
				wire = encoder.Encode(&c.shared[out][sub])
			}
			if err := visit(out, &frames[sub], wire); err != nil {
				return err
			}
		}
	}
	return nil
}
