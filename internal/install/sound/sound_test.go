package sound

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/install/sound/drums"
	"github.com/lumen-lights/lumen/internal/testkit/arm64"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func sine(hz, amplitude float64, rate int, seconds float64) []float64 {
	samples := make([]float64, int(seconds*float64(rate)))
	for i := range samples {
		samples[i] = amplitude * math.Sin(2*math.Pi*hz*float64(i)/float64(rate))
	}
	return samples
}

func hiss(dBFS, seconds float64) []float64 {
	samples, random := make([]float64, int(seconds*testRate)), rand.New(rand.NewPCG(1, 2))
	for i := range samples {
		samples[i] = random.NormFloat64() * math.Pow(10, dBFS/20)
	}
	return samples
}

func hear(samples []float64) []engine.Audio {
	return listen(samples, testRate, config.DefaultAudioTuning())
}

func last(frames []engine.Audio) engine.Audio { return frames[len(frames)-1] }

func countOnsets(frames []engine.Audio) int {
	return len(slices.DeleteFunc(slices.Clone(frames), func(a engine.Audio) bool { return !a.Onset }))
}

func TestTheSpectrumIsTheFourierTransform(t *testing.T) {
	s, samples := newSpectrum(11_025), hiss(-10, 0.01)
	for _, sample := range samples {
		s.add(sample)
	}
	s.update()
	samples = samples[len(samples)-len(s.window):]
	for k := 1; k < len(s.power); k++ {
		var sum complex128
		for i, sample := range samples {
			sum += cmplx.Rect(sample*s.window[i], -math.Pi*float64(k*i)/float64(len(s.power)))
		}
		if want := math.Pow(cmplx.Abs(sum), 2); math.Abs(s.power[k]-want) > 1e-12 {
			t.Fatalf("bin %d has %v, want %v", k, s.power[k], want)
		}
	}
}

func TestAToneLightsItsBandAtAnyRate(t *testing.T) {
	tones := []float64{50, 105, 165, 245, 345, 480, 670, 940, 1300, 1800, 2500, 3500, 5000, 7000, 9500, 13_000}
	rates := []int{8000, 11_025, 22_050, 44_100, 48_000, 88_200, 96_000, 192_000}
	for band, hz := range tones {
		rate := rates[band/2]
		got := last(listen(sine(hz, 0.1, rate, 0.7), rate, config.DefaultAudioTuning()))
		for other, level := range got.Bands {
			if other == band && level < 0.9 || (other < band-2 || other > band+2) && level > 0.05 {
				t.Errorf("%v Hz at a rate of %d gives %.2f in band %d", hz, rate, level, other+1)
			}
		}
		ranges := []float64{got.Bass, got.Middle, got.Treble}
		if ranges[min(band/3, 1)+band/11] < 0.9 || got.Level < 0.9 {
			t.Errorf("%v Hz gives a level of %.2f, and bass, middle and treble of %.2f", hz, got.Level, ranges)
		}
	}
}

func TestSilenceIsMeasuredInDecibelsOfFullScale(t *testing.T) {
	// A sine's RMS is 3 dB below its peak.
	for peak, dark := range map[float64]bool{-37.5: true, -36.5: false} {
		tuning := config.AudioTuning{Silence: -40, Sensitivity: 1}
		got := last(listen(sine(1000, math.Pow(10, peak/20), testRate, 1), testRate, tuning))
		if (got.Level == 0) != dark {
			t.Errorf("a peak of %v dBFS gives %v", peak, got.Level)
		}
	}
}

func TestSilenceStaysDark(t *testing.T) {
	for name, samples := range map[string][]float64{
		"zeros": make([]float64, testRate), "hiss": hiss(-60, 3), "hum": sine(50, 0.001, testRate, 1),
		"an offset": slices.Repeat([]float64{0.2}, testRate),
	} {
		if n := slices.IndexFunc(hear(samples), func(a engine.Audio) bool { return a != engine.Audio{} }); n >= 0 {
			t.Errorf("%s lights frame %d", name, n)
		}
	}
	frames := hear(append(synthesised("rock", drums.Rock(), 120, 4).samples, hiss(-65, 2.5)...))
	if frames[4*testFPS].BPM == 0 || frames[5*testFPS].Level != 0 || last(frames) != (engine.Audio{}) {
		t.Errorf("the music ends with %v, a second later gives %v, and then %v",
			frames[4*testFPS], frames[5*testFPS], last(frames))
	}
}

func TestSteadySoundHasNoOnsetsAndNoTempo(t *testing.T) {
	for name, samples := range map[string][]float64{
		"hiss": hiss(-20, 5), "a chord": drums.Chord(testRate, 5), "hum": sine(50, 0.5, testRate, 5),
	} {
		if frames := hear(samples); countOnsets(frames[2*testFPS:]) > 0 || last(frames).BPM != 0 {
			t.Errorf("%s gives %d onsets, and %v bpm", name, countOnsets(frames[2*testFPS:]), last(frames).BPM)
		}
	}
}

func TestGainFollowsTheSound(t *testing.T) {
	const rate = 8000
	samples := append(sine(440, 0.5, rate, 1), sine(440, 0.05, rate, 15)...)
	frames := listen(samples, rate, config.DefaultAudioTuning())
	if loud, soft := frames[testFPS].Level, frames[2*testFPS].Level; loud < 0.95 || soft > 0.15 {
		t.Errorf("a tone reads %v, and a second after it falls by 20 dB, %v", loud, soft)
	}
	if last(frames).Level < 0.95 {
		t.Errorf("after 15 s the soft tone reads %v", last(frames).Level)
	}
}

func TestSensitivityFindsSofterHits(t *testing.T) {
	samples := synthesised("pop", tuningPatterns()["pop"], 150, 2).mix(2, hiss(-30, 2)).samples
	count := func(sensitivity float64) int {
		return countOnsets(listen(samples, testRate, config.AudioTuning{Silence: -55, Sensitivity: sensitivity}))
	}
	if few, usual := count(0.25), count(1); few == 0 || few >= usual {
		t.Errorf("%d onsets at 0.25, and %d at 1", few, usual)
	}
}

func TestAHitIsMeasuredWithinTwentyMilliseconds(t *testing.T) {
	for _, note := range []int{drums.Kick, drums.Snare, drums.HiHat} {
		samples := drums.Render([]drums.Hit{{Time: 0.1013, Note: note, Velocity: 100}}, testRate, 0.1213)
		a := NewAnalyzer(testRate, config.DefaultAudioTuning())
		a.Write(samples)
		var first, second engine.Audio
		a.Measure(&first)
		a.Measure(&second)
		if !first.Onset || first.Level < 0.9 || second.Onset {
			t.Errorf("note %d gives %v, and then %v", note, first, second)
		}
	}
}

func TestBlocksMakeNoDifference(t *testing.T) {
	const rate = 11_025
	samples := drums.Render(drums.Rock().Play(180, 0.5), rate, 0.5)
	measure := func(next func() int) (got engine.Audio) {
		a := NewAnalyzer(rate, config.DefaultAudioTuning())
		for rest := samples; len(rest) > 0; {
			n := min(next(), len(rest))
			a.Write(rest[:n])
			rest = rest[n:]
		}
		a.Measure(&got)
		return got
	}
	want := measure(func() int { return len(samples) })
	rapid.Check(t, func(t *rapid.T) {
		size := rapid.IntRange(1, 3000).Draw(t, "size")
		if got := measure(func() int { return size }); got != want || !got.Onset {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestATrackIsFollowedBySilenceAndAllocatesNothing(t *testing.T) {
	path, samples := filepath.Join(t.TempDir(), "a.wav"), synthesised("rock", drums.Rock(), 120, 4).samples
	must(0, os.WriteFile(path, drums.WAV(samples, testRate), 0o666))
	track := must(OpenTrack(path, testFPS, config.DefaultAudioTuning()))
	defer track.Close()
	var got engine.Audio
	frame := int64(0)
	allocations := testing.AllocsPerRun(1, func() {
		for range 2 * testFPS {
			frame++
			must(0, track.Advance(frame))
			track.Measure(&got)
		}
	})
	if allocations != 0 || !near(got.BPM, 120) {
		t.Errorf("%v allocations, and %v bpm", allocations, got.BPM)
	}
	must(0, track.Advance(3e9*testFPS))
	track.Measure(&got)
	if got.Level != 0 || got.BPM != 0 {
		t.Errorf("long after the end: %v", got)
	}
}

// Goldens hold what follows from these bits, so they must not change.
func TestTheBitsAreFixed(t *testing.T) {
	digest := sha256.New()
	for _, rate := range []int{22_050, 96_000} {
		samples := drums.Mixed(drums.Render(drums.Rock().Play(171, 3.3), rate, 3.3), drums.Chord(rate, 1))
		frames := listen(samples, rate, config.DefaultAudioTuning())
		if last(frames).BPM == 0 {
			t.Error("the tempo is not covered")
		}
		must(0, binary.Write(digest, binary.LittleEndian, frames))
	}
	if got := fmt.Sprintf("%x", digest.Sum(nil)[:8]); got != "724a91950ea636d4" {
		t.Errorf("the digest is %s", got)
	}
}

func TestOnArm64(t *testing.T) { arm64.RunTests(t, "TestTheBitsAreFixed") }

func BenchmarkAnalysis(b *testing.B) {
	const rate, seconds = 48_000, 8
	samples := drums.Mixed(drums.Render(drums.Rock().Play(120, seconds), rate, seconds), drums.Chord(rate, seconds))
	a := NewAnalyzer(rate, config.DefaultAudioTuning())
	b.ReportAllocs()
	for b.Loop() {
		a.Write(samples)
	}
	b.ReportMetric(100*b.Elapsed().Seconds()/float64(b.N*seconds), "%core")
}
