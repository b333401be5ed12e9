package capture

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/install/sound/drums"
)

const testRate = 16_000

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func quiet() *slog.Logger { return slog.New(slog.DiscardHandler) }

func audioOf(section string) config.Audio { return must(config.Parse("", "[audio]\n"+section)).Audio }

func measure(c *Capture) (a engine.Audio) {
	c.Measure(&a)
	return a
}

// playing gives samples in real time, and then waits for its end.
func playing(ctx context.Context, samples []float64) stream {
	next := func() ([]float64, error) {
		if len(samples) == 0 {
			<-ctx.Done()
			return nil, io.EOF
		}
		block := samples[:min(len(samples), testRate/100)]
		samples = samples[len(block):]
		return block, nil
	}
	return paced(ctx, stream{testRate, next, func() {}}, 0, 1)
}

func snare(seconds float64) []float64 {
	return drums.Render([]drums.Hit{{Time: 0.101, Note: drums.Snare, Velocity: 100}}, testRate, seconds)
}

func TestAnOnsetWaitsForTheFrameAndComesOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		open := func(ctx context.Context) (stream, error) { return playing(ctx, snare(2)), nil }
		c := start(audioOf(`source = "pulse"`), open, quiet())
		defer c.Close()
		time.Sleep(time.Second + time.Millisecond)
		synctest.Wait()
		c.publishing.Lock()
		whileBusy := measure(c)
		c.publishing.Unlock()
		if first, second := measure(c), measure(c); whileBusy.Onset || !first.Onset || second.Onset {
			t.Errorf("the onsets are %v, %v and %v", whileBusy.Onset, first.Onset, second.Onset)
		}
		block := make([]float64, testRate/100)
		if n := testing.AllocsPerRun(10, func() { c.hear(block, testRate); measure(c) }); n > 0 {
			t.Errorf("%v allocations", n)
		}
	})
}

func TestAMissingSourceIsRetriedAndLoggedOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var attempts atomic.Int32
		var log strings.Builder
		c := start(audioOf(`source = "alsa"`), func(ctx context.Context) (stream, error) {
			if attempts.Add(1) <= 8 {
				return stream{}, errors.New("unplugged")
			}
			return playing(ctx, drums.Chord(testRate, 2)), nil
		}, slog.New(slog.NewTextHandler(&log, nil)))
		time.Sleep(22 * time.Second) // the waits add up to 22.75 s
		if h := c.Health(); h.Up || h.Error != "unplugged" || measure(c) != (engine.Audio{}) || attempts.Load() != 8 {
			t.Errorf("%+v after %d attempts", h, attempts.Load())
		}
		time.Sleep(2 * time.Second)
		if h := c.Health(); !h.Up || h.Error != "" || measure(c).Level < 0.5 {
			t.Errorf("%+v at a level of %v", h, measure(c).Level)
		}
		c.Close()
		if strings.Count(log.String(), "unplugged") != 1 || strings.Count(log.String(), "listening") != 1 {
			t.Errorf("the log is:\n%s", &log)
		}
	})
}

func TestAStalledSourceGoesDarkAndIsReopenedUnlessItIsAPipe(t *testing.T) {
	for section, want := range map[string]int32{`source = "pulse"`: 2, "source = 'pipe'\nfile = 'p'": 1} {
		synctest.Test(t, func(t *testing.T) {
			var attempts atomic.Int32
			c := start(audioOf(section), func(ctx context.Context) (stream, error) {
				if attempts.Add(1) > 1 {
					return playing(ctx, nil), nil
				}
				return playing(ctx, drums.Chord(testRate, 1)), nil
			}, quiet())
			defer c.Close()
			time.Sleep(time.Second)
			before := measure(c).Level
			time.Sleep(1500 * time.Millisecond)
			if after := measure(c).Level; before < 0.5 || after != 0 || !c.Health().Up {
				t.Errorf("the level goes from %v to %v, with %+v", before, after, c.Health())
			}
			time.Sleep(2 * time.Second)
			if h := c.Health(); h.Up || h.Losses != 1 || h.Error != errStalled.Error() || attempts.Load() != want {
				t.Errorf("%s: %+v after %d attempts", section, h, attempts.Load())
			}
		})
	}
}

func TestAFileLoopsInRealTimeAndCanBeRetuned(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.wav")
	must(0, os.WriteFile(path, drums.WAV(snare(0.5), testRate), 0o666))
	synctest.Test(t, func(t *testing.T) {
		c := Start(audioOf("source = 'file'\nfile = '"+path+"'"), quiet())
		defer c.Close()
		var onsets []int
		for frame := range 75 {
			if measure(c).Onset {
				onsets = append(onsets, frame)
			}
			time.Sleep(20*time.Millisecond + time.Microsecond)
		}
		if !slices.Equal(onsets, []int{6, 31, 56}) {
			t.Errorf("the onsets are in frames %v", onsets)
		}
		c.Retune(config.AudioTuning{Silence: -10, Sensitivity: 1})
		time.Sleep(130 * time.Millisecond)
		if got := measure(c); got.Level > 0.1 || c.Health().Losses > 0 {
			t.Errorf("below the new silence the level is %v, with %+v", got.Level, c.Health())
		}
	})
}

func TestTheServerIsFound(t *testing.T) {
	runtime := t.TempDir()
	own := filepath.Join(runtime, "pulse", "native")
	must(0, os.Mkdir(filepath.Dir(own), 0o777))
	must(0, os.WriteFile(own, nil, 0o666))
	for _, c := range []struct{ server, variable, runtime, want string }{
		{"unix:/a", "/b", runtime, "unix /a"}, {"", "/b", runtime, "unix /b"}, {"", "", runtime, "unix " + own},
		{"", "", "", "unix /run/pulse/native"},
		{"tcp:desk", "", "", "tcp desk:4713"}, {"tcp:[::1]:5", "", "", "tcp [::1]:5"},
	} {
		t.Setenv("PULSE_SERVER", c.variable)
		t.Setenv("XDG_RUNTIME_DIR", c.runtime)
		if network, address := pulseAddress(c.server); network+" "+address != c.want {
			t.Errorf("%+v gives %s %s", c, network, address)
		}
	}
}
