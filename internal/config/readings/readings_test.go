package readings

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/files/textfile"
	"github.com/lumen-lights/lumen/output"
)

const pixels = 8

func parse(text, order string) (*Sheet, error) {
	strip, err := layout.Strip(pixels)
	if err != nil {
		return nil, err
	}
	return Parse("m.csv", text, strip, slices.Repeat([]Set{SetOf(order)}, pixels))
}

func mustParse(t *testing.T, text, order string) *Sheet {
	t.Helper()
	s, err := parse(text, order)
	if err != nil {
		t.Fatalf("%q: %v", text, err)
	}
	return s
}

func TestSheetsAsPeopleSaveThem(t *testing.T) {
	want := slices.Repeat([]Light{blank()}, pixels)
	copy(want[0][:], []float32{0.8, 1, 1.125})
	copy(want[2][:], []float32{1, 0.9, 0})
	want[3] = want[2]
	for _, data := range []string{
		"pixel,r,g,b\n1,0.8,1,1.125\n3-4,1,0.9,0\n",
		"\xef\xbb\xbfPixel;R;G;B\r\n1;0,8;1;1,125\r\n;;;\r\n3-4;1;0,9;0\r\n",
		"S\xfcdfassade, M\xe4rz\n\nLED\tBlue (lx)\tGreen\tRed\tNote\n1\t1,125\t1\t0,8\tgepr\xfcft\n3\x964\t0\t0,9\t1\n",
		"lumen calibration sheet 1,,,\npixel,r,g,b\n1.0,80%,100%,112.5%\n2,,,\n\"3,4\",1,\"0,9\",0\n",
		"sep=;\npixel;r;g;b\n-;lx;lx;lx\n1;0.8;1;1.125\n4..3;1;.9;0\n5;?;?;?",
	} {
		text, err := textfile.Decode([]byte(data))
		if err != nil {
			t.Fatal(err)
		}
		if got := mustParse(t, text, "rgb").Light; !slices.Equal(got, want) {
			t.Errorf("%q gives %v", data, got)
		}
	}
}

func TestFaultsAreNamedWithTheirRow(t *testing.T) {
	const header, colors = "North wall\n\npixel,r,g,b\n", "pixel,r,g,b,rx,ry\n"
	for text, want := range map[string]string{
		header + "1-3,1,1,1\n\n2,1,1,1": "m.csv:6: row 6: pixel 2 is a duplicate: it is already in row 4",
		header + "1,1,,1":               "m.csv:4: row 4: the value of g is missing",
		header + "1,1,1":                "row 4: the value of b is missing",
		header + "1,1,-0.5,1\n2,1,1,x": "row 4: column g: -0.5 is negative; " +
			"light is 0 or more\nm.csv:5: row 5: column b: \"x\" is not a number",
		header + ",1,1,1":                          "row 4: the pixel number is missing",
		header + "9,1,1,1":                         "row 4: there is no pixel 9; the layout has 1 to 8",
		header + "0,1,1,1":                         "row 4: there is no pixel 0",
		header + "1.5,1,1,1":                       "row 4: there is no pixel 1.5",
		header + "03-Apr,1,1,1":                    "made a date of a range",
		header + "1,0,9,1,1":                       "row 4: it has 5 cells under a header of 4",
		header + "1,1,1,1e30":                      "too large",
		header + "1,1,1,NaN":                       "not a number",
		header + "nominal,1,0,1":                   "a nominal LED cannot give 0",
		header + strings.Repeat("1,1,1,1\n", 100):  "more faulty rows",
		colors + "1,1,1,1,0.7":                     "row 2: one of rx and ry is missing",
		colors + "1,1,1,1,70,30":                   "not a CIE 1931 colour",
		"pixel,r,g,b,rx\n":                         "m.csv:1: the columns rx and ry must come together",
		"pixel,rx,ry,rY\n":                         `the columns "ry" and "rY" mean the same`,
		"pixel,r,g\n":                              "m.csv:1: the column b is missing",
		"1,1,1,1\n":                                "no header",
		"":                                         "no header",
		"lumen calibration sheet 2;;\npixel;r;g;b": "m.csv:1: this sheet has version 2",
	} {
		if _, err := parse(text, "rgb"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.80q:\n got %v\nwant %s", text, err, want)
		}
	}
}

func measured(s *Sheet, order string, dimLimit float64) (colorspace.OutputOpts, *Match) {
	out := colorspace.OutputOpts{
		Chip:   output.Chip{Pixels: pixels, Order: order, Duty: output.LinearSteps(255)},
		Pixels: []int32{0, 1, 2, 3, 4, 5, 6, 7},
	}
	match := s.Match(s.Wired, dimLimit)
	match.Apply(&out)
	return out, match
}

func TestMatch(t *testing.T) {
	for _, c := range []struct {
		name, rows string
		dimLimit   float64
		want       string // the first three pixels, then the outliers
	}{
		{"shares", "2,0.8,1,1.25", 0, "[1 1 1 0.8 1 1.25 1 1 1] 0"},
		{"one bright pixel", "1,4,4,4", 0, "[4 4 4 1 1 1 1 1 1] 3"},
		{"lux", "1,80,300,50\n2-8,100,300,40", 0, "[0.8 1 1.25 1 1 1 1 1 1] 0"},
		{"candela", "1,0.25,1,0.125\n2-7,0.5,1,0.125", 0, "[0.5 1 1 1 1 1 1 1 1] 0"},
		{"a stated nominal", "Nominal,100,300,40\n1,80,300,50", 0, "[0.8 1 1.25 1 1 1 1 1 1] 0"},
		{"dead and dim", "1,0,1,0.3\n2,1,0.5,1", 0, "[0 1 0 1 0.5 1 1 1 1] 2"},
		{"a dim batch", "1-3,0.3,1,0.01", 0, "[0.3 1 0 0.3 1 0 0.3 1 0] 3"},
		{"a stated limit", "1,0.7,0.69,1", 0.7, "[0.7 0 1 1 1 1 1 1 1] 1"},
	} {
		out, match := measured(mustParse(t, "pixel,r,g,b\n"+c.rows, "rgb"), "rgb", c.dimLimit)
		if got := fmt.Sprint(out.Measured[:9], len(match.Outliers)); got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}

func TestWhiteLEDs(t *testing.T) {
	for _, c := range []struct{ order, text, want string }{
		{"w", "pixel,w\n1,0.8", "[0.8 1 1 1]"},
		{"grbw", "pixel,r,g,b\n1,0.8,1,1", "[1 0.8 1 1]"},
		{"grbw", "pixel,r,g,b,w\n1,0.8,1,1,0.9", "[1 0.8 1 0.9]"},
	} {
		if out, _ := measured(mustParse(t, c.text, c.order), c.order, 0); fmt.Sprint(out.Measured[:4]) != c.want {
			t.Errorf("%+v: got %v", c, out.Measured)
		}
	}
}

// FuzzParse demands that a sheet which is accepted survives being written, and makes a working pipeline.
func FuzzParse(f *testing.F) {
	f.Add("pixel,r,g,b\n1,0.8,1,1.125\n3-4,1,0.9,0\nnominal,1,?,2\n")
	f.Add("sep=;\nTitle\nPixel;R;G;B;W\n\"1,2\";1.234,5;80%;1e3;\n")
	f.Add("pixel\tr\tg\tb\trx\try\tgx\tgy\n1\t100\t300\t40\t0,7\t0,3\t\t\n")
	f.Fuzz(func(t *testing.T, text string) {
		s, err := parse(text, "rgb")
		if err != nil {
			if !strings.HasPrefix(err.Error(), "m.csv:") {
				t.Fatalf("the error names no file: %v", err)
			}
			return
		}
		again := mustParse(t, string(s.Bytes()), "rgb")
		again.Rows = s.Rows
		if !reflect.DeepEqual(again, s) {
			t.Fatalf("%v came back as %v", s, again)
		}
		out, _ := measured(s, "rgb", 0)
		pipeline, err := colorspace.NewPipeline(colorspace.Opts{FPS: 1, Outputs: []colorspace.OutputOpts{out}})
		if err != nil {
			t.Fatal(err)
		}
		on, codes := slices.Repeat([]float32{1}, pixels), [][]output.Frame{{out.Chip.NewFrame()}}
		pipeline.Convert(0, &colorspace.Light{R: on, G: on, B: on}, 1, codes)
		if slices.Max(codes[0][0].Levels) != math.MaxUint8 {
			t.Fatalf("no LED is at full drive for white: %v", codes)
		}
	})
}
