package sound

import (
	"encoding/binary"
	"flag"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/lumen-lights/lumen/internal/files/wav"
	"github.com/lumen-lights/lumen/internal/install/sound/drums"
	"github.com/lumen-lights/lumen/internal/testkit/needs"
)

// The constants were chosen on the synthesised drums, and on the strings of TimGM6mb. Survey another sound font.
var soundFont = flag.String("soundfont", "", "survey the accuracy, also on the drums of this General MIDI `file`")

// otherPatterns were not used to choose any constant. Keep it so, or the survey says nothing about new music.
func otherPatterns() map[string]drums.Pattern {
	return map[string]drums.Pattern{
		"ballad": {drums.Kick: "X.......X.x.....", drums.Snare: "....X...", drums.Ride: "X.x."},
		"disco":  {drums.Kick: "X...", drums.Snare: "....X...", drums.HiHat: "xxXx"},
		"motown": {drums.Kick: "X.....x.X.....x.", drums.Snare: "X...", drums.HiHat: "x."},
		"break":  {drums.Kick: "X.x.......Xx....", drums.Snare: "....X..x.x..X..x", drums.HiHat: "x."},
	}
}

// TestSurvey prints the figures in docs/sound.md.
func TestSurvey(t *testing.T) {
	if *soundFont == "" {
		t.Skip("it takes a minute, and needs -soundfont")
	}
	const seconds = 12
	performance, length := drummer(t)
	strings := sampled(t, nil, []byte{45, 57, 60, 64}, length)
	for _, set := range []struct {
		name     string
		patterns map[string]drums.Pattern
		tempos   []float64
		render   func([]drums.Hit, float64) []float64
		chord    []float64
	}{
		{
			"synthesised", tuningPatterns(), []float64{70, 88, 125, 155, 180},
			func(hits []drums.Hit, seconds float64) []float64 { return drums.Render(hits, testRate, seconds) },
			drums.Chord(testRate, length),
		},
		{
			"sampled", otherPatterns(), []float64{70, 81, 94, 107, 120, 133, 147, 164, 180},
			func(hits []drums.Hit, seconds float64) []float64 { return sampled(t, hits, nil, seconds) },
			drums.Scaled(strings, 0.3),
		},
	} {
		var tracks []track
		for _, name := range slices.Sorted(maps.Keys(set.patterns)) {
			for _, bpm := range set.tempos {
				hits := set.patterns[name].Play(bpm, seconds)
				tracks = append(tracks, track{fmt.Sprint(name, " at ", bpm), bpm, hits, set.render(hits, seconds)})
			}
		}
		performance.samples = set.render(performance.hits, length)
		for which := range mixNames {
			survey(set.name, tracks, which, set.chord)
			mix := performance.mix(which, set.chord)
			fmt.Printf("%s %s: %v; F %.3f if notes join within 30 ms\n",
				set.name, mix.name, mix.score(0.05), mix.score(0.03).f())
		}
	}
}

func survey(name string, tracks []track, which int, chord []float64) {
	mean, least, right, octave := 0.0, 1.0, 0, 0
	for _, tr := range tracks {
		s := tr.mix(which, chord).score(0.05)
		mean, least = mean+s.f()/float64(len(tracks)), min(least, s.f())
		if near(s.bpmAt8, tr.bpm) {
			right++
		} else if near(s.bpmAt8, tr.bpm/2) || near(s.bpmAt8, tr.bpm*2) {
			octave++
		}
		if s.f() < 0.9 || !near(s.bpmAt8, tr.bpm) {
			fmt.Printf("  %s: %v\n", tr.name, s)
		}
	}
	fmt.Printf("%s patterns, %s: mean F %.3f, least %.3f; tempo at 8 s: %d right, %d an octave off, %d wrong\n",
		name, mixNames[which], mean, least, right, octave, len(tracks)-right-octave)
}

// sampled has FluidSynth play hits on the sound font's drums, and hold notes on its strings, with its usual reverb.
// The peak is 0.7.
func sampled(t *testing.T, hits []drums.Hit, held []byte, seconds float64) []float64 {
	events, now := []byte{0, 0xc0, 48}, 0 // a tick is a millisecond
	for _, note := range held {
		events = append(events, 0, 0x90, note, 90)
	}
	for _, hit := range append(slices.Clone(hits), drums.Hit{Time: seconds}) {
		wait := int(hit.Time*1000) - now
		now += wait
		note := max(hit.Note, 1)
		events = append(events, byte(wait>>14)|0x80, byte(wait>>7)|0x80, byte(wait)&0x7f)
		events = append(events, 0x99, byte(note), byte(hit.Velocity))
	}
	events = append(events, 0, 0xb0, 123, 0, 0, 0xff, 0x2f, 0) // all notes off, and the end
	header := []byte("MThd\x00\x00\x00\x06\x00\x00\x00\x01\x01\xf4MTrk")
	midi, out := filepath.Join(t.TempDir(), "in.mid"), filepath.Join(t.TempDir(), "out.wav")
	must(0, os.WriteFile(midi, append(binary.BigEndian.AppendUint32(header, uint32(len(events))), events...), 0o666))
	must(exec.Command(needs.Program(t, "fluidsynth"),
		"-ni", "-r", fmt.Sprint(testRate), "-O", "float", "-F", out, *soundFont, midi).Output())
	file := must(wav.Open(out))
	defer file.Close()
	samples := readAll(file.Reader)[:int(seconds*testRate)]
	return drums.Scaled(samples, 0.7/max(slices.Max(samples), -slices.Min(samples)))
}
