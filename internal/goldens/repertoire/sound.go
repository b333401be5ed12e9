package repertoire

import (
	"fmt"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/goldens/timetable"
)

// writeSound notes what the install listens to, and how, which no render can show.
func writeSound(t *timetable.Timetable, audio config.Audio) {
	if audio.Source == "" {
		return
	}
	source := audio.Source
	for _, name := range []string{audio.Device, audio.Server, audio.File} {
		if name != "" {
			source += " " + timetable.Literal(name)
		}
	}
	if f := audio.Format; audio.Source == config.AudioALSA || audio.Source == config.AudioPipe {
		kind := "integers"
		if f.Float {
			kind = "floats"
		}
		source += fmt.Sprintf(", %d Hz, %d channels of %d-bit %s", f.Rate, f.Channels, f.Bits, kind)
	}
	t.Add("install", "sound comes from", source, "")
	t.Add("install", "silence ends at", fmt.Sprint(audio.Tuning.Silence, " dBFS"), "")
	t.Add("install", "sensitivity to onsets", fmt.Sprint(audio.Tuning.Sensitivity), "")
}
