//go:build !purego

package a6280

// packGroupsNEON writes 32 bytes for each group, so it may clear one byte ahead of the last. Groups must not be 0.
//
//go:noescape
func packGroupsNEON(dst []byte, levels []uint16, groups, groupBytes int, shifts *[2][groupChips]int32)

// packGroupsFast packs as many of the nearest groups as it can, and returns their number.
func packGroupsFast(dst []byte, levels []uint16, groupBytes int) int {
	groups := min(len(levels)/groupPins, (len(dst)-(32-groupBytes))/groupBytes)
	if groups == 0 {
		return 0
	}
	// How far each word and its farther neighbour move up, the nearest chip first. By 32, nothing is left.
	shifts := [2][groupChips]int32{{0, -1, -2, -3, -4, -5, -6, -7}, {31, 30, 29, 28, 27, 26, 25, 32}}
	if groupBytes == 32 {
		shifts = [2][groupChips]int32{1: {32, 32, 32, 32, 32, 32, 32, 32}}
	}
	packGroupsNEON(dst, levels, groups, groupBytes, &shifts)
	return groups
}
