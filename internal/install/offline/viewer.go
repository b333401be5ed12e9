package offline

import (
	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/install/outputs"
	"github.com/lumen-lights/lumen/output"
)

// A viewer turns each frame's light into codes and bytes, and passes them to an observer.
type viewer struct {
	cfg    *config.Config
	see    Observer
	coder  *outputs.Coder // nil until it is needed
	before *outputs.Coder // that of the part before; may be nil
	dimmed *colorspace.Light
}

// restart puts the power limit and the encoders in their starting state, and the flash limiter too unless the same
// run goes on.
func (v *viewer) restart(sameRun bool) {
	v.before, v.coder = v.coder, nil
	if !sameRun {
		v.before = nil
	}
}

// show also takes the frames that are not wanted, since the codes of later ones depend on them.
func (v *viewer) show(frame int64, light *colorspace.Light, master float64, wanted bool) (err error) {
	var held bool
	if v.see.Update != nil || v.see.Converted != nil || v.cfg.Flashes.Limit {
		if v.coder == nil {
			v.coder, err = outputs.NewCoder(v.cfg)
			if err != nil {
				return err
			}
			v.coder.Follow(v.before)
		}
		light, held = v.coder.Convert(frame, light, master)
	}
	if wanted && v.see.Converted != nil {
		v.see.Converted(Converted{Light: light, Held: held, Pipeline: v.coder.Pipeline()})
	}
	if wanted && v.see.Light != nil {
		err = v.see.Light(frame, v.dim(light, master))
	}
	if err != nil || v.see.Update == nil {
		return err
	}
	if !wanted {
		return v.coder.Encode(func(int, *output.Frame, []output.Transfer) error { return nil })
	}
	return v.coder.Encode(v.see.Update)
}

func (v *viewer) dim(light *colorspace.Light, master float64) *colorspace.Light {
	if master == 1 {
		return light
	}
	if v.dimmed == nil {
		v.dimmed = colorspace.NewLight(light.Len())
	}
	gain := float32(master)
	for i := range light.R {
		v.dimmed.R[i], v.dimmed.G[i], v.dimmed.B[i] = light.R[i]*gain, light.G[i]*gain, light.B[i]*gain
	}
	return v.dimmed
}
