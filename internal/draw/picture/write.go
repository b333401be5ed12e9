package picture

import (
	"context"
	"fmt"
	"image"
	"image/png"
	"io"
	"math"
	"path/filepath"
	"strings"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/base/progress"
	"github.com/lumen-lights/lumen/internal/files/atomicfile"
)

const (
	timelineWidth = 1024
	snapshots     = 4
	gifWidth      = 560
	gifHeight     = 420
	// gifFPS is a rate that every viewer keeps. Browsers slow frames of under 20 ms down to 100 ms.
	gifFPS = 30
)

// A Film is frames of light on a layout.
type Film struct {
	Layout *layout.Layout
	FPS    int
	Frames int
	Hold   int // the frame times for which an animation shows each frame; 1 if 0
	// Play gives each frame's number and light in turn to a function, which does not keep the light.
	Play func(each func(frame int64, light *colorspace.Light) error) error
}

// A playback is a film's Play that also gives each frame's place in the film, from 0.
type playback func(each func(place int, frame int64, light *colorspace.Light) error) error

// Write draws a film as a timeline (.png), an animation (.gif) or a movie (.mp4, which needs ffmpeg).
// Long work is reported to status, unless that is nil.
func Write(ctx context.Context, film Film, path string, status io.Writer) error {
	if film.Frames < 1 {
		return fmt.Errorf("cannot write %s: a picture needs at least one frame", path)
	}
	meter := progress.Start(status, filepath.Base(path), film.Frames)
	defer meter.Stop()
	play := func(each func(int, int64, *colorspace.Light) error) error {
		place := -1
		return film.Play(func(frame int64, light *colorspace.Light) error {
			if ctx.Err() != nil {
				return context.Cause(ctx)
			}
			place++
			meter.Step()
			return each(place, frame, light)
		})
	}
	var write func(io.Writer, Film, playback) error
	switch strings.ToLower(filepath.Ext(path)) {
	case ".png":
		write = writeTimeline
	case ".gif":
		write = writeAnimation
	case ".mp4":
		write = func(w io.Writer, film Film, play playback) error { return writeMovie(ctx, w, film, play) }
	default:
		return fmt.Errorf("cannot write %s: a picture's name ends in .png, .gif or .mp4", path)
	}
	return atomicfile.Write(path, func(w io.Writer) error { return write(w, film, play) })
}

// writeTimeline adds a row of snapshots where the layout is more than a line, since wire order hides its shapes.
func writeTimeline(w io.Writer, film Film, play playback) error {
	frames := film.Frames
	const slot = (timelineWidth + gutter) / snapshots
	line := newTimeline(film.Layout.Len(), frames, timelineWidth)
	var stage *Stage
	if film.Layout.Shape().Dimensions > 1 {
		stage = NewStage(film.Layout, slot-gutter, 320)
	}
	var shots []*image.RGBA
	var shotFrames []int64
	shotAt := func(n int) int { return share(2*n+1, 2*min(snapshots, frames), frames) }
	err := play(func(place int, frame int64, light *colorspace.Light) error {
		line.add(place, frame, light)
		if stage != nil && place == shotAt(len(shots)) {
			shots, shotFrames = append(shots, stage.Draw(light)), append(shotFrames, frame)
		}
		return nil
	})
	if err != nil {
		return err
	}
	seconds := func(frame int64) string { return Time(frame, film.FPS) }
	top := gutter
	if stage != nil {
		top = lineHeight + stage.view.height + gutter
	}
	page := newCanvas(timeAxisSize+line.width+gutter, top+line.height+lineHeight)
	for n, shot := range shots {
		page.text(seconds(shotFrames[n]), timeAxisSize+n*slot, 0)
		page.paste(shot, timeAxisSize+n*slot, lineHeight)
	}
	page.paste(line.image(), timeAxisSize, top)
	line.labelPixels(page, timeAxisSize, top)
	line.labelTime(page, top, seconds)
	return png.Encode(w, page.RGBA)
}

// swayingStage returns a stage, and its yaw at each place in a film. A solid layout sways once, to show its depth.
func swayingStage(film Film, width, height int) (stage *Stage, yawAt func(place int) float64) {
	const swayPerSecond = 0.06
	sway := min(swayPerSecond*float64(film.Frames*max(film.Hold, 1))/float64(film.FPS), widestSway)
	stage = newStage(newView(film.Layout, width, height, restingYaw-sway, restingYaw, restingYaw+sway))
	return stage, func(place int) float64 {
		return restingYaw + sway*math.Sin(2*math.Pi*float64(place)/float64(film.Frames))
	}
}

// writeAnimation plays in real time, leaving out frames above gifFPS.
func writeAnimation(w io.Writer, film Film, play playback) error {
	frames, hold := film.Frames, max(film.Hold, 1)
	stage, yawAt := swayingStage(film, gifWidth, gifHeight)
	step := (film.FPS + gifFPS*hold - 1) / (gifFPS * hold)
	hundredths := func(place int) int64 { return (int64(place*hold)*100 + int64(film.FPS)/2) / int64(film.FPS) }
	out := &animation{w: w}
	err := play(func(place int, _ int64, light *colorspace.Light) error {
		if place%step != 0 {
			return nil
		}
		stage.yaw = yawAt(place)
		return out.add(stage.Draw(light), int(max(hundredths(min(place+step, frames))-hundredths(place), 2)))
	})
	if err != nil {
		return err
	}
	return out.finish()
}
