package bitmap

import (
	"fmt"
	"image"
	"image/draw"
	"time"
)

const maxFrames = 4096

// A patch is one frame of a GIF or an animated PNG: a picture that is drawn on what the earlier ones left.
type patch struct {
	area    image.Rectangle
	delay   time.Duration
	blend   draw.Op
	dispose disposal
	// decode returns the part of area that there is data for, which starts at area.Min.
	decode func() (image.Image, error)
}

// A disposal is what becomes of a patch's area before the next one is drawn.
type disposal int

const (
	keepArea disposal = iota
	clearArea
	restoreArea
)

// animate draws the patches in turn, and keeps a frame for each.
func animate(format string, header image.Config, patches []patch, size int) (*Picture, error) {
	if len(patches) > maxFrames {
		return nil, fmt.Errorf("%d frames are over the limit of %d; shorten it", len(patches), maxFrames)
	}
	p, err := allocate(header, len(patches), size)
	if err != nil {
		return nil, err
	}
	canvas := image.NewRGBA(image.Rect(0, 0, header.Width, header.Height))
	var before []uint8
	var elapsed time.Duration
	for _, patch := range patches {
		decoded, err := patch.decode()
		if err != nil {
			return nil, damaged(format, err)
		}
		if patch.dispose == restoreArea {
			before = append(before[:0], canvas.Pix...)
		}
		draw.Draw(canvas, patch.area, decoded, decoded.Bounds().Min, patch.blend)
		p.frames = append(p.frames, shrink(canvas, p.Width, p.Height))
		switch patch.dispose {
		case clearArea:
			draw.Draw(canvas, patch.area, image.Transparent, image.Point{}, draw.Src)
		case restoreArea:
			copy(canvas.Pix, before)
		}
		if len(patches) > 1 {
			elapsed += playedDelay(patch.delay)
			p.ends = append(p.ends, float64(elapsed)/float64(time.Second))
		}
	}
	return p, nil
}

// playedDelay follows web browsers, in which animations are judged: they play the shortest delays as 0.1 s.
func playedDelay(delay time.Duration) time.Duration {
	if delay <= 10*time.Millisecond {
		return 100 * time.Millisecond
	}
	return delay
}
