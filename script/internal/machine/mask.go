package machine

import "github.com/lumen-lights/lumen/script/internal/kernel"

// These are written out for the eight words of a mask, since Go does not unroll loops.
var _ [8]uint64 = kernel.Mask{}

// firstLanes[n] is the mask of n lanes. The bits of other masks beyond those mean nothing.
var firstLanes = func() (masks [kernel.Lanes + 1]kernel.Mask) {
	for lane := range kernel.Lanes {
		masks[lane+1] = masks[lane]
		masks[lane+1][lane/64] |= 1 << (lane % 64)
	}
	return masks
}()

// fillMask gives all lanes a condition that is 0 or 1.
func fillMask(dst *kernel.Column, cond float64) {
	var word uint64
	if cond != 0 {
		word = 1<<64 - 1
	}
	m := dst.Mask()
	m[0], m[1], m[2], m[3] = word, word, word, word
	m[4], m[5], m[6], m[7] = word, word, word, word
}

func and(dst, a, b *kernel.Mask) {
	dst[0], dst[1], dst[2], dst[3] = a[0]&b[0], a[1]&b[1], a[2]&b[2], a[3]&b[3]
	dst[4], dst[5], dst[6], dst[7] = a[4]&b[4], a[5]&b[5], a[6]&b[6], a[7]&b[7]
}

func or(dst, a, b *kernel.Mask) {
	dst[0], dst[1], dst[2], dst[3] = a[0]|b[0], a[1]|b[1], a[2]|b[2], a[3]|b[3]
	dst[4], dst[5], dst[6], dst[7] = a[4]|b[4], a[5]|b[5], a[6]|b[6], a[7]|b[7]
}

func not(dst, a *kernel.Mask) {
	dst[0], dst[1], dst[2], dst[3] = ^a[0], ^a[1], ^a[2], ^a[3]
	dst[4], dst[5], dst[6], dst[7] = ^a[4], ^a[5], ^a[6], ^a[7]
}

func overlap(a, b *kernel.Mask) bool {
	return a[0]&b[0]|a[1]&b[1]|a[2]&b[2]|a[3]&b[3]|a[4]&b[4]|a[5]&b[5]|a[6]&b[6]|a[7]&b[7] != 0
}

func covers(a, b *kernel.Mask) bool {
	return b[0]&^a[0]|b[1]&^a[1]|b[2]&^a[2]|b[3]&^a[3]|b[4]&^a[4]|b[5]&^a[5]|b[6]&^a[6]|b[7]&^a[7] == 0
}

// anyOf tells whether a condition holds for a live lane. The first word mostly decides, and few lanes have no other.
func anyOf(live, cond *kernel.Mask, n int) bool {
	return live[0]&cond[0] != 0 || n > 64 && overlap(live, cond)
}

// allOf tells whether it holds for all of them.
func allOf(live, cond *kernel.Mask, n int) bool {
	return live[0]&^cond[0] == 0 && (n <= 64 || covers(cond, live))
}
