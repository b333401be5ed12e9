package identify

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/testkit/fakeclock"
	"github.com/lumen-lights/lumen/output"
)

// pictures keeps each different picture that is published, with a # for a lit channel.
type pictures struct {
	codes   [][]output.Frame
	seen    []string
	highest uint16
}

func (p *pictures) Next() [][]output.Frame { return p.codes }

func (p *pictures) Publish() {
	picture := ""
	for _, out := range p.codes {
		for _, level := range out[0].Levels {
			picture += string(".#"[min(level, 1)])
			p.highest = max(p.highest, level)
		}
		picture += "|"
	}
	p.seen = slices.Compact(append(p.seen, picture))
}

func play(t *testing.T, text string, pattern func(*config.Config) Pattern) (seen *pictures, said string) {
	t.Helper()
	cfg, err := config.Parse("lumen.toml", text)
	if err != nil {
		t.Fatal(err)
	}
	seen = &pictures{}
	for _, out := range cfg.Outputs {
		seen.codes = append(seen.codes, []output.Frame{out.Chip.NewFrame()})
	}
	var words strings.Builder
	timing := Timing{Step: 50 * time.Millisecond, Brightness: 1, Clock: fakeclock.New(time.Unix(0, 0))}
	if err := pattern(cfg).Play(t.Context(), seen, timing, &words); err != nil {
		t.Fatal(err)
	}
	return seen, words.String()
}

const twoOutputs = `layout.strip = 3
[[output]]
name = "a"
pixels = "2-1"
order = "grb"
[[output]]
name = "b"
type = "a6279"
pixels = "3"
order = "rgbw"
`

func TestPatterns(t *testing.T) {
	for _, c := range []struct {
		pattern    func(*config.Config) Pattern
		want, said string
	}{
		{
			func(cfg *config.Config) Pattern { return Channels(cfg, cfg.Outputs) },
			".#..#.|#...| #..#..|.#..| ..#..#|..#.| ......|...#|", "red\ngreen\nblue\nwhite\n",
		},
		{
			func(cfg *config.Config) Pattern { return Chase(cfg, cfg.Outputs[:1]) },
			"###...|....| ...###|....|", "pixel 1: number 2 on output a; green on chip 2, OUT0; red on chip 2, OUT1; " +
				"blue on chip 2, OUT2\n",
		},
		{
			func(cfg *config.Config) Pattern { p, _ := Pixels(cfg, cfg.Outputs[:1], "2-3"); return p },
			"###...|....|", "2 pixels\n",
		},
	} {
		seen, said := play(t, twoOutputs, c.pattern)
		if got := strings.Join(seen.seen, " "); got != c.want || !strings.HasSuffix(said, c.said) {
			t.Errorf("got %s and %q\nwant %s and %q", got, said, c.want, c.said)
		}
	}
}

func TestPatternsKeepToThePowerLimit(t *testing.T) {
	// Ten LEDs of 50 mA on 100 mA may have a fifth of full.
	seen, _ := play(t, "layout.strip = 10\n[[supply]]\nmax_ma = 100",
		func(cfg *config.Config) Pattern { return Channels(cfg, cfg.Outputs) })
	if seen.highest == 0 || seen.highest > 1024/5 {
		t.Errorf("the highest level is %d", seen.highest)
	}
}
