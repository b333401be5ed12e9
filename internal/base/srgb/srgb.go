// Package srgb is the transfer curve of screens, from IEC 61966-2-1. It gives the same bits on every CPU.
package srgb

import (
	"math"
	"sync"

	"github.com/lumen-lights/lumen/internal/base/portable"
)

// The curve is a straight line up to ToeLight, which it encodes as ToeValue, and a power beyond.
const (
	ToeValue = 0.04045
	ToeLight = 0.0031308
	ToeSlope = 12.92
)

// Decode returns the light of a value. It clamps to 0..1, and reads NaN as 0.
func Decode(value float64) float64 {
	switch {
	case value >= 1:
		return 1
	case value > ToeValue:
		return portable.Pow((value+0.055)/1.055, 2.4)
	case value > 0:
		return value / ToeSlope
	}
	return 0
}

// CurveSteps is the number of straight pieces in Curve.
const CurveSteps = 2048

// Curve is the power part of the curve against the square root of light. That is so nearly straight that
// reading between its entries is right to a millionth. It must not be changed.
var Curve = sync.OnceValue(func() *[CurveSteps + 1]float64 {
	var table [CurveSteps + 1]float64
	for i := range table {
		table[i] = float64(1.055*portable.Pow(float64(i)/CurveSteps, 2/2.4)) - 0.055
	}
	return &table
})

// Encode returns the value of a share of full light. It clamps to 0..1, and reads NaN as 0.
func Encode(light float64) float64 {
	switch {
	case light >= 1:
		return 1
	case light > ToeLight:
		position := float64(math.Sqrt(light) * CurveSteps)
		step, table := min(int(position), CurveSteps-1), Curve()
		return table[step] + float64((table[step+1]-table[step])*(position-float64(step)))
	case light > 0:
		return float64(ToeSlope * light)
	}
	return 0
}

// byteSteps is fine enough for the dark end, where a byte's step is 1/3294 of full light.
const byteSteps = 1 << 15

var bytes = sync.OnceValue(func() *[byteSteps + 1]byte {
	var table [byteSteps + 1]byte
	for i := range table {
		table[i] = byte(float64(255*Encode(float64(i)/byteSteps)) + 0.5)
	}
	return &table
})

// Byte is Encode for a picture of eight bits.
func Byte(light float32) byte {
	if light > 0 {
		return bytes()[int(min(light, 1)*byteSteps+0.5)]
	}
	return 0
}
