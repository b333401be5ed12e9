package bitmap

import (
	"bytes"
	"fmt"
	"image"
	"image/draw"
	"image/gif"
)

const maxFrames = 4096

func decodeGIF(data []byte, size int) (*Picture, error) {
	header, err := gif.DecodeConfig(bytes.NewReader(data))
	if err != nil {
		return nil, damaged("GIF", err)
	}
	frames := max(countFrames(data), 1)
	if frames > maxFrames {
		return nil, fmt.Errorf("%d frames are over the limit of %d; shorten it", frames, maxFrames)
	}
	p, err := plan(header, frames, size)
	if err != nil {
		return nil, err
	}
	animation, err := gif.DecodeAll(bytes.NewReader(data))
	if err != nil {
		return nil, damaged("GIF", err)
	}
	canvas := image.NewRGBA(image.Rect(0, 0, header.Width, header.Height))
	var before []uint8
	hundredths := 0
	for i, patch := range animation.Image {
		if animation.Disposal[i] == gif.DisposalPrevious {
			before = append(before[:0], canvas.Pix...)
		}
		draw.Draw(canvas, patch.Rect, patch, patch.Rect.Min, draw.Over)
		p.frames = append(p.frames, shrink(canvas, p.Width, p.Height))
		switch animation.Disposal[i] {
		case gif.DisposalBackground:
			draw.Draw(canvas, patch.Rect, image.Transparent, image.Point{}, draw.Src)
		case gif.DisposalPrevious:
			copy(canvas.Pix, before)
		}
		if len(animation.Image) > 1 {
			hundredths += delay(animation.Delay[i])
			p.ends = append(p.ends, float64(hundredths)/100)
		}
	}
	return p, nil
}

// delay follows web browsers, in which GIFs are judged: they play the two shortest delays as a tenth of a second.
func delay(hundredths int) int {
	if hundredths < 2 {
		return 10
	}
	return hundredths
}

// countFrames walks the blocks of a GIF89a file without unpacking them, since its header does not say how many there are.
func countFrames(data []byte) (frames int) {
	const screenFlags, extension, descriptor, descriptorFlags = 10, 0x21, 0x2c, 9
	colorTable := func(flags byte) int { return int(flags>>7) * (3 << (flags&7 + 1)) }
	at := screenFlags + 3 + colorTable(data[screenFlags])
	for at < len(data) {
		switch {
		case data[at] == extension:
			at += 2
		case data[at] == descriptor && at+descriptorFlags < len(data):
			frames++
			at += descriptorFlags + 1 + colorTable(data[at+descriptorFlags]) + 1
		default:
			return frames
		}
		for at < len(data) && data[at] != 0 {
			at += 1 + int(data[at])
		}
		at++
	}
	return frames
}
