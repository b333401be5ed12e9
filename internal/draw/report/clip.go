package report

import (
	"bytes"
	"compress/gzip"
	"math"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/base/srgb"
	"github.com/lumen-lights/lumen/internal/draw/picture"
)

const (
	// MaxPixels is the most that a clip's layout may have.
	MaxPixels = 250_000

	maxMoments      = 600
	maxPixelMoments = 2 * MaxPixels
	panelSize       = 640
)

// A Clip is panels that play side by side. If there are more frames than fit, it keeps the worst of each stretch.
type Clip struct {
	layout *layout.Layout
	stride int // frames in a stretch
	added  int
	colors [][]byte // by moment
	data   clipData
}

// clipData is the type of that name in report.js.
type clipData struct {
	Panels  []string  `json:"panels"`
	Width   int       `json:"width"`
	Height  int       `json:"height"`
	Radius  float64   `json:"radius"`
	Spots   []float64 `json:"spots"`
	Step    float64   `json:"step"`
	Moments []Moment  `json:"moments"`
	Colors  []byte    `json:"colors"`
}

// A Moment describes one frame.
type Moment struct {
	Label  string  `json:"label"`
	DeltaE float32 `json:"deltaE"` // the largest in the frame; 0 if nothing differs
}

// NewClip starts a clip with a panel for each title. It will be given a number of frames, each lasting some seconds.
func NewClip(l *layout.Layout, frames int, seconds float64, titles ...string) *Clip {
	moments := min(maxPixelMoments/l.Len(), maxMoments)
	stride := (frames + moments - 1) / moments
	return &Clip{layout: l, stride: stride, data: clipData{Panels: titles, Step: seconds * float64(stride)}}
}

// Add takes the next frame. It calls lights, which returns the light of each panel, only if it keeps the frame.
func (c *Clip) Add(moment Moment, lights func() []*colorspace.Light) {
	place := c.added / c.stride
	c.added++
	if place == len(c.colors) {
		c.colors, c.data.Moments = append(c.colors, nil), append(c.data.Moments, moment)
	} else if moment.DeltaE <= c.data.Moments[place].DeltaE {
		return
	}
	colors := c.colors[place][:0]
	for _, light := range lights() {
		for i := range light.Len() {
			colors = append(colors, srgb.Byte(light.R[i]), srgb.Byte(light.G[i]), srgb.Byte(light.B[i]))
		}
	}
	c.colors[place], c.data.Moments[place] = colors, moment
}

// finish places the lights and compresses the colours.
func (c *Clip) finish() *clipData {
	projection := picture.Project(c.layout, panelSize, panelSize)
	c.data.Width, c.data.Height, c.data.Radius = projection.Width, projection.Height, projection.Radius
	tenths := func(v float32) float64 { return math.Round(10*float64(v)) / 10 }
	for _, lamp := range projection.Lamps {
		c.data.Spots = append(c.data.Spots, float64(lamp.Index), tenths(lamp.X), tenths(lamp.Y))
	}
	var packed bytes.Buffer
	compressor := gzip.NewWriter(&packed)
	for _, colors := range c.colors {
		_, _ = compressor.Write(colors) // a buffer cannot fail
	}
	_ = compressor.Close()
	c.colors, c.data.Colors = nil, packed.Bytes()
	return &c.data
}

// Data returns what the page's script is given.
func (c *Clip) Data() any { return c.data }
