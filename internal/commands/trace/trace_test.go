package trace

import (
	"fmt"
	"math/big"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/install/offline"
	"github.com/lumen-lights/lumen/internal/testkit/needs"
	"github.com/lumen-lights/lumen/output"
)

// record traces two frames of eight pixels, and returns the file and the transfers of each frame.
func record(t *testing.T, show, keys string, opts Opts) (path string, frames [][]output.Transfer) {
	t.Helper()
	dir := t.TempDir()
	err := os.WriteFile(filepath.Join(dir, "show.lua"), []byte("function pixel(p, t) return "+show+" end"), 0o600)
	if err != nil {
		t.Fatal(err)
	}
	cfg, err := config.Parse(filepath.Join(dir, "lumen.toml"),
		"fps = 200\nshow = 'show.lua'\nlayout.strip = 8\n[[output]]\n"+strings.ReplaceAll(keys, ";", "\n"))
	if err != nil {
		t.Fatal(err)
	}
	path, job := filepath.Join(dir, "trace.vcd"), offline.Job{Frames: 2}
	if err := Write(t.Context(), cfg, job, path, opts); err != nil {
		t.Fatal(err)
	}
	if err := offline.Render(cfg, job,
		offline.Observer{Update: func(_ int, _ *output.Frame, wire []output.Transfer) error {
			frame := slices.Clone(wire)
			for i := range frame {
				frame[i].Bytes = slices.Clone(frame[i].Bytes)
			}
			frames = append(frames, frame)
			return nil
		}}); err != nil {
		t.Fatal(err)
	}
	return path, frames
}

const moving = "p.x, 1 - p.x, 0.3 + t * 100"

// decode returns what sigrok makes of a trace, as one text with a space around each word.
func decode(t *testing.T, path, decoder, annotation string) string {
	t.Helper()
	text, err := exec.Command(needs.Program(t, "sigrok-cli"), "-I", "vcd", "-i", path, "-P", decoder, "-A",
		annotation).Output()
	if err != nil {
		t.Fatal(err)
	}
	words := " "
	for line := range strings.Lines(string(text)) {
		words += strings.TrimLeft(strings.Fields(line)[1], "0") + ", "
	}
	return words
}

// spell cuts bytes into words as decode prints them.
func spell(data []byte, wordBits int) (words string) {
	rest, size := new(big.Int).SetBytes(data), new(big.Int).Lsh(big.NewInt(1), uint(wordBits))
	for range 8 * len(data) / wordBits {
		var word big.Int
		rest.DivMod(rest, size, &word)
		words = strings.TrimLeft(fmt.Sprintf("%X", &word), "0") + ", " + words
	}
	return words
}

func TestSigrokDecodesTheWordsSent(t *testing.T) {
	for _, c := range []struct {
		keys     string
		wordBits int
		// The transfers that go out for the first and the second frame, by their place in the frame.
		first, second []int
	}{
		{`type = "a6280"`, 31, []int{0, 1}, []int{1}},
		{`type = "a6281"`, 32, []int{0, 1}, []int{1}},
		{`type = "a6276"; bits = 3`, 16, []int{2, 1, 0}, []int{2, 1, 0}},
		{`type = "a6278"; bits = 1`, 8, []int{0}, []int{0}},
		{
			`type = "a6279"; clock = "25MHz"`, 16, []int{9, 8, 7, 6, 5, 4, 3, 2, 1, 0},
			[]int{9, 8, 7, 6, 5, 4, 3, 2, 1, 0},
		},
		{`type = "a6285"; bits = 2`, 16, []int{2, 0, 1}, []int{2, 1}},
		{`type = "a6285"; dimming = "current"`, 16, []int{0, 1}, []int{0, 1}},
		{`type = "apa102"`, 8, []int{0}, []int{0}},
		{`type = "tlc59711"`, 16, []int{0}, []int{0}},
	} {
		t.Run(c.keys, func(t *testing.T) {
			t.Parallel()
			path, frames := record(t, moving, c.keys, Opts{})
			got := decode(t, path, fmt.Sprintf("spi:clk=CLK:mosi=SDI:wordsize=%d", c.wordBits), "spi=mosi-data")
			rest := got
			for n, order := range [][]int{c.first, c.second} {
				want, found := "", false
				for _, i := range order {
					want += spell(frames[n][i].Bytes, c.wordBits)
				}
				_, rest, found = strings.Cut(rest, " "+want)
				if !found {
					t.Fatalf("frame %d: no\n%s in\n%s", n, want, got)
				}
				rest = " " + rest
			}
		})
	}
}

func TestSigrokDecodesAWS2812(t *testing.T) {
	path, _ := record(t, "1, 0, p.i % 2", `type = "ws2812"`, Opts{})
	got := decode(t, path, "rgb_led_ws281x:din=SDI", "rgb_led_ws281x=rgb")
	if want := strings.Repeat("#ff00ff, #ff0000, ", 4); !strings.Contains(got, want) {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestFillerIsDrawnOnRequest(t *testing.T) {
	for _, filler := range []bool{false, true} {
		path, _ := record(t, moving, `type = "a6280"`, Opts{Filler: filler})
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		clocks, marked := strings.Count(string(text), "\n1a\n"), strings.Contains(string(text), "FILLER")
		// Two frames are 50,000 clocks at 5 MHz. The five latches are black, control, two frames and black.
		if filler && (clocks < 50_000 || marked) || !filler && (clocks != 5*8*31 || !marked) {
			t.Errorf("filler %v: %d clocks, FILLER wire %v", filler, clocks, marked)
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		config, output, want string
	}{
		{"", "", "would pass 1 GiB"},
		{"", "mian", `did you mean "main"`},
		{"[[output]]\ntype = 'ddp'\naddress = '127.0.0.1'", "", "has pins to trace"},
		{"[[output]]\ntype = 'ddp'\naddress = '127.0.0.1'", "main", "has no pins to trace"},
	} {
		cfg, err := config.Parse("", c.config)
		if err != nil {
			t.Fatal(err)
		}
		dir := t.TempDir()
		err = Write(t.Context(), cfg, offline.Job{Frames: 1e6}, filepath.Join(dir, "trace.vcd"), Opts{Output: c.output})
		if left, _ := os.ReadDir(dir); err == nil || !strings.Contains(err.Error(), c.want) || len(left) > 0 {
			t.Errorf("got %v and %v, want %q and no file", err, left, c.want)
		}
	}
}
