//go:build generate

// Gen writes the AVX2 and NEON kernels of package kernel. Both take their arithmetic from formulas.go, and differ in
// how they move values to and from memory.
package main

import (
	"log"
	"os"
)

const (
	lanes        = 8
	matricesSize = 9 * 4 * lanes
)

func main() {
	if err := os.WriteFile("neon_arm64.s", writeNEON(), 0o666); err != nil {
		log.Fatal(err)
	}
	writeAVX2()
}
