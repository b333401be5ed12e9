package review

import (
	"bufio"
	"fmt"
	"io"
	"time"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/internal/base/logging"
	"github.com/lumen-lights/lumen/internal/base/srgb"
	"github.com/lumen-lights/lumen/internal/draw/picture"
	"github.com/lumen-lights/lumen/internal/goldens/recording"
)

// swatches is the number of colours in a frame's line.
const swatches = 6

// WriteText describes a golden in lines that suit `git diff`: what was recorded, and then each frame's colours and
// checksum. A file that cannot be read gets a line that says why, since git gives up its whole diff after a failure.
func WriteText(w io.Writer, file File) error {
	out := bufio.NewWriter(w)
	say := func(format string, args ...any) {
		fmt.Fprintln(out, logging.Printable(fmt.Sprintf(format, args...)))
	}
	reader, err := recording.OpenAs(file.Path, "unreadable")
	if err == nil {
		defer reader.Close()
		describeHeader(reader.Header, say)
		err = describeFrames(reader, say)
	}
	if err != nil {
		say("%v", err)
	}
	return out.Flush()
}

func describeHeader(h *recording.Header, say func(string, ...any)) {
	say("show: %s", h.Show)
	say("%d frames of %d pixels at %d fps", h.Frames, h.Pixels, h.FPS)
	say("date: %s", h.Date.Format(time.RFC3339))
	say("seed: %d", h.Seed)
	for _, event := range h.Events {
		say("before frame %d: %s %s", event.Frame, event.Name, event.Value)
	}
	for _, out := range h.Outputs {
		say("output %s: %s, %d pixels, order %s", out.Name, out.Type, len(out.Indexes), out.Order)
		if out.Route != "" {
			say("output %s goes to %s", out.Name, out.Route)
		}
	}
	say("frames: the mean colour of each stretch of pixels, and a checksum of all codes and bytes")
}

func describeFrames(reader *recording.Reader, say func(string, ...any)) error {
	h := reader.Header
	light := colorspace.NewLight(h.Pixels)
	return FramesOf(reader).Play(func(frame *recording.Frame) error {
		if samples := frame.Checksums; len(samples) > 0 {
			var sum uint32
			for _, checksum := range samples {
				sum = 31*sum + checksum.Sum
			}
			say("  %d samples from %s: %08x", len(samples), picture.Time(samples[0].Number, h.FPS), sum)
		}
		h.Light(frame, light)
		say("frame %d at %s: %s %08x", frame.Number, picture.Time(frame.Number, h.FPS), meanColors(light),
			frame.Checksum().Sum)
		return nil
	})
}

func meanColors(light *colorspace.Light) string {
	text, stretches := "", min(swatches, light.Len())
	for n := range stretches {
		first, end := n*light.Len()/stretches, (n+1)*light.Len()/stretches
		text += "#"
		for _, channel := range [][]float32{light.R, light.G, light.B} {
			sum := 0.0
			for _, value := range channel[first:end] {
				sum += float64(value)
			}
			text += fmt.Sprintf("%02x", srgb.Byte(float32(sum/float64(end-first))))
		}
		text += " "
	}
	return text
}
