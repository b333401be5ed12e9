package a6280

import (
	"fmt"
	"testing"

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
