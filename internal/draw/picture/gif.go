package picture

import (
	"bytes"
	"image"
	"image/gif"
	"io"
)

// An animation writes a looping GIF a frame at a time, which image/gif cannot: it has that package encode each frame
// as a file of its own, and keeps the middle.
type animation struct {
	w         io.Writer
	quantizer quantizer
	file      bytes.Buffer
	started   bool
}

// The parts of a GIF89a file without a global colour table.
const (
	gifHeaderSize = 13
	gifLoop       = "\x21\xff\x0bNETSCAPE2.0\x03\x01\x00\x00\x00"
	gifTrailer    = "\x3b"
)

// add appends a frame that lasts for hundredths of a second.
func (a *animation) add(img *image.RGBA, hundredths int) error {
	a.file.Reset()
	single := gif.GIF{
		Image: []*image.Paletted{a.quantizer.reduce(img)}, Delay: []int{hundredths}, Disposal: []byte{gif.DisposalNone},
	}
	if err := gif.EncodeAll(&a.file, &single); err != nil {
		return err
	}
	file := a.file.Bytes()
	if !a.started {
		a.started = true
		if _, err := io.WriteString(a.w, string(file[:gifHeaderSize])+gifLoop); err != nil {
			return err
		}
	}
	_, err := a.w.Write(file[gifHeaderSize : len(file)-len(gifTrailer)])
	return err
}

func (a *animation) finish() error {
	_, err := io.WriteString(a.w, gifTrailer)
	return err
}
