package picture

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/internal/files/ffmpeg"
)

const (
	movieWidth  = 960
	movieHeight = 720
	movieFPS    = 60 // the most that phones play
)

// writeMovie has ffmpeg make an MP4 that plays in real time. That goes to a file of its own first, since ffmpeg moves
// the index to the front, for players that stream it.
func writeMovie(ctx context.Context, w io.Writer, film Film, play playback) error {
	folder, err := os.MkdirTemp("", "lumen-movie-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	path := filepath.Join(folder, "movie.mp4")
	if err := encodeMovie(ctx, path, film, play); err != nil {
		return err
	}
	movie, err := os.Open(path)
	if err != nil {
		return err
	}
	defer movie.Close()
	_, err = io.Copy(w, movie)
	return err
}

func encodeMovie(ctx context.Context, path string, film Film, play playback) error {
	stage, yawAt := swayingStage(film, movieWidth, movieHeight)
	hold := max(film.Hold, 1)
	step := (film.FPS + movieFPS*hold - 1) / (movieFPS * hold)
	// Players want even sides and 4:2:0, and guess at the colours unless they are told.
	const filters = "pad=ceil(iw/2)*2:ceil(ih/2)*2,scale=out_color_matrix=bt709:out_range=tv,format=yuv420p"
	command, err := ffmpeg.New(ctx, "ffmpeg",
		"-f", "rawvideo", "-pixel_format", "rgba", "-framerate", fmt.Sprintf("%d/%d", film.FPS, step*hold),
		"-video_size", fmt.Sprintf("%dx%d", stage.view.width, stage.view.height), "-i", "pipe:0",
		"-vf", filters, "-colorspace", "bt709", "-color_primaries", "bt709", "-color_trc", "iec61966-2-1",
		"-q:v", "3", // for an ffmpeg without H.264, whose other encoder is coarse by default
		"-movflags", "+faststart", ffmpeg.File(path))
	if err != nil {
		return err
	}
	frames, err := command.StdinPipe()
	if err != nil {
		return err
	}
	if err := command.Start(); err != nil {
		return command.Explain(err)
	}
	var pipeErr error
	err = play(func(place int, _ int64, light *colorspace.Light) error {
		if place%step == 0 {
			stage.yaw = yawAt(place)
			_, pipeErr = frames.Write(stage.Draw(light).Pix)
		}
		return pipeErr
	})
	frames.Close()
	exitErr := command.Explain(command.Wait())
	switch {
	case ctx.Err() != nil:
		return context.Cause(ctx)
	case exitErr != nil && (err == nil || pipeErr != nil):
		return exitErr
	}
	return err
}
