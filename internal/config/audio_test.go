package config_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/files/wav"
)

func TestSoundIsOffUntilItHasASource(t *testing.T) {
	for _, text := range []string{"", "[audio]\nsource = 'off'\ndevice = 'plughw:1'"} {
		cfg, err := config.Parse("lumen.toml", text)
		if err != nil || cfg.Audio.Source != "" || cfg.Audio.Tuning != config.DefaultAudioTuning() {
			t.Errorf("%q gives %+v, %v", text, cfg, err)
		}
	}
}

func TestAPipeIsNoFileOfTheConfig(t *testing.T) {
	cfg, err := config.Parse("site/lumen.toml", "[audio]\nsource = 'pipe'\nfile = 'in'\nformat = 'f32le'\nrate = 44100")
	if err != nil {
		t.Fatal(err)
	}
	want := wav.Format{Rate: 44_100, Channels: 2, Bits: 32, Float: true}
	if a := cfg.Audio; a.Path != filepath.Join("site", "in") || a.Format != want || len(cfg.Files) > 0 {
		t.Errorf("got %+v, with the files %q", a, cfg.Files)
	}
}

func TestMistakesInAudio(t *testing.T) {
	for text, want := range map[string]string{
		"[audio]":                                      "source",
		"[audio]\nsource = 'pulsa'":                    `"pulse"`,
		"[audio]\nsource = 'file'":                     "music.wav",
		"[audio]\nsource = 'pulse'\nrate = 44100":      "lumen.toml:3",
		"[audio]\nsource = 'pulse'\nserver = 'desk'":   "tcp:HOST:PORT",
		"[audio]\nsource = 'alsa'\nsilence = 55":       "-90",
		"[[test]]\naudio = ''":                         "WAV file",
		"[[test]]\naudio = 'a.wav'\nreplay = 'a.jour'": "takes no audio",
	} {
		if _, err := config.Parse("lumen.toml", text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", text, err, want)
		}
	}
}
