package studio

import (
	"bytes"
	"context"
	"image"
	"image/color"
	"image/png"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/base/srgb"
	"github.com/lumen-lights/lumen/internal/control"
)

// A thumbnail is a film strip: its pictures lie one above the other. panels.css knows these sizes.
const (
	thumbnailColumns  = 32
	thumbnailRows     = 18
	thumbnailPictures = 24
	thumbnailStride   = 4 // frames from one picture to the next
	maxThumbnails     = 512
)

// thumbnails renders on demand and one at a time, so that it never takes more than a core from the lights.
type thumbnails struct {
	backend Backend
	lock    chan struct{} // a lock on made, which a client that leaves can stop waiting for
	made    map[string]thumbnail
}

type thumbnail struct {
	revision string
	png      []byte
}

func newThumbnails(backend Backend) *thumbnails {
	return &thumbnails{backend: backend, lock: make(chan struct{}, 1), made: map[string]thumbnail{}}
}

func (t *thumbnails) get(ctx context.Context, playable control.Playable) ([]byte, error) {
	select {
	case t.lock <- struct{}{}:
		defer func() { <-t.lock }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	if made, ok := t.made[playable.Name]; ok && made.revision == playable.Revision {
		return made.png, nil
	}
	file, err := t.render(playable.Name)
	if err != nil {
		return nil, err // not kept: the cause may lie outside the show's own file
	}
	if len(t.made) == maxThumbnails {
		clear(t.made)
	}
	t.made[playable.Name] = thumbnail{playable.Revision, file}
	return file, nil
}

func (t *thumbnails) render(name string) ([]byte, error) {
	grid, err := layout.Grid(thumbnailColumns, thumbnailRows, layout.Wiring{})
	if err != nil {
		return nil, err
	}
	film := image.NewRGBA(image.Rect(0, 0, thumbnailColumns, thumbnailRows*thumbnailPictures))
	frame := 0
	err = t.backend.Preview(name, grid, thumbnailPictures*thumbnailStride, func(light *colorspace.Light) {
		if frame%thumbnailStride == 0 {
			drawPicture(film, frame/thumbnailStride*thumbnailRows, light)
		}
		frame++
	})
	if err != nil {
		return nil, err
	}
	var file bytes.Buffer
	err = png.Encode(&file, film)
	return file.Bytes(), err
}

func drawPicture(film *image.RGBA, top int, light *colorspace.Light) {
	for i := range light.Len() {
		r, g, b := srgb.Byte(light.R[i]), srgb.Byte(light.G[i]), srgb.Byte(light.B[i])
		film.SetRGBA(i%thumbnailColumns, top+i/thumbnailColumns, color.RGBA{R: r, G: g, B: b, A: 255})
	}
}
