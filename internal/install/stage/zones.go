package stage

import (
	"errors"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/engine"
)

// A Zone is a stage and its place in the install.
type Zone struct {
	*Stage
	Name       string
	Indexes    []int32 // nil for the whole layout
	Brightness float64
}

// Zones are stages that play side by side. A later one covers the earlier ones.
type Zones struct {
	List   []Zone
	pixels int
	light  *colorspace.Light // made when it is first needed
}

// NewZones returns the zones of a layout with that many pixels. A pixel in none of them is dark.
func NewZones(pixels int, list []Zone) *Zones { return &Zones{List: list, pixels: pixels} }

// Render draws a frame in every zone.
func (z *Zones) Render(tick engine.Tick) {
	for _, zone := range z.List {
		zone.Render(tick)
	}
}

// Light returns the light of the whole layout, from what the zones last drew. It is valid until the next call of
// either method.
func (z *Zones) Light() *colorspace.Light {
	if only := z.List[0]; len(z.List) == 1 && only.Indexes == nil && only.Brightness == 1 {
		return only.light
	}
	if z.light == nil {
		z.light = colorspace.NewLight(z.pixels)
	}
	for _, zone := range z.List {
		gain := float32(zone.Brightness)
		place(z.light.R, zone.light.R, zone.Indexes, gain)
		place(z.light.G, zone.light.G, zone.Indexes, gain)
		place(z.light.B, zone.light.B, zone.Indexes, gain)
	}
	return z.light
}

func place(dst, src []float32, indexes []int32, gain float32) {
	if indexes == nil {
		for i, value := range src {
			dst[i] = value * gain
		}
	}
	for i, index := range indexes {
		dst[index] = src[i] * gain
	}
}

// Err returns the first error of the latest frame.
func (z *Zones) Err() error {
	for _, zone := range z.List {
		if err := zone.Err(); err != nil {
			return err
		}
	}
	return nil
}

// Set changes a parameter, or fires a trigger, in every zone that has it.
func (z *Zones) Set(name, value string) error {
	var errs []error
	for _, zone := range z.List {
		_, err := zone.Scene().Set(0, name, value)
		errs = append(errs, err)
	}
	return InAny(errs)
}

// InAny joins the outcomes of setting a parameter in several scenes, of which one must have it.
func InAny(outcomes []error) error {
	var refusals []error
	for _, err := range outcomes {
		if _, unknown := errors.AsType[unknownParam](err); !unknown {
			refusals = append(refusals, err)
		}
	}
	if len(refusals) == 0 {
		return outcomes[0]
	}
	return errors.Join(refusals...)
}

// Close closes all stages.
func (z *Zones) Close() {
	for _, zone := range z.List {
		zone.Close()
	}
}
