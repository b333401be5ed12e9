package bitmap

import (
	"bytes"
	"compress/lzw"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"io"
	"time"
)

// A gifReader reads a GIF as web browsers do, where image/gif would refuse it: a frame is clipped to the canvas, and
// the frames before a missing end, or before bytes that make no sense, are kept.
type gifReader struct {
	rest      []byte
	cutShort  bool
	canvas    image.Rectangle
	colors    []byte // the global table
	control   [4]byte
	patches   []patch
	totalDots int64
}

func decodeGIF(data []byte, size int) (*Picture, error) {
	const signature, extension, descriptor, padding = 6, 0x21, 0x2c, 0
	r := &gifReader{rest: data}
	r.take(signature)
	r.canvas = image.Rect(0, 0, r.number(), r.number())
	r.colors = r.colorTable(r.take(3)[0])
	for !r.cutShort && r.totalDots <= maxDots && len(r.patches) <= 2*maxFrames {
		block := r.take(1)[0]
		if block == extension {
			r.readExtension()
		} else if block == descriptor {
			r.readFrame()
		} else if block != padding {
			break
		}
	}
	if len(r.patches) == 0 {
		return nil, damaged("GIF", errors.New("it has no complete frame"))
	}
	if r.totalDots > maxDots {
		return nil,
			fmt.Errorf("its frames are over the limit of %d pixels in all; scale it down or shorten it", maxDots)
	}
	return animate("GIF", image.Config{Width: r.canvas.Dx(), Height: r.canvas.Dy()}, r.patches, size)
}

// take returns zeros past the end.
func (r *gifReader) take(n int) []byte {
	if n > len(r.rest) {
		r.rest, r.cutShort = nil, true
		return make([]byte, n)
	}
	taken := r.rest[:n]
	r.rest = r.rest[n:]
	return taken
}

func (r *gifReader) number() int {
	b := r.take(2)
	return int(b[0]) | int(b[1])<<8
}

func (r *gifReader) colorTable(flags byte) []byte {
	return r.take(int(flags>>7) * (3 << (flags&7 + 1)))
}

// subBlocks joins the pieces in which a GIF keeps all data.
func (r *gifReader) subBlocks() (data []byte) {
	for length := r.take(1)[0]; length > 0; length = r.take(1)[0] {
		data = append(data, r.take(int(length))...)
	}
	return data
}

func (r *gifReader) readExtension() {
	const graphicControl = 0xf9
	label := r.take(1)[0]
	if data := r.subBlocks(); label == graphicControl {
		copy(r.control[:], data)
	}
}

func (r *gifReader) readFrame() {
	const interlaced, hasTransparent = 0x40, 1
	corner := image.Pt(r.number(), r.number())
	area := image.Rect(0, 0, r.number(), r.number()).Add(corner)
	flags, control := r.take(1)[0], r.control
	r.control = [4]byte{}
	frame := gifFrame{area: area, colors: r.colorTable(flags), transparent: -1, interlaced: flags&interlaced != 0}
	frame.codeWidth, frame.data = int(r.take(1)[0]), r.subBlocks()
	if r.cutShort {
		return
	}
	if len(frame.colors) == 0 {
		frame.colors = r.colors
	}
	if control[0]&hasTransparent != 0 {
		frame.transparent = int(control[3])
	}
	if r.canvas.Empty() {
		r.canvas = image.Rectangle{Max: area.Max}
	}
	r.totalDots += int64(area.Dx()) * int64(area.Dy())
	r.patches = append(r.patches, patch{
		area: area, blend: draw.Over, decode: frame.decode,
		delay:   time.Duration(int(control[1])|int(control[2])<<8) * 10 * time.Millisecond,
		dispose: [8]disposal{2: clearArea, 3: restoreArea}[control[0]>>2&7],
	})
}

type gifFrame struct {
	area        image.Rectangle
	colors      []byte
	transparent int // the index, or -1
	interlaced  bool
	codeWidth   int
	data        []byte
}

// decode leaves transparent the dots for which there is no data, or no colour.
func (f gifFrame) decode() (image.Image, error) {
	var palette [256]color.RGBA
	for i := range len(f.colors) / 3 {
		if i != f.transparent {
			palette[i] = color.RGBA{f.colors[3*i], f.colors[3*i+1], f.colors[3*i+2], 255}
		}
	}
	decoded, line := image.NewRGBA(f.area), make([]byte, f.area.Dx())
	indexes := lzw.NewReader(bytes.NewReader(f.data), lzw.LSB, f.codeWidth)
	defer indexes.Close()
	passes := [][2]int{{0, 1}} // the first row, and the step
	if f.interlaced {
		passes = [][2]int{{0, 8}, {4, 8}, {2, 4}, {1, 2}}
	}
	for _, pass := range passes {
		for y := pass[0]; y < f.area.Dy() && len(line) > 0; y += pass[1] {
			n, err := io.ReadFull(indexes, line)
			for x, index := range line[:n] {
				decoded.SetRGBA(f.area.Min.X+x, f.area.Min.Y+y, palette[index])
			}
			if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
				return decoded, nil
			} else if err != nil {
				return nil, err
			}
		}
	}
	return decoded, nil
}
