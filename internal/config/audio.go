package config

import (
	"cmp"
	"strings"

	"github.com/lumen-lights/lumen/internal/files/tomlfile"
	"github.com/lumen-lights/lumen/internal/files/wav"
)

// The sources of sound.
const (
	AudioPulse = "pulse"
	AudioALSA  = "alsa"
	AudioPipe  = "pipe"
	AudioFile  = "file"
)

// StandardInput is the file of a pipe that is lumen's own input.
const StandardInput = "-"

// Audio holds [audio].
type Audio struct {
	Source string     // empty if sound is off
	Device string     // of pulse or alsa; empty for the default
	Server string     // of pulse; empty for the default
	Path   string     // of a pipe or a file
	File   string     `same:"-"` // Path as it is written
	Format wav.Format // of a live source, unless it begins with a WAV header
	Tuning AudioTuning
	Where  string
}

// AudioTuning is what the analysis can be told. It also holds for a WAV file in a render or a test.
type AudioTuning struct {
	Silence     float64 // dBFS; anything quieter is dark
	Sensitivity float64 // to onsets
}

// DefaultAudioTuning returns the tuning of a config that gives none.
func DefaultAudioTuning() AudioTuning { return AudioTuning{Silence: -55, Sensitivity: 1} }

// String names the source for people.
func (a Audio) String() string { return strings.TrimSpace(a.Source + " " + cmp.Or(a.Device, a.File)) }

func (c *Config) readAudio(root *tomlfile.Table) {
	t, usual := root.Table("audio"), DefaultAudioTuning()
	a := Audio{Where: t.Where("source"), Tuning: AudioTuning{
		Silence:     t.Float("silence", usual.Silence, -90, -10),
		Sensitivity: t.Float("sensitivity", usual.Sensitivity, 0.1, 10),
	}}
	if root.Has("audio") && t.Require("source", `"pulse"`) {
		a.Source = t.Choice("source", Off, AudioPulse, AudioALSA, AudioPipe, AudioFile, Off)
	}
	switch a.Source {
	case AudioPulse:
		a.Device, a.Server = t.String("device", ""), readPulseServer(t)
		a.Format = wav.Format{Rate: 48_000, Channels: 1, Bits: 16}
	case AudioALSA:
		a.Device, a.Format = t.String("device", ""), readAudioFormat(t)
	case AudioPipe:
		a.Format = readAudioFormat(t)
		c.readAudioFile(t, &a, `"/run/lumen/sound"`)
	case AudioFile:
		c.readAudioFile(t, &a, `"music.wav"`)
	default:
		a.Source = ""
		t.Ignore() // so that one word turns the section off
	}
	c.Audio = a
}

// readAudioFile does not make the file one that the config was read from: a pipe changes all the time, and a WAV file
// is opened anew each time round.
func (c *Config) readAudioFile(t *tomlfile.Table, a *Audio, example string) {
	if !t.Require("file", example) {
		return
	}
	a.File = t.String("file", "")
	a.Path = c.resolve(a.File)
	switch {
	case a.File == "":
		t.Expected("file", "the name of a file")
	case a.File == StandardInput && a.Source == AudioPipe:
		a.Path = StandardInput
	}
}

func readPulseServer(t *tomlfile.Table) string {
	server := t.String("server", "")
	isSocket := strings.HasPrefix(strings.TrimPrefix(server, "unix:"), "/")
	if server != "" && !isSocket && !strings.HasPrefix(server, "tcp:") {
		t.Expected("server", `a socket such as "/run/pulse/native", or "tcp:HOST:PORT"`)
	}
	return server
}

func readAudioFormat(t *tomlfile.Table) wav.Format {
	name := t.Choice("format", "s16le", "u8", "s16le", "s24le", "s32le", "f32le")
	return wav.Format{
		Rate:     t.Int("rate", 48_000, wav.MinRate, wav.MaxRate),
		Channels: t.Int("channels", 2, 1, wav.MaxChannels),
		Bits:     map[string]int{"u8": 8, "s16le": 16, "s24le": 24, "s32le": 32, "f32le": 32}[name],
		Float:    name == "f32le",
	}
}
