// Package convert is `lumen import`: it has ffmpeg turn a video into a clip that suits an install.
package convert

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strconv"
	"time"

	"github.com/lumen-lights/lumen/internal/base/progress"
	"github.com/lumen-lights/lumen/internal/files/atomicfile"
	"github.com/lumen-lights/lumen/internal/files/clip"
	"github.com/lumen-lights/lumen/internal/files/ffmpeg"
)

// The ways to fit a video to a picture of another shape.
const (
	Cover   = "cover"   // cut off what sticks out
	Contain = "contain" // add black
	Stretch = "stretch"
)

// A Job is one conversion.
type Job struct {
	From, To string
	Picture
	FPS           float64 // 0 for the video's own, up to MaxFPS
	MaxFPS        int
	Start, Length time.Duration // a Length of 0 is all the rest
}

// A Result describes the clip.
type Result struct {
	clip.Format
	Frames int
	// Complaint is the last thing that ffmpeg found wrong with a video that it could read all the same.
	Complaint string
}

// Run writes the clip whole or not at all. Progress is reported to status.
func Run(ctx context.Context, job Job, status io.Writer) (result Result, err error) {
	source, err := probe(ctx, job.From)
	if err != nil {
		return result, err
	}
	result.Format = job.format(source)
	if err := result.Check(); err != nil {
		return result, err
	}
	seconds := max(source.seconds-job.Start.Seconds(), 0)
	if job.Length > 0 && (source.seconds == 0 || job.Length.Seconds() < seconds) {
		seconds = job.Length.Seconds()
	}
	expected := math.Ceil(seconds * result.FPS())
	if expected > clip.MaxFrames {
		const tooLong = "%s would make %.0f frames, and the limit is %d; take a part with --start and --length"
		return result, fmt.Errorf(tooLong, job.From, expected, clip.MaxFrames)
	}
	meter := progress.Start(status, filepath.Base(job.To), max(int(expected), 1))
	defer meter.Stop()
	err = atomicfile.Write(job.To, func(w io.Writer) error { return job.convert(ctx, w, &result, meter) })
	return result, err
}

func (job Job) format(source video) clip.Format {
	format := clip.Format{Width: job.Width, Height: job.Height, Rate: source.rate}
	switch {
	case job.FPS != 0:
		format.Rate = clip.Rate{Frames: uint32(math.Round(job.FPS * 1000)), Seconds: 1000}
	case !(format.FPS() > 0 && format.FPS() <= float64(job.MaxFPS)):
		format.Rate = clip.Rate{Frames: uint32(job.MaxFPS), Seconds: 1}
	}
	return format
}

func (job Job) convert(ctx context.Context, w io.Writer, result *Result, meter *progress.Meter) error {
	out, err := clip.NewWriter(w, result.Format)
	if err != nil {
		return err
	}
	command, err := ffmpeg.New(ctx, "ffmpeg", job.arguments(result.Rate)...)
	if err != nil {
		return err
	}
	frames, err := command.StdoutPipe()
	if err != nil {
		return err
	}
	if err := command.Start(); err != nil {
		return command.Explain(err)
	}
	writeErr := copyFrames(out, frames, make([]byte, result.FrameSize()), meter)
	frames.Close() // which ends ffmpeg, if the disk is full
	err = command.Explain(command.Wait())
	switch {
	case ctx.Err() != nil:
		return context.Cause(ctx)
	case writeErr != nil:
		return writeErr
	case err != nil:
		return fmt.Errorf("cannot convert %s: %w", job.From, err)
	case out.Frames() == 0:
		return fmt.Errorf("%s has no frames from %v on", job.From, job.Start)
	}
	result.Frames, result.Complaint = out.Frames(), command.Complaint()
	return out.Finish()
}

func copyFrames(out *clip.Writer, in io.Reader, frame []byte, meter *progress.Meter) error {
	for {
		_, err := io.ReadFull(in, frame)
		if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) { // then ffmpeg's exit code tells
			return nil
		}
		if err == nil {
			err = out.Write(frame)
		}
		if err != nil {
			return err
		}
		meter.Step()
	}
}

func (job Job) arguments(rate clip.Rate) []string {
	seconds := func(d time.Duration) string { return strconv.FormatFloat(d.Seconds(), 'f', -1, 64) }
	// A playlist file could otherwise send ffmpeg to the network.
	args := []string{"-nostdin", "-protocol_whitelist", "file"}
	if job.Start > 0 {
		args = append(args, "-ss", seconds(job.Start))
	}
	args = append(args, "-i", ffmpeg.File(job.From), "-map", "0:V:0")
	if job.Length > 0 {
		args = append(args, "-t", seconds(job.Length))
	}
	filters := fmt.Sprintf("fps=%d/%d:eof_action=pass,%s", rate.Frames, rate.Seconds, job.filters())
	return append(args, "-vf", filters, "-f", "rawvideo", "-pix_fmt", "rgb24", "pipe:1")
}

// filters fit the video to the picture. Each pixel is the mean of the area that it covers, so that detail does not
// shimmer, and what is transparent is black.
func (p Picture) filters() string {
	crop, width, height := "", strconv.Itoa(p.Width), strconv.Itoa(p.Height)
	switch p.Fit {
	case Cover:
		crop = fmt.Sprintf("crop='max(2,min(iw,ih*%[1]f/sar))':'max(2,min(ih,iw*sar/%[1]f))',", p.Aspect)
	case Contain:
		width = fmt.Sprintf("'max(1,round(%d*min(1,dar/%f)))'", p.Width, p.Aspect)
		height = fmt.Sprintf("'max(1,round(%d*min(1,%f/dar)))'", p.Height, p.Aspect)
	}
	return fmt.Sprintf("%sscale=%s:%s:flags=area+accurate_rnd+full_chroma_int+full_chroma_inp,", crop, width, height) +
		fmt.Sprintf("format=gbrap,premultiply=inplace=1,format=rgb24,pad=%d:%d:-1:-1", p.Width, p.Height)
}
