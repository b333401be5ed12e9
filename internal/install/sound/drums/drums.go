// Package drums synthesises drum tracks whose onsets and tempo are known, for tests and the gallery.
// The samples are the same on every CPU.
package drums

import (
	"encoding/binary"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/lumen-lights/lumen/internal/base/portable"
)

// The notes of General MIDI that the patterns use.
const (
	Kick    = 36
	Snare   = 38
	HiHat   = 42
	OpenHat = 46
	Ride    = 51
)

// A Hit is a note of General MIDI's drum kit, at a time in seconds, with a velocity up to 127.
type Hit struct {
	Time           float64
	Note, Velocity int
}

// A Pattern gives a bar of each note in sixteenths: X is loud, x is soft, and anything else a rest.
type Pattern map[int]string

// Rock returns the plainest pattern.
func Rock() Pattern {
	return Pattern{Kick: "X.......X.......", Snare: "....X.......X...", HiHat: "X.x.X.x.X.x.X.x."}
}

// Start is the time of a pattern's first beat.
const Start = 0.25

// Play repeats a pattern, with each sixteenth up to 4 ms early or late.
func (p Pattern) Play(bpm, seconds float64) (hits []Hit) {
	random := rand.New(rand.NewPCG(uint64(bpm), 1))
	for step := 0; ; step++ {
		at := Start + float64(step)*15/bpm + float64(0.004*signed(random))
		if at > seconds-0.1 {
			return hits
		}
		for note := Kick; note <= Ride; note++ {
			if bar := p[note]; bar != "" && bar[step%len(bar)] == 'X' {
				hits = append(hits, Hit{at, note, 95 + int(random.Uint64()%25)})
			} else if bar != "" && bar[step%len(bar)] == 'x' {
				hits = append(hits, Hit{at, note, 55 + int(random.Uint64()%25)})
			}
		}
	}
}

// signed returns a number from -1 to 1.
func signed(random *rand.Rand) float64 { return float64(float64(int32(random.Uint32())) / (1 << 31)) }

// A voice is a falling sine and a burst of noise.
type voice struct {
	tone, hz, toneSeconds       float64
	noise, bright, noiseSeconds float64 // bright is 0 for white noise, and near 1 for a hiss
}

func voiceOf(note int) voice {
	switch note {
	case 35, Kick:
		return voice{1, 52, 0.09, 0.08, 0, 0.004}
	case 37, Snare, 40:
		return voice{0.45, 185, 0.05, 0.5, 0.3, 0.06}
	case 22, HiHat, 44:
		return voice{0, 0, 1, 0.17, 0.95, 0.025}
	case 41, 43, 45, 47, 48, 50, 58:
		return voice{0.7, float64(3 * note), 0.13, 0.1, 0, 0.01}
	case Ride, 53, 59:
		return voice{0.03, 3100, 0.2, 0.14, 0.85, 0.2}
	}
	return voice{0, 0, 1, 0.2, 0.8, 0.25}
}

// Render returns the sound of the hits, with a peak of 0.7.
func Render(hits []Hit, rate int, seconds float64) []float64 {
	samples, random := make([]float64, int(seconds*float64(rate))), rand.New(rand.NewPCG(2, 3))
	decay := func(seconds float64) float64 { return portable.Exp(-1 / (seconds * float64(rate))) }
	for _, hit := range hits {
		v, gain := voiceOf(hit.Note), portable.Pow(float64(hit.Velocity)/127, 1.5)
		tone, noise, bend := gain*v.tone, gain*v.noise, 1.0
		toneDecay, noiseDecay, bendDecay := decay(v.toneSeconds), decay(v.noiseSeconds), decay(0.02)
		if v.hz > 1000 {
			bend = 0
		}
		angle, last := 0.0, 0.0
		for i := int(hit.Time * float64(rate)); i < len(samples) && max(tone, noise) > 1e-4; i++ {
			white := signed(random)
			samples[i] += float64(noise * (white - float64(v.bright*last)))
			if tone > 1e-4 {
				angle += 2 * math.Pi * v.hz * (1 + bend) / float64(rate)
				samples[i] += float64(tone * portable.Sin(angle))
			}
			tone, noise, bend, last = tone*toneDecay, noise*noiseDecay, float64(bend*bendDecay), white
		}
	}
	return Scaled(samples, 0.7/max(slices.Max(samples), -slices.Min(samples), 1e-9))
}

// Chord returns a held A minor chord with six harmonics a note, at -22 dBFS. It fades in over 0.2 s.
func Chord(rate int, seconds float64) []float64 {
	samples := make([]float64, int(seconds*float64(rate)))
	for _, hz := range []float64{110, 220, 261.63, 329.63} {
		for harmonic := 1.0; harmonic <= 6; harmonic++ {
			// Each sample of a sine follows from the two before it.
			angle := 2 * math.Pi * hz * harmonic / float64(rate)
			factor, before, now := 2*portable.Cos(angle), 0.0, 0.042/harmonic*portable.Sin(angle)
			for i := range samples {
				samples[i] += float64(now * min(5*float64(i)/float64(rate), 1))
				before, now = now, float64(factor*now)-before
			}
		}
	}
	return samples
}

// Scaled returns the samples times a gain.
func Scaled(samples []float64, gain float64) []float64 {
	scaled := make([]float64, len(samples))
	for i, sample := range samples {
		scaled[i] = sample * gain
	}
	return scaled
}

// Mixed returns the sum of two sounds, as long as the first.
func Mixed(a, b []float64) []float64 {
	sum := slices.Clone(a)
	for i := range min(len(a), len(b)) {
		sum[i] += b[i]
	}
	return sum
}

// PCM returns the samples as signed 16-bit numbers, little-endian.
func PCM(samples []float64) (data []byte) {
	for _, sample := range samples {
		data = binary.LittleEndian.AppendUint16(data, uint16(int16(math.Round(min(max(sample, -1), 1)*math.MaxInt16))))
	}
	return data
}

// WAV returns the samples as a file of one channel and 16 bits.
func WAV(samples []float64, rate int) []byte {
	number := binary.LittleEndian.AppendUint32
	file := number([]byte("RIFF"), uint32(36+2*len(samples)))
	file = append(file, "WAVEfmt \x10\x00\x00\x00\x01\x00\x01\x00"...)
	file = number(number(file, uint32(rate)), uint32(2*rate))
	file = number(append(file, "\x02\x00\x10\x00data"...), uint32(2*len(samples)))
	return append(file, PCM(samples)...)
}
