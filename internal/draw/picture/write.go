package picture

import (
	"context"
	"fmt"
	"image"
	"image/png"
	"io"
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/internal/base/progress"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/files/atomicfile"
	"github.com/lumen-lights/lumen/internal/install/offline"
)

const (
	timelineWidth = 1024
	snapshots     = 4
	gifWidth      = 560
	gifHeight     = 420
	// gifFPS is a rate that every viewer keeps. Browsers slow frames of under 20 ms down to 100 ms.
	gifFPS = 30
)

// A film gives each frame's light in turn, with its place in the job (from 0) and its number.
type film func(each func(place int, frame int64, light *colorspace.Light) error) error

// Write renders a job as a timeline (.png) or an animation (.gif). Long work is reported to status, unless that is nil.
func Write(ctx context.Context, cfg *config.Config, job offline.Job, path string, status io.Writer) error {
	if job.Frames < 1 {
		return fmt.Errorf("cannot write %s: a picture needs at least one frame", path)
	}
	meter := progress.Start(status, filepath.Base(path), job.Frames)
	defer meter.Stop()
	play := func(each func(int, int64, *colorspace.Light) error) error {
		place := -1
		return offline.Render(cfg, job, offline.Observer{Light: func(frame int64, light *colorspace.Light) error {
			if ctx.Err() != nil {
				return context.Cause(ctx)
			}
			place++
			meter.Step()
			return each(place, frame, light)
		}})
	}
	var write func(io.Writer, *config.Config, int, film) error
	switch strings.ToLower(filepath.Ext(path)) {
	case ".png":
		write = writeTimeline
	case ".gif":
		write = writeAnimation
	default:
		return fmt.Errorf("cannot write %s: a picture's name ends in .png or .gif", path)
	}
	return atomicfile.Write(path, func(w io.Writer) error { return write(w, cfg, job.Frames, play) })
}

// writeTimeline adds a row of snapshots where the layout is more than a line, since wire order hides its shapes.
func writeTimeline(w io.Writer, cfg *config.Config, frames int, play film) error {
	const slot = (timelineWidth + gutter) / snapshots
	line := newTimeline(cfg.Layout.Len(), frames, timelineWidth)
	var stage *Stage
	if cfg.Layout.Shape().Dimensions > 1 {
		stage = NewStage(cfg.Layout, slot-gutter, 320)
	}
	var first int64
	var shots []*image.RGBA
	shotAt := func(n int) int { return share(2*n+1, 2*min(snapshots, frames), frames) }
	err := play(func(place int, frame int64, light *colorspace.Light) error {
		first = frame - int64(place)
		line.add(place, light)
		if stage != nil && place == shotAt(len(shots)) {
			shots = append(shots, stage.Draw(light))
		}
		return nil
	})
	if err != nil {
		return err
	}
	seconds := func(place int) string {
		return strconv.FormatFloat(math.Round(float64(first+int64(place))/float64(cfg.FPS)*100)/100, 'f', -1, 64) + "s"
	}
	top := gutter
	if stage != nil {
		top = lineHeight + stage.view.height + gutter
	}
	page := newCanvas(timeAxisSize+line.width+gutter, top+line.height+lineHeight)
	for n, shot := range shots {
		page.text(seconds(shotAt(n)), timeAxisSize+n*slot, 0)
		page.paste(shot, timeAxisSize+n*slot, lineHeight)
	}
	page.paste(line.image(), timeAxisSize, top)
	line.labelPixels(page, timeAxisSize, top)
	line.labelTime(page, top, seconds)
	return png.Encode(w, page.RGBA)
}

// writeAnimation plays in real time, leaving out frames above gifFPS. A solid layout sways once, to show its depth.
func writeAnimation(w io.Writer, cfg *config.Config, frames int, play film) error {
	const swayPerSecond = 0.06
	sway := min(swayPerSecond*float64(frames)/float64(cfg.FPS), widestSway)
	stage := newStage(newView(cfg.Layout, gifWidth, gifHeight, restingYaw-sway, restingYaw, restingYaw+sway))
	step := (cfg.FPS + gifFPS - 1) / gifFPS
	hundredths := func(place int) int64 { return (int64(place)*100 + int64(cfg.FPS)/2) / int64(cfg.FPS) }
	out := &animation{w: w}
	err := play(func(place int, _ int64, light *colorspace.Light) error {
		if place%step != 0 {
			return nil
		}
		stage.yaw = restingYaw + sway*math.Sin(2*math.Pi*float64(place)/float64(frames))
		return out.add(stage.Draw(light), int(max(hundredths(min(place+step, frames))-hundredths(place), 2)))
	})
	if err != nil {
		return err
	}
	return out.finish()
}
