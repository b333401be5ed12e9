package convert

import (
	"embed"
	"fmt"
	"math"

	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/files/clip"
	"github.com/lumen-lights/lumen/script"
)

//go:embed size.lua
var sizeShow embed.FS

// A Picture is the size and shape that a video is given.
type Picture struct {
	Width, Height int
	Aspect        float64 // width over height as it is seen, since pixels need not be square
	Fit           string
}

// PictureFor has a pixel for each cell of a grid. For any other layout it has four times as many as there are lights,
// which lie between them.
func PictureFor(on *layout.Layout) (p Picture, err error) {
	var isGrid bool
	read := func(answer string) { _, err = fmt.Sscan(answer, &p.Width, &p.Height, &p.Aspect, &isGrid) }
	if _, err := script.Load(sizeShow, "size.lua", script.Options{Layout: on, Print: read}); err != nil {
		return p, err
	}
	if p.Height == 1 {
		return Picture{Width: min(p.Width, clip.MaxSide), Height: 1, Aspect: float64(p.Width), Fit: Stretch}, err
	}
	width, height := float64(p.Width), float64(p.Height)
	if isGrid { // layout.aspect is measured between the centres of the outermost pixels
		p.Aspect *= width / max(width-1, 1) * (height - 1) / height
	} else {
		scale := min(2, math.Sqrt(clip.MaxPixels/(width*height)))
		p.Width, p.Height = int(width*scale), int(height*scale)
	}
	p.Width, p.Height, p.Fit = min(p.Width, clip.MaxSide), min(p.Height, clip.MaxSide), Cover
	return p, err
}
