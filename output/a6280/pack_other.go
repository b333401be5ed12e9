//go:build (!amd64 && !arm64) || purego

package a6280

func packGroupsFast([]byte, []uint16, int) int { return 0 }
