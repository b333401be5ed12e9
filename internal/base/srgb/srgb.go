// Package srgb is the transfer curve of screens, from IEC 61966-2-1. It gives the same bits on every CPU.
package srgb

import (
	"math"
	"sync"

	"github.com/lumen-lights/lumen/internal/base/portable"
)

// The curve is a straight line up to these points, and a power beyond.
const (
	straightValue = 0.04045
	straightLight = 0.0031308
	slope         = 12.92
)

// Decode returns the light of a value. It clamps to 0..1, and reads NaN as 0.
func Decode(value float64) float64 {
	switch {
	case value >= 1:
		return 1
	case value > straightValue:
		return portable.Pow((value+0.055)/1.055, 2.4)
	case value > 0:
		return value / slope
	}
	return 0
}

const powerSteps = 2048

// power is the power part of the curve against the square root of light. That is so nearly straight that
// reading between its entries is right to a millionth.
var power = sync.OnceValue(func() *[powerSteps + 1]float64 {
	var table [powerSteps + 1]float64
	for i := range table {
		table[i] = float64(1.055*portable.Pow(float64(i)/powerSteps, 2/2.4)) - 0.055
	}
	return &table
})

// Encode returns the value of a share of full light. It clamps to 0..1, and reads NaN as 0.
func Encode(light float64) float64 {
	switch {
	case light >= 1:
		return 1
	case light > straightLight:
		position := float64(math.Sqrt(light) * powerSteps)
		step, table := min(int(position), powerSteps-1), power()
		return table[step] + float64((table[step+1]-table[step])*(position-float64(step)))
	case light > 0:
		return float64(slope * light)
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
