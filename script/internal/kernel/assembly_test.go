package kernel

import (
	"maps"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"testing"

	"github.com/lumen-lights/lumen/internal/testkit/arm64"
)

func TestNEONUnderQemu(t *testing.T) { arm64.RunTests(t, "Agree|Gather|AllocateNothing") }

func TestNEONEncodings(t *testing.T) { arm64.CheckWords(t, "neon_arm64.s") }

// When avo runs out of registers it goes on to those of AVX-512, which works on some CPUs and crashes on the others.
func TestAVX2KeepsToSixteenRegisters(t *testing.T) {
	text, err := os.ReadFile("avx2_amd64.s")
	if err != nil {
		t.Fatal(err)
	}
	if line := regexp.MustCompile(`.*\b[XY](1[6-9]|[23]\d)\b.*`).Find(text); line != nil {
		t.Errorf("too many registers in %s", line)
	}
}

// BenchmarkNEONModel takes the first shape of each formula, and the natives.
func BenchmarkNEONModel(b *testing.B) {
	const lanes = Lanes / 2
	var pairs []arm64.Pair
	inGo, inNEON, seen, columns := Portable(), Fastest(), map[string]bool{}, rampBench()
	for code, kernels := range inGo.Ending {
		for i, k := range kernels {
			if !seen[k.Name] {
				seen[k.Name] = true
				pairs = append(pairs, arm64.Pair{Name: k.Name, Go: func() { k.Run(lanes, &columns.Operands) },
					NEON: func() { inNEON.Ending[code][i].Run(lanes, &columns.Operands) }})
			}
		}
	}
	call := newCall(rand.New(rand.NewPCG(1, 2)))
	for _, name := range slices.Sorted(maps.Keys(natives)) {
		slow, fast := nativeKernel(inGo, natives[name]), nativeKernel(inNEON, natives[name])
		pairs = append(pairs,
			arm64.Pair{Name: name, Go: func() { slow(lanes, call) }, NEON: func() { fast(lanes, call) }})
	}
	arm64.Model(b, lanes, pairs)
}
