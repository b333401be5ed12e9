package a627x

import (
	"fmt"
	"math"
	"testing"

	"periph.io/x/conn/v3/physic"
)

func TestChannelsRunOnPastUnusedOutputs(t *testing.T) {
	e, err := New(Opts{Model: A6279, Pixels: 6, Order: "rgb", Unused: []int{15}})
	if err != nil {
		t.Fatal(err)
	}
	frame := e.Chip().NewFrame()
	frame.Levels[0], frame.Levels[14], frame.Levels[15] = 0x201, 0x100, 0x280
	want := map[int]string{0: "00000001", 7: "00010000", 8: "00004000", 9: "00010001"}
	for k, plane := range e.Encode(&frame) {
		if want[k] == "" {
			want[k] = "00000000"
		}
		if got := fmt.Sprintf("%s %X", plane.Kind, plane.Bytes); got != fmt.Sprintf("plane%d %s", k, want[k]) {
			t.Errorf("got %s, want %s", got, want[k])
		}
	}
}

func TestCurrentFitsTheDatasheetsTables(t *testing.T) {
	for _, c := range []struct {
		model Model
		ohms  physic.ElectricResistance
		ma    float64
	}{{A6276, 250, 75.5}, {A6276, 470, 40}, {A6279, 225, 75.5}, {A6279, 470, 40}, {A6278, 3900, 5}} {
		if got := fullMA(Opts{Model: c.model, Rext: c.ohms * physic.Ohm}); math.Abs(got/c.ma-1) > 0.021 {
			t.Errorf("%+v: %v mA", c, got)
		}
	}
}

func TestBadOptions(t *testing.T) {
	for _, opts := range []Opts{
		{Order: "rgb"},
		{Pixels: 1, Order: "w", Bits: 11},
		{Pixels: 1, Order: "w", Model: 3},
		{Pixels: 1, Order: "w", Cycles: -1},
		{Pixels: 1, Order: "w", Model: A6278, Unused: []int{8}},
	} {
		if _, err := New(opts); err == nil {
			t.Errorf("%+v was accepted", opts)
		}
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
