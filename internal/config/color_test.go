package config

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/output"
)

const testPrimaries = "primaries = { r = [0.70, 0.30, 110], g = [0.17, 0.74, 320], b = [0.14, 0.04, 45] }\n"

// withSheet reads a config of two pixels beside a sheet named m.csv.
func withSheet(t *testing.T, text, sheet string) (*Config, error) {
	t.Helper()
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "m.csv"), []byte(sheet), 0o600); err != nil {
		t.Fatal(err)
	}
	return Parse(filepath.Join(dir, "lumen.toml"), "layout.strip = 2\n"+text)
}

// codesFor returns the levels and dots of each output for one grey value of a show.
func codesFor(t *testing.T, cfg *Config, grey float64) (text string) {
	t.Helper()
	pipeline, err := cfg.NewPipeline()
	if err != nil {
		t.Fatal(err)
	}
	var codes [][]output.Frame
	for _, out := range cfg.Outputs {
		codes = append(codes, []output.Frame{out.Chip.NewFrame()})
	}
	plane := make([]float32, 2)
	cfg.Color.Curve.Decode(plane, []float64{grey, grey})
	pipeline.Convert(0, &colorspace.Light{R: plane, G: plane, B: plane}, 1, codes)
	for _, subframes := range codes {
		text += fmt.Sprintf("%d %d", subframes[0].Levels, subframes[0].Dots)
	}
	return text
}

func TestColorKeys(t *testing.T) {
	const one, sheet = "[[output]]\npixels = 1\n", "pixel,r,g,b\n1,0.5,1,1\n"
	for _, c := range []struct {
		text string
		grey float64
		want string
	}{
		{one, 0.5, "[222 222 222] [127 127 127]"},
		{"color.gamma = 1\n" + one, 0.5, "[511 511 511] [127 127 127]"},
		{"color.gamma = 'sRGB'\n" + one, 0.5, "[218 218 218] [127 127 127]"},
		{"color.gamma = 'cie'\n" + one, 0.5, "[188 188 188] [127 127 127]"},
		{"color.brightness = 0.25\n" + one, 1, "[255 255 255] [127 127 127]"},
		{one + "order = 'grb'\ndot = [1, 2, 3]", 1, "[1023 1023 1023] [2 1 3]"},
		{one + "dot = { b = 3, r = 1, g = 2 }", 1, "[1023 1023 1023] [1 2 3]"},
		{one + "balance = [1, 0.5, 0.75]", 1, "[1023 1023 1023] [127 27 77]"},
		{one + "type = 'apa102'", 0.1, "[2 2 2] [31 31 31]"},
		{one + "type = 'apa102'\ndynamic_dot = true", 0.1, "[50 50 50] [1 1 1]"},
		{one + "type = 'ws2812'\nchannel_ma = 20\n[[supply]]\nmax_ma = 30", 1, "[126 126 126] []"},
		{"color.calibration = 'm.csv'\n" + one + one + "calibrated = false", 1,
			"[1023 1023 1023] [127 27 27][1023 1023 1023] [127 127 127]"},
	} {
		cfg, err := withSheet(t, c.text, sheet)
		if err != nil {
			t.Errorf("%s: %v", c.text, err)
		} else if got := codesFor(t, cfg, c.grey); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.text, got, c.want)
		}
	}
}

func TestColorMistakes(t *testing.T) {
	const out, network = "[[output]]\n", "[[output]]\ntype = 'ddp'\naddress = '127.0.0.1'\n"
	for text, want := range map[string]string{
		"color.gamma = 0":                                      ":2: gamma must be a number from 0.1 to 5",
		"color.gamma = 'linear'":                               ":2: gamma must be",
		"color.white = 100":                                    ":2: white must be a colour temperature",
		"color.white = [0.7, 0.3]":                             ":2: white must be",
		out + "dot = 128":                                      ":3: dot must be a number from 0 to 127",
		out + "dot = [1, 2]":                                   "a list with one for each of r, g, b",
		out + "dot = 0.8":                                      "for a share of light, use balance",
		out + "dynamic_dot = true":                             "cannot change with each frame",
		out + "white_led = 4000":                               ":3: white_led is for pixels with a white LED",
		out + "type = 'apa102'\ndot = [1, 2, 3]":               "share one current",
		out + "order = 'w'\n" + testPrimaries:                  ":4: primaries need a red, a green and a blue LED",
		out + "primaries = { r = [0.7, 0.3, 1] }":              "needs g",
		out + strings.Replace(testPrimaries, "0.74", "0.2", 1): ":3: the primaries cannot mix the white",
		network + "dot = 3":                                    "no dot correction",
		network + "[[supply]]\nmax_ma = 10":                    "such as channel_ma = 20",
		"[[supply]]":                                           "needs max_ma",
		"[[supply]]\nmax_ma = 0":                               ":3: max_ma must be",
		"[[supply]]\nmax_ma = 1\noutputs = ['mian']":           `:4: there is no output "mian"; did you mean "main"?`,
		"[[supply]]\nmax_ma = 1\noutputs = []":                 "outputs is empty",
		out + "pixels = 1\n[[supply]]\nmax_ma = 1\npixels = 2": "none of these pixels",
		"color.calibration = 'm.csv'":                          "m.csv:2: row 2: column g: -1 is negative",
	} {
		if _, err := withSheet(t, text, "pixel,r,g,b\n1,1,-1,1"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s:\n got %v\nwant %s", text, err, want)
		}
	}
}

func TestColorWarnings(t *testing.T) {
	const sheet = "color.calibration = 'm.csv'\n"
	for _, c := range []struct{ text, sheet, want string }{
		{sheet, "pixel,r,g,b\n2,1,0,1", "m.csv:2: pixel 2 green is dead"},
		{sheet, "pixel,r,g,b", "no readings"},
		{sheet, "pixel,r,g,b\n1,100,?,?", "5 LEDs have no reading"},
		{"[[output]]\n" + testPrimaries +
			"[[output]]\nprimaries = { r = [0.7, 0.3, 0.3], g = [0.2, 0.7, 0.6], b = [0.14, 0.04, 0.1] }",
			"", `:3: output "output1" runs at 0 %`},
	} {
		cfg, err := withSheet(t, c.text, c.sheet)
		if err != nil {
			t.Fatal(err)
		}
		if !slices.ContainsFunc(cfg.Warnings, func(warning string) bool { return strings.Contains(warning, c.want) }) {
			t.Errorf("got %q, want %s", cfg.Warnings, c.want)
		}
	}
}

func TestASheetDoesNotRepeatWhatPrimariesDo(t *testing.T) {
	brighter := strings.Replace(testPrimaries, "110", "160", 1)
	outputs := "[[output]]\npixels = 1\n" + testPrimaries + "[[output]]\npixels = 2\n" + brighter
	var codes []string
	for _, color := range []string{"", "color.calibration = 'm.csv'\n"} {
		cfg, err := withSheet(t, color+outputs, "pixel,r,g,b\n1,110,320,45\n2,160,320,45")
		if err != nil {
			t.Fatal(err)
		}
		codes = append(codes, codesFor(t, cfg, 1))
	}
	if codes[0] != codes[1] {
		t.Errorf("without the sheet %s, with it %s", codes[0], codes[1])
	}
}
