package inputs

import (
	"math"
	"strings"
	"time"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/config"
)

const (
	audioPrefix = "audio."
	fakedName   = "audio.faked"
	// fakeFor is how long a faked sound lasts after its last change, in case nobody ends it.
	fakeFor    = 10 * time.Minute
	maxFakeBPM = 300
)

// A fakeSound has measures that were set by hand. While it is on, shows get them in place of the real ones.
type fakeSound struct {
	on    bool
	until time.Duration
	audio engine.Audio
}

func (f *fakeSound) set(name string, value float64, now time.Duration) error {
	level := min(max(value, 0), 1)
	switch name {
	case "audio.level":
		f.audio.Level = level
	case "audio.bass":
		f.audio.Bass = level
	case "audio.middle":
		f.audio.Middle = level
	case "audio.treble":
		f.audio.Treble = level
	case "audio.onset":
		f.audio.Onset = f.audio.Onset || level > 0
	case "audio.bpm":
		f.audio.BPM = min(max(value, 0), maxFakeBPM)
	case fakedName:
		if level == 0 {
			*f = fakeSound{}
			return nil
		}
	default:
		return config.UnknownInput(name, append(config.AudioMeasures(), fakedName))
	}
	f.on, f.until = true, now+fakeFor
	return nil
}

// replace changes dst if the fake is on. With a tempo, each beat is an onset.
func (f *fakeSound) replace(dst *engine.Audio, now, passed time.Duration) {
	if now >= f.until {
		*f = fakeSound{}
	}
	if !f.on {
		return
	}
	beats, beat := math.Modf(f.audio.Beat + float64(passed.Minutes()*f.audio.BPM))
	f.audio.Beat, f.audio.Onset = beat, f.audio.Onset || beats > 0
	SpreadBands(&f.audio)
	*dst = Unpack(Pack(&f.audio))
	f.audio.Onset = false
}

// SpreadBands makes up the bands from bass, middle and treble.
func SpreadBands(audio *engine.Audio) {
	for i := range audio.Bands {
		place := 2 * float64(i) / float64(len(audio.Bands)-1) // 0 at the bass, 2 at the treble
		low, high := float64(audio.Bass*max(1-place, 0)), float64(audio.Treble*max(place-1, 0))
		audio.Bands[i] = low + float64(audio.Middle*(1-math.Abs(place-1))) + high
	}
}

func isAudio(name string) bool { return strings.HasPrefix(name, audioPrefix) }

func (s *Sampler) fakeSound(name string, value float64) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.fake.set(name, value, s.now)
}

// SoundIsFaked tells whether shows get measures that were set by hand.
func (s *Sampler) SoundIsFaked() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.fake.on
}
