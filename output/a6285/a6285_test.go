package a6285

import (
	"fmt"
	"testing"

	"periph.io/x/conn/v3/physic"
)

func TestDotsGoAheadOfThePlanes(t *testing.T) {
	e, err := New(Opts{Pixels: 17, Order: "w", Bits: 2})
	if err != nil {
		t.Fatal(err)
	}
	frame := e.Chip().NewFrame()
	e.Encode(&frame)
	for pin := range 16 {
		frame.Dots[pin] = uint8(pin)
	}
	frame.Levels[15], frame.Levels[16] = 1, 2
	got := ""
	for _, transfer := range e.Encode(&frame) {
		got += fmt.Sprintf("%s %X\n", transfer.Kind, transfer.Bytes)
	}
	want := "dot 000000000000000000000000007F1E3868C16284880E182840608080\nplane0 00008000\nplane1 00010000\n"
	if got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestChipMatchesTheDatasheet(t *testing.T) {
	for ohms, ma := range map[physic.ElectricResistance]float64{600: 80, 1200: 40} {
		e, err := New(Opts{Pixels: 1, Order: "w", Rext: ohms * physic.Ohm, Dimming: Current})
		if err != nil {
			t.Fatal(err)
		}
		if chip := e.Chip(); chip.FullMA != ma || len(chip.Duty) != 128 || chip.Dot != nil {
			t.Errorf("%d Ω: %v mA, %d levels, %d dots", ohms, chip.FullMA, len(chip.Duty), len(chip.Dot))
		}
	}
}

func TestBadOptions(t *testing.T) {
	for _, opts := range []Opts{
		{Order: "rgb"},
		{Pixels: 1, Order: "w", Bits: 11},
		{Pixels: 1, Order: "w", Dimming: 2},
		{Pixels: 1, Order: "w", Cycles: -1},
		{Pixels: 1, Order: "w", Unused: []int{16}},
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
