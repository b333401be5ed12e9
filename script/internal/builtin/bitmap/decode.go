package bitmap

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/draw"
	"image/jpeg"
	"image/png"
	"io"
)

const (
	// MaxFileSize is the largest file that is worth reading, in bytes.
	MaxFileSize = 32 << 20
	// maxDots bounds the memory and time that decoding takes. It counts all the frames of an animation.
	maxDots = 16 << 20
	// keptDots bounds the memory that stays taken. Larger pictures are shrunk.
	keptDots = 2 << 20
)

// Decode reads a picture, whose format it recognises by content. If size is above 0,
// a picture with a longer side is shrunk to that.
func Decode(data []byte, size int) (*Picture, error) {
	switch {
	case bytes.HasPrefix(data, []byte("GIF8")):
		return decodeGIF(data, size)
	case bytes.HasPrefix(data, []byte("\x89PNG")) && isAnimatedPNG(data):
		return decodeAnimatedPNG(data, size)
	case bytes.HasPrefix(data, []byte("\x89PNG")):
		return decodeStill(data, size, format{"PNG", png.DecodeConfig, png.Decode}, upright)
	case bytes.HasPrefix(data, []byte("\xff\xd8")):
		return decodeStill(data, size, format{"JPEG", jpeg.DecodeConfig, jpeg.Decode}, exifOrientation(data))
	case len(data) == 0:
		return nil, errors.New("the file is empty")
	}
	return nil, errors.New("it is not a PNG, JPEG or GIF picture; export it as one of these")
}

type format struct {
	name   string
	header func(io.Reader) (image.Config, error)
	decode func(io.Reader) (image.Image, error)
}

func decodeStill(data []byte, size int, f format, turn orientation) (*Picture, error) {
	header, err := f.header(bytes.NewReader(data))
	if err != nil {
		return nil, damaged(f.name, err)
	}
	p, err := allocate(header, 1, size)
	if err != nil {
		return nil, err
	}
	decoded, err := f.decode(bytes.NewReader(data))
	if err != nil {
		return nil, damaged(f.name, err)
	}
	p.frames = [][]uint8{shrink(decoded, p.Width, p.Height)}
	return turn.apply(p), nil
}

func damaged(format string, err error) error {
	return fmt.Errorf("it is a damaged or unsupported %s (%w); export it again", format, err)
}

// allocate returns an empty picture of the size that will be kept, or refuses one that is too large to decode.
func allocate(header image.Config, frames, size int) (*Picture, error) {
	w, h := int64(header.Width), int64(header.Height)
	switch {
	case w < 1 || h < 1 || frames < 1:
		return nil, errors.New("the picture has no pixels")
	case frames > 1 && w*h > maxDots/int64(frames):
		const tooMany = "%d frames of %d×%d are over the limit of %d pixels in all; scale it down or shorten it"
		return nil, fmt.Errorf(tooMany, frames, w, h, maxDots)
	case w*h > maxDots:
		return nil, fmt.Errorf("%d×%d is over the limit of %d pixels; scale it down", w, h, maxDots)
	}
	longest := max(w, h)
	scaled := func(side, target int64) int64 { return max((side*target+longest/2)/longest, 1) }
	target := longest
	if size > 0 {
		target = min(target, int64(size))
	}
	for target > 1 && scaled(w, target)*scaled(h, target)*int64(frames) > keptDots {
		target /= 2
	}
	return &Picture{Width: int(scaled(w, target)), Height: int(scaled(h, target)), Decoded: int(w*h) * frames}, nil
}

// shrink returns the dots of src at a size no larger than its own. Each is the mean of those that it covers.
func shrink(src image.Image, width, height int) []uint8 {
	bounds := src.Bounds()
	dots := make([]uint8, 0, width*height*4)
	line := image.NewRGBA(image.Rect(0, 0, bounds.Dx(), 1))
	edge := func(i, parts, whole int) int { return int(int64(i) * int64(whole) / int64(parts)) }
	sums := make([][4]uint32, width)
	for y := range height {
		clear(sums)
		top, bottom := edge(y, height, bounds.Dy()), edge(y+1, height, bounds.Dy())
		for row := top; row < bottom; row++ {
			draw.Draw(line, line.Rect, src, bounds.Min.Add(image.Pt(0, row)), draw.Src)
			for x := range sums {
				for i, v := range line.Pix[edge(x, width, bounds.Dx())*4 : edge(x+1, width, bounds.Dx())*4] {
					sums[x][i&3] += uint32(v)
				}
			}
		}
		for x, sum := range sums {
			count := uint32((bottom - top) * (edge(x+1, width, bounds.Dx()) - edge(x, width, bounds.Dx())))
			for _, v := range sum {
				dots = append(dots, uint8((v+count/2)/count))
			}
		}
	}
	return dots
}
