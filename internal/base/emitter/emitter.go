// Package emitter lists the colours of LED that a pixel may have, each with the letter that stands for it in an order.
package emitter

import (
	"slices"
	"strings"
)

const (
	// Letters has the letter of each kind.
	Letters = "rgbwcalti"
	// MaxInPixel is the most emitters that one pixel may have.
	MaxInPixel = 7
)

// A Kind is one colour of LED.
type Kind struct {
	Letter byte
	Name   string
	// X, Y and Luminance are CIE 1931 xyY, typical of the kind. Luminances are relative to one another.
	X, Y, Luminance float64
	// Tint is the nearest that a screen comes to it, in linear sRGB.
	Tint [3]float32
}

// Of returns the kind that one of Letters stands for in an order. Beside a cool white, w is a warm one.
func Of(letter byte, order string) Kind {
	switch letter {
	case 'r':
		return Kind{letter, "red", 0.700, 0.299, 40, [3]float32{1, 0, 0}}
	case 'g':
		return Kind{letter, "green", 0.170, 0.720, 100, [3]float32{0, 1, 0}}
	case 'b':
		return Kind{letter, "blue", 0.140, 0.045, 12, [3]float32{0, 0, 1}}
	case 'c': // 6500 K
		return Kind{letter, "cool white", 0.3127, 0.3290, 160, [3]float32{1, 1, 1}}
	case 'a':
		return Kind{letter, "amber", 0.570, 0.420, 70, [3]float32{1, 0.2, 0}}
	case 'l':
		return Kind{letter, "lime", 0.415, 0.550, 140, [3]float32{0.75, 1, 0}}
	case 't':
		return Kind{letter, "cyan", 0.085, 0.490, 70, [3]float32{0, 1, 0.6}}
	case 'i':
		return Kind{letter, "indigo", 0.156, 0.020, 5, [3]float32{0.03, 0, 1}}
	}
	if strings.Contains(order, "c") { // 2700 K
		return Kind{letter, "warm white", 0.4599, 0.4106, 150, [3]float32{1, 0.42, 0.1}}
	}
	return Kind{letter, "white", 0.3127, 0.3290, 160, [3]float32{1, 1, 1}}
}

// Named returns the letter for a word in lower case without spaces, such as "r", "red" or "warmwhite".
func Named(word string) (letter byte, ok bool) {
	switch word {
	case "ww", "warm", "warmwhite":
		return 'w', true
	case "cw", "cool", "cold", "coolwhite", "coldwhite":
		return 'c', true
	}
	at := slices.IndexFunc([]byte(Letters), func(l byte) bool { return word == string(l) || word == Of(l, "").Name })
	if at < 0 {
		return 0, false
	}
	return Letters[at], true
}

// IsRGBW tells whether an order has no emitters but red, green, blue and one white.
func IsRGBW(order string) bool { return strings.Trim(order, "rgbw") == "" }

// IsOrder tells whether a pixel can have these channels: one to MaxInPixel of Letters, none twice.
func IsOrder(order string) bool {
	for _, letter := range order {
		if !strings.ContainsRune(Letters, letter) || strings.Count(order, string(letter)) > 1 {
			return false
		}
	}
	return order != "" && len(order) <= MaxInPixel
}

// Tint returns roughly how a pixel looks, in linear sRGB, when its channels give these shares of their light.
func Tint(order string, shares []float32) (r, g, b float32) {
	for c, share := range shares[:len(order)] {
		tint := Of(order[c], order).Tint
		r, g, b = r+float32(share*tint[0]), g+float32(share*tint[1]), b+float32(share*tint[2])
	}
	return r, g, b
}
