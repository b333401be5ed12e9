package review

import (
	"context"
	"io"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/draw/picture"
	"github.com/lumen-lights/lumen/internal/draw/report"
	"github.com/lumen-lights/lumen/internal/goldens/recording"
)

// fitting returns the layout if a golden can have been recorded on it, and else a strip.
func fitting(l *layout.Layout, h *recording.Header) *layout.Layout {
	if l == nil || l.Len() != h.Pixels || h.Strip > 0 {
		l, _ = layout.Strip(h.Pixels) // a header's number of pixels has been checked
	}
	return l
}

// newClip returns a clip and a light for each of its panels, or nil if none is wanted or the layout is too large.
func newClip(h *recording.Header, frames int, opts Opts, titles ...string) (*report.Clip, []*colorspace.Light) {
	if !opts.Clips || h.Pixels > report.MaxPixels {
		return nil, nil
	}
	var lights []*colorspace.Light
	for range titles {
		lights = append(lights, colorspace.NewLight(h.Pixels))
	}
	return report.NewClip(fitting(opts.Layout, h), frames, float64(h.Hold())/float64(h.FPS), titles...), lights
}

// clipOf returns a clip of one panel, or none.
func clipOf(frames Frames, title string, opts Opts) ([]*report.Clip, error) {
	h := frames.Header
	clip, lights := newClip(h, h.Frames, opts, title)
	if clip == nil {
		return nil, nil
	}
	return []*report.Clip{clip}, frames.Play(func(frame *recording.Frame) error {
		clip.Add(momentOf(h, frame, nil), func() []*colorspace.Light {
			h.Light(frame, lights[0])
			return lights
		})
		return nil
	})
}

// Draw writes a golden as a .png timeline or a .gif animation, on the layout if that fits.
func Draw(ctx context.Context, golden string, l *layout.Layout, path string, status io.Writer) error {
	reader, err := recording.Open(golden)
	if err != nil {
		return err
	}
	defer reader.Close()
	h := reader.Header
	light := colorspace.NewLight(h.Pixels)
	film := picture.Film{Layout: fitting(l, h), FPS: h.FPS, Frames: h.Frames, Hold: h.Hold()}
	film.Play = func(each func(int64, *colorspace.Light) error) error {
		return FramesOf(reader).Play(func(frame *recording.Frame) error {
			h.Light(frame, light)
			return each(frame.Number, light)
		})
	}
	return picture.Write(ctx, film, path, status)
}
