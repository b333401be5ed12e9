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
