package inputs

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/config"
)

// A bench samples ten times a second, from noon.
type bench struct {
	*Sampler
	t   *testing.T
	cfg *config.Config
	now time.Duration
}

func parse(t *testing.T, text string) *config.Config {
	t.Helper()
	cfg, err := config.Parse("", "site.timezone = 'UTC'\n[[input]]\nname = 'x'\n"+text)
	if err != nil {
		t.Fatal(err)
	}
	return cfg
}

func newBench(t *testing.T, text string) *bench {
	b := &bench{t: t, cfg: parse(t, text)}
	b.Sampler = NewSampler(b.cfg)
	b.Sample(0)
	return b
}

// step sets the values, and returns the next frame's.
func (b *bench) step(values ...float64) float64 {
	for _, value := range values {
		if err := b.Set("x", value); err != nil {
			b.t.Fatal(err)
		}
	}
	b.now += 100 * time.Millisecond
	return b.Sample(b.now).Values[0]
}

// firings sets one value a frame, and returns a "!" for each frame in which a rule acts, and else a ".".
func (b *bench) firings(values ...float64) (marks string) {
	for _, value := range values {
		b.step(value)
		wall := time.Date(2026, time.December, 20, 12, 0, 0, 0, time.UTC).Add(b.now)
		marks += [...]string{".", "!"}[len(b.Fired(b.cfg.Schedule.Site(), wall))]
	}
	return marks
}

func TestValuesAreClampedAndAPulseIsNotLost(t *testing.T) {
	b := newBench(t, "min = -10\nmax = 40\ndefault = 5")
	got := fmt.Sprint(b.step(), b.step(1e300), b.step(math.Inf(-1)),
		b.step(40, -10), b.step(), b.step(1, 2, 3), b.step())
	if got != "5 40 -10 40 -10 3 3" {
		t.Errorf("got %s", got)
	}
	if b.Set("x", math.NaN()) == nil || !strings.Contains(b.Set("xx", 1).Error(), `did you mean "x"`) {
		t.Error("NaN or an unknown name was taken")
	}
	if err := b.SetShare("x", 0.5); err != nil || b.step() != 15 {
		t.Errorf("half the range is %v: %v", b.step(), err)
	}
}

func TestSmoothingTakesItsTimeAndAQuietInputGoesBack(t *testing.T) {
	b := newBench(t, "smooth = '1s'\ntimeout = '10s'\ndefault = 0.25")
	value := b.step(1)
	for range 9 {
		value = b.step()
	}
	if want := 1 - 0.75*math.Exp(-3); math.Abs(value-want) > 1e-12 {
		t.Errorf("after a second it is %v, want %v", value, want)
	}
	for b.now < 10*time.Second {
		value = b.step()
	}
	if value != 1 || b.step() >= 1 {
		t.Errorf("it was %v before the timeout, and is %v after", value, b.step())
	}
	for range 100 {
		value = b.step()
	}
	if states, _ := b.Status(); value != 0.25 || states[0].Live {
		t.Errorf("it ends as %+v", states)
	}
}

func TestWhenARuleActs(t *testing.T) {
	for keys, want := range map[string]string{
		"above = 0.5":                                ".!.!...!.!",
		"below = 0.5":                                "..!...!.!.",
		"above = 0.5\nhysteresis = 0.2":              ".!.....!.!",
		"above = 0.5\nfor = '0.2s'":                  ".....!....",
		"above = 0.5\nevery = '0.6s'":                ".!.....!..",
		"above = 0.5\nfrom = '13:00'":                "..........",
		"above = 0.5\nuntil = '13:00'\ndays = 'sun'": ".!.!...!.!",
		"above = 0.5\nuntil = '13:00'\ndays = 'mon'": "..........",
	} {
		b := newBench(t, "[[rule]]\ninput = 'x'\ndo = 'resume'\n"+keys)
		if got := b.firings(0, 1, 0.4, 0.6, 1, 1, 0, 1, 0, 1); got != want {
			t.Errorf("%q: got %s, want %s", keys, got, want)
		}
	}
}

func TestAnEditKeepsValuesAndDoesNotFireARuleAgain(t *testing.T) {
	const rule = "[[rule]]\ninput = 'x'\ndo = 'resume'\nabove = 0.5\nevery = '1h'"
	b := newBench(t, rule)
	before := b.firings(1)
	b.Reconfigure(parse(t, "max = 0.75\n\n"+rule+"\n[[rule]]\ninput = 'x'\ndo = 'next'\nabove = 0.1\nfor = 1"))
	if value, after := b.step(), b.firings(0, 1, 0); before != "!" || value != 0.75 || after != "..." {
		t.Errorf("got %s, %v, %s", before, value, after)
	}
}

type steadyHit struct{}

func (steadyHit) Measure(dst *engine.Audio) { dst.Onset, dst.Level, dst.Bands[15] = true, 1.0/3, 7 }

func TestSoundIsRoundedAndSamplingDoesNotAllocate(t *testing.T) {
	b := newBench(t, "smooth = 1\n[[rule]]\ninput = 'audio.onset'\ndo = 'next'\nabove = 0.5")
	b.SetSound(steadyHit{})
	if got := b.firings(0, 0); got != "!." {
		t.Errorf("got %s", got)
	}
	if a := b.Sample(b.now).Audio; a.Level != 1365.0/4096 || a.Bands[15] != 1 || a != Unpack(Pack(&a)) {
		t.Errorf("got %+v", a)
	}
	if n := testing.AllocsPerRun(100, func() { b.step(float64(b.now % 3)) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}
