package srgb

import (
	"math"
	"testing"

	"github.com/lucasb-eyer/go-colorful"
)

func TestEveryByteComesBackFromItsLight(t *testing.T) {
	for want := range 256 {
		light, _, _ := colorful.Color{R: float64(want) / 255}.LinearRgb()
		if got := Byte(float32(light)); int(got) != want {
			t.Errorf("Byte(%v) = %d, want %d", light, got, want)
		}
	}
	if Byte(-1) != 0 || Byte(float32(math.NaN())) != 0 || Byte(float32(math.Inf(1))) != 255 {
		t.Error("light outside 0..1 is not clamped")
	}
}

func TestTheCurveAgreesWithColorful(t *testing.T) {
	for x := 1e-5; x < 1; x *= 1.0003 {
		if got, want := Encode(x), colorful.LinearRgb(x, 0, 0).R; math.Abs(got-want) > 1e-6 {
			t.Fatalf("%v is encoded as %v, want %v", x, got, want)
		}
		if want, _, _ := (colorful.Color{R: x}).LinearRgb(); math.Abs(Decode(x)-want) > 1e-14 {
			t.Fatalf("%v is decoded as %v, want %v", x, Decode(x), want)
		}
	}
}
