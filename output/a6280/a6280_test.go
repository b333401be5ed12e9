package a6280

import (
	"bytes"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"periph.io/x/conn/v3/physic"

	"github.com/lumen-lights/lumen/output"
)

func TestKnownWords(t *testing.T) {
	two := []uint16{1, 2, 3, 1023, 0, 512}
	for _, c := range []struct {
		name     string
		model    Model
		frame    output.Frame
		transfer int
		want     string
	}{
		{"OUT1 at full", A6280, output.Frame{Levels: []uint16{0, 1023, 0}, Dots: make([]uint8, 3)}, 1, "000FFC00"},
		{"control", A6280, output.Frame{Levels: make([]uint16, 3), Dots: []uint8{100, 120, 100}}, 0, "4641E064"},
		{"two A6280", A6280, output.Frame{Levels: two, Dots: make([]uint8, 6)}, 1, "100001FF80300801"},
		{"two A6281", A6281, output.Frame{Levels: two, Dots: make([]uint8, 6)}, 1, "200003FF00300801"},
	} {
		e, err := New(Opts{Model: c.model, Pixels: len(c.frame.Levels) / 3, Order: "rgb"})
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprintf("%X", e.Encode(&c.frame)[c.transfer].Bytes); got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}

// spell writes words out as text, the farthest chip's first, and reads that back as bytes.
func spell(words []uint32, width int) []byte {
	text := ""
	for _, word := range words {
		text = fmt.Sprintf("%0*b", width, word) + text
	}
	number, _ := new(big.Int).SetString(text, 2)
	return number.FillBytes(make([]byte, (len(text)+7)/8))
}

func TestPackingAgainstWordsSpeltOut(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 600 {
		opts := Opts{Model: Model(rng.IntN(2)), Pixels: 1 + rng.IntN(50), Order: "rgbw"[:1+rng.IntN(4)]}
		used, width, mode := []int{0, 1, 2}, 32, 0
		if rng.IntN(4) == 0 {
			opts.Unused, used = []int{1}, []int{0, 2}
		}
		if opts.Model == A6280 {
			width, mode = 31, rng.IntN(4)
			opts.Divider = 1 << mode
		}
		e, err := New(opts)
		if err != nil {
			t.Fatal(err)
		}
		frame := e.Chip().NewFrame()
		for range 2 { // the second frame must leave nothing of the first
			chips := (len(frame.Levels) + len(used) - 1) / len(used)
			pwm, control := make([]uint32, chips), slices.Repeat([]uint32{1<<30 + uint32(mode)<<7}, chips)
			for i := range frame.Levels {
				// Codes out of range must not reach the address or the factory test bits.
				frame.Levels[i], frame.Dots[i] = uint16(rng.Uint32()), uint8(rng.Uint32())
				pwm[i/len(used)] += uint32(frame.Levels[i]%1024) << (10 * used[i%len(used)])
				control[i/len(used)] += uint32(frame.Dots[i]%128) << (10 * used[i%len(used)])
			}
			for i, words := range [][]uint32{control, pwm} {
				if got, want := e.Encode(&frame)[i], spell(words, width); !bytes.Equal(got.Bytes, want) {
					t.Fatalf("%+v: %s is\n%X, want\n%X", opts, got.Kind, got.Bytes, want)
				}
			}
		}
	}
}

func TestAChainThatIsSplitOverTheCoresHasNoSeams(t *testing.T) {
	const chips = 2*chipsPerPiece + 13
	rng := rand.New(rand.NewPCG(2, 2))
	for model, width := range map[Model]int{A6280: 31, A6281: 32} {
		e, err := New(Opts{Model: model, Pixels: chips})
		if err != nil {
			t.Fatal(err)
		}
		frame := e.Chip().NewFrame()
		for i := range frame.Levels {
			frame.Levels[i], frame.Dots[i] = uint16(rng.IntN(1024)), uint8(rng.IntN(128))
		}
		wire := e.Encode(&frame)
		field := func(data []byte, chip, from, length int) (value int) {
			for i := range length {
				bit := chip*width + from + i // from the end of the transfer
				value |= int(data[len(data)-1-bit/8]>>(bit%8)&1) << i
			}
			return value
		}
		for i, level := range frame.Levels {
			chip, from := i/3, i%3*10
			if field(wire[1].Bytes, chip, from, 10) != int(level) ||
				field(wire[0].Bytes, chip, from, 10) != int(frame.Dots[i]) ||
				field(wire[1].Bytes, chip, 30, 1) != 0 || field(wire[0].Bytes, chip, 30, 1) != 1 {
				t.Fatalf("model %d: chip %d is wrong", model, chip+1)
			}
		}
	}
}

func TestChipMatchesTheDatasheetsTables(t *testing.T) {
	e, err := New(Opts{Pixels: 1, Order: "rgb", Rext: 5 * physic.KiloOhm})
	if err != nil {
		t.Fatal(err)
	}
	chip := e.Chip()
	got := []float64{
		chip.Duty[0], chip.Duty[1], chip.Duty[2], chip.Duty[1023], chip.Dot[0], chip.Dot[1], chip.Dot[2],
		chip.Dot[127],
	}
	if want := []float64{0, 2.0 / 1024, 3.0 / 1024, 1, 0.365, 0.37, 0.375, 1}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if math.Abs(chip.FullMA-150) > 1 {
		t.Errorf("%v mA at 5 kΩ, want 150", chip.FullMA)
	}
}

func TestBadOptions(t *testing.T) {
	for _, opts := range []Opts{
		{Order: "rgb"},
		{Pixels: 1, Order: "w", Divider: 3},
		{Pixels: 1, Order: "w", Divider: 16},
		{Pixels: 1, Order: "w", Divider: 2, Model: A6281},
		{Pixels: 1, Order: "w", Model: 2},
		{Pixels: 1, Order: "w", Updates: -1},
		{Pixels: 1, Order: "w", Unused: []int{3}},
		{Pixels: 1, Order: "w", Unused: []int{0, 1, 2}},
	} {
		if _, err := New(opts); err == nil {
			t.Errorf("%+v was accepted", opts)
		}
	}
}

// BenchmarkEncodeAgainstCopy times Encode and a copy of its PWM transfer in turns, and reports the ratio of their
// best times.
func BenchmarkEncodeAgainstCopy(b *testing.B) {
	for _, pixels := range []int{1024, 16384, 100_000, 1_000_000} {
		b.Run(fmt.Sprint(pixels), func(b *testing.B) {
			e, err := New(Opts{Pixels: pixels, Order: "rgb"})
			if err != nil {
				b.Fatal(err)
			}
			frame := e.Chip().NewFrame()
			for i := range frame.Levels {
				frame.Levels[i] = uint16(i * 7 % 1024)
			}
			wire := e.Encode(&frame)[1].Bytes
			copied, repeats := make([]byte, len(wire)), 1+200_000/pixels
			best := func(so *time.Duration, work func()) {
				start := time.Now()
				for range repeats {
					work()
				}
				*so = min(*so, time.Since(start))
			}
			encoding, copying := time.Hour, time.Hour
			for b.Loop() {
				best(&encoding, func() { e.Encode(&frame) })
				best(&copying, func() { copy(copied, wire) })
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(float64(encoding)/float64(repeats*pixels), "ns/pixel")
			b.ReportMetric(float64(encoding)/float64(copying), "x-copy")
		})
	}
}

func TestOrderIsRGBIfEmpty(t *testing.T) {
	e, err := New(Opts{Pixels: 1})
	if err != nil {
		t.Fatal(err)
	}
	if order := e.Chip().Order; order != "rgb" {
		t.Errorf("got %q", order)
	}
}
