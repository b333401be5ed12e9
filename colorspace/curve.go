package colorspace

import (
	"fmt"
	"math"

	"github.com/lumen-lights/lumen/colorspace/internal/kernel"
	"github.com/lumen-lights/lumen/internal/base/portable"
	"github.com/lumen-lights/lumen/internal/base/srgb"
)

const (
	minGamma = 0.1
	maxGamma = 5
	// Light under about 2^-depthBits is far below any chip's dithered step, and decodes to 0.
	depthBits = 32
)

// A Curve turns a show's values, which are encoded as in a colour picker, into linear light.
type Curve struct {
	table *kernel.Table
}

// Gamma returns the curve value^gamma, for a gamma from 0.1 to 5.
func Gamma(gamma float64) (*Curve, error) {
	if !(gamma >= minGamma && gamma <= maxGamma) {
		return nil, fmt.Errorf("gamma must be from %v to %v, not %v", minGamma, maxGamma, gamma)
	}
	power := func(v float64) float64 { return portable.Pow(v, gamma) }
	return &Curve{kernel.NewTable(power, int(math.Ceil(depthBits/gamma)))}, nil
}

// SRGB returns the curve of screens, from IEC 61966-2-1.
func SRGB() *Curve { return &Curve{kernel.NewTable(srgb.Decode, depthBits)} }

// CIE returns the curve that takes values as CIE 1976 lightness, with 1 for an L* of 100.
func CIE() *Curve {
	return &Curve{kernel.NewTable(func(v float64) float64 {
		if v <= 0.08 {
			return float64(v * (2700.0 / 24389))
		}
		root := (v + 0.16) / 1.16
		return float64(root * root * root)
	}, depthBits)}
}

// Decode sets the first len(src) values of dst to the light of src, to float32's precision. Values are clamped to
// 0..1 first, and NaN is 0. Several goroutines may call it at once.
func (c *Curve) Decode(dst []float32, src []float64) { c.table.Decode(dst, src) }
