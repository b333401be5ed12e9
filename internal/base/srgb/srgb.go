// Package srgb shows linear light on a screen. It is for viewers, and no part of the frame path.
package srgb

import (
	"math"
	"sync"
)

// steps is fine enough for the dark end, where a byte's step is 1/3294 of full light.
const steps = 1 << 15

var table = sync.OnceValue(func() *[steps + 1]byte {
	var bytes [steps + 1]byte
	for i := range bytes {
		light := float64(i) / steps
		value := 12.92 * light // IEC 61966-2-1
		if light > 0.0031308 {
			value = 1.055*math.Pow(light, 1/2.4) - 0.055
		}
		bytes[i] = byte(255*value + 0.5)
	}
	return &bytes
})

// Byte returns the sRGB value of a share of full light. It clamps, and reads NaN as 0.
func Byte(light float32) byte {
	if light > 0 {
		return table()[int(min(light, 1)*steps+0.5)]
	}
	return 0
}
