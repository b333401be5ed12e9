package doctor

import (
	"context"
	"fmt"
	"math"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/hardware/device"
	"github.com/lumen-lights/lumen/internal/live/capture"
)

// examineSound listens for half a second, but not to a pipe, whose samples a running lumen would miss.
// The lights work without sound, so a finding is a warning.
func (d *doctor) examineSound(ctx context.Context, audio config.Audio) {
	if audio.Source == "" {
		return
	}
	fmt.Fprintf(d, "\nsound: %s\n", audio)
	if audio.Source == config.AudioPipe {
		d.examinePipe(audio.Path)
		return
	}
	const louder = "play something, raise the input's volume, or lower silence in [audio]"
	switch level, err := capture.Probe(ctx, audio); {
	case err != nil:
		d.add(device.Warning, "source", "", "%v", err)
	case math.IsInf(level, -1):
		d.add(device.Warning, "level", "play something, or unmute the input", "samples come, and are all the same")
	case level <= audio.Tuning.Silence:
		d.add(device.Warning, "level", louder,
			"%.0f dBFS counts as silence, which ends at %v", level, audio.Tuning.Silence)
	default:
		d.ok("level", "%.0f dBFS, and silence ends at %v", level, audio.Tuning.Silence)
	}
}

func (d *doctor) examinePipe(path string) {
	if path == config.StandardInput {
		d.ok("source", "it is the standard input of `lumen run`")
	} else if err := capture.CheckPipe(path); err != nil {
		d.add(device.Warning, "source", "", "%v", err)
	} else {
		d.ok("source", "%s is a pipe", path)
	}
}
