package sound

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"testing"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/files/wav"
	"github.com/lumen-lights/lumen/internal/install/sound/drums"
	"github.com/lumen-lights/lumen/internal/testkit/needs"
)

const (
	testRate = 44_100
	testFPS  = 60
)

// A track is a sound with its right answers.
type track struct {
	name    string
	bpm     float64
	hits    []drums.Hit
	samples []float64
}

var mixNames = [...]string{"loud", "30 dB down", "loud, over a chord", "30 dB down, over a chord"}

// mix returns one of the mixes of a track, rounded to 16 bits.
func (tr track) mix(which int, chord []float64) track {
	tr.name += ", " + mixNames[which]
	if which >= 2 {
		tr.samples = drums.Mixed(tr.samples, chord)
	}
	pcm := drums.PCM(drums.Scaled(tr.samples, math.Pow(10, -1.5*float64(which%2))))
	tr.samples = readAll(wav.NewRaw(bytes.NewReader(pcm), wav.Format{Rate: testRate, Channels: 1, Bits: 16}))
	return tr
}

func readAll(r *wav.Reader) (samples []float64) {
	for {
		block, err := r.Next()
		if errors.Is(err, io.EOF) {
			return samples
		} else if err != nil {
			panic(err)
		}
		samples = append(samples, block...)
	}
}

// listen returns what each frame would be told. Frame n has heard n/testFPS seconds.
func listen(samples []float64, rate int, tuning config.AudioTuning) []engine.Audio {
	a, frames := NewAnalyzer(rate, tuning), make([]engine.Audio, len(samples)*testFPS/rate+1)
	for n := 1; n < len(frames); n++ {
		a.Write(samples[(n-1)*rate/testFPS : n*rate/testFPS])
		a.Measure(&frames[n])
	}
	return frames
}

// A score compares what frames were told with the right answers.
type score struct {
	right, extra, missed int
	// The shares of the frames from 8 s on whose tempo is within 2 % of the right one, or else of its half or double.
	inTempo, inOctave float64
	bpmAt8            float64
}

func (s score) f() float64 { return 2 * float64(s.right) / float64(2*s.right+s.extra+s.missed) }

func (s score) String() string {
	return fmt.Sprintf("F %.3f (%d right, %d extra, %d missed); %.1f bpm at 8 s, then %.0f %% right, %.0f %% octave",
		s.f(), s.right, s.extra, s.missed, s.bpmAt8, 100*s.inTempo, 100*s.inOctave)
}

func near(bpm, want float64) bool { return math.Abs(bpm/want-1) <= 0.02 }

// score counts notes within chordSeconds of an onset as part of it. A frame may be 50 ms from its onset.
func (tr track) score(chordSeconds float64) (s score) {
	const tolerance = 0.05
	var want []float64
	for _, hit := range tr.hits {
		if len(want) == 0 || hit.Time-want[len(want)-1] > chordSeconds {
			want = append(want, hit.Time)
		}
	}
	frames, onsets := listen(tr.samples, testRate, config.DefaultAudioTuning()), len(want)
	for n, frame := range frames {
		at := float64(n) / testFPS
		for len(want) > 0 && want[0] < at-tolerance {
			want = want[1:]
		}
		if frame.Onset && len(want) > 0 && want[0] <= at+tolerance {
			s.right, want = s.right+1, want[1:]
		} else if frame.Onset {
			s.extra++
		}
	}
	s.missed, s.bpmAt8 = onsets-s.right, frames[8*testFPS].BPM
	settled := frames[8*testFPS:]
	for _, frame := range settled {
		if near(frame.BPM, tr.bpm) {
			s.inTempo += 1 / float64(len(settled))
		} else if near(frame.BPM, tr.bpm/2) || near(frame.BPM, tr.bpm*2) {
			s.inOctave += 1 / float64(len(settled))
		}
	}
	return s
}

// drummer returns the notes of a real performance.
func drummer(t testing.TB) (tr track, seconds float64) {
	var answers struct {
		BPM, Seconds float64
		Notes        [][3]float64 `json:"onset_note_velocity"`
	}
	data, err := os.ReadFile(needs.Sample(t, "audio/funk-138.answers.json"))
	if err == nil {
		err = json.Unmarshal(data, &answers)
	}
	if err != nil {
		t.Fatal(err)
	}
	tr = track{name: "drummer", bpm: answers.BPM}
	for _, note := range answers.Notes {
		tr.hits = append(tr.hits, drums.Hit{Time: note[0], Note: int(note[1]), Velocity: int(note[2])})
	}
	return tr, answers.Seconds
}

// tuningPatterns are those that the constants were chosen on.
func tuningPatterns() map[string]drums.Pattern {
	return map[string]drums.Pattern{
		"rock":  drums.Rock(),
		"house": {drums.Kick: "X...", drums.Snare: "....X...", drums.OpenHat: "..x."},
		"pop":   {drums.Kick: "X.....x.X.......", drums.Snare: "....X...", drums.HiHat: "Xxxx"},
		"pulse": {drums.Kick: "X..."},
	}
}

func synthesised(name string, pattern drums.Pattern, bpm, seconds float64) track {
	hits := pattern.Play(bpm, seconds)
	return track{fmt.Sprint(name, " at ", bpm), bpm, hits, drums.Render(hits, testRate, seconds)}
}

func (tr track) check(t *testing.T) {
	t.Helper()
	if s := tr.score(0.05); s.f() < 0.9 || !near(s.bpmAt8, tr.bpm) {
		t.Errorf("%s: %v", tr.name, s)
	}
}

func TestOnsetsAndTempoOfPatterns(t *testing.T) {
	const seconds = 8.5
	chord := drums.Chord(testRate, seconds)
	for i, c := range []struct {
		pattern string
		bpm     float64
	}{{"rock", 180}, {"pulse", 97}, {"house", 126}, {"rock", 70}, {"pop", 155}} {
		synthesised(c.pattern, tuningPatterns()[c.pattern], c.bpm, seconds).mix(i%4, chord).check(t)
		if testing.Short() {
			break
		}
	}
}

func TestOnsetsAndTempoOfADrummer(t *testing.T) {
	if testing.Short() {
		t.Skip("arithmetic alone")
	}
	tr, seconds := drummer(t)
	tr.samples = drums.Render(tr.hits, testRate, seconds)
	tr.mix(3, drums.Chord(testRate, seconds)).check(t)
}

func TestTheBeatFallsOnTheDrumsAndNeverGoesBack(t *testing.T) {
	const bpm = 112
	frames := listen(synthesised("rock", drums.Rock(), bpm, 8).samples, testRate, config.DefaultAudioTuning())
	for n := 5 * testFPS; n < len(frames); n++ {
		want := (float64(n)/testFPS - drums.Start) * bpm / 60
		if late := math.Remainder(want-frames[n].Beat, 1) * 60 / bpm; math.Abs(late) > 0.025 {
			t.Fatalf("in frame %d the beat is %.3f s late", n, late)
		}
		if math.Remainder(frames[n].Beat-frames[n-1].Beat, 1) <= 0 {
			t.Fatalf("in frame %d the beat goes from %v to %v", n, frames[n-1].Beat, frames[n].Beat)
		}
	}
}
