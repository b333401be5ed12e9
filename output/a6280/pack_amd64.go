//go:build !purego

package a6280

import "golang.org/x/sys/cpu"

//go:generate go run ./internal/gen -out pack_amd64.s

// packGroupsAVX2 writes 32 bytes for each group, so it may clear one byte ahead of the last. Groups must not be 0.
//
//go:noescape
func packGroupsAVX2(dst []byte, levels []uint16, groups, groupBytes int, shifts *[2][groupChips]uint32)

// packGroupsFast packs as many of the nearest groups as it can, and returns their number.
func packGroupsFast(dst []byte, levels []uint16, groupBytes int) int {
	groups := min(len(levels)/groupPins, (len(dst)-(32-groupBytes))/groupBytes)
	if groups == 0 || !cpu.X86.HasAVX2 {
		return 0
	}
	// How far each word moves down and its farther neighbour up, the farthest chip first. By 32, nothing is left.
	shifts := [2][groupChips]uint32{{7, 6, 5, 4, 3, 2, 1, 0}, {32, 25, 26, 27, 28, 29, 30, 31}}
	if groupBytes == 32 {
		shifts = [2][groupChips]uint32{1: {32, 32, 32, 32, 32, 32, 32, 32}}
	}
	packGroupsAVX2(dst, levels, groups, groupBytes, &shifts)
	return groups
}
