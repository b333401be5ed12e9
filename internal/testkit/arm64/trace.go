package arm64

import (
	"bufio"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/lumen-lights/lumen/internal/testkit/needs"
)

// trace runs the benchmark under qemu, and returns the instructions from each markStart to its markEnd.
func trace(b *testing.B) [][]uint32 {
	path := filepath.Join(b.TempDir(), "log")
	qemu := exec.CommandContext(b.Context(), needs.Program(b, "qemu-aarch64"), "-d", "in_asm,exec,nochain", "-D", path,
		buildTests(b), "-test.run=^$", "-test.bench=^"+b.Name()+"$", "-test.benchtime=1x")
	qemu.Env = append(os.Environ(), tracing+"=1", "GODEBUG=asyncpreemptoff=1")
	if out, err := qemu.CombinedOutput(); err != nil {
		b.Fatalf("%v\n%s", err, out)
	}
	log, err := os.Open(path)
	if err != nil {
		b.Fatal(err)
	}
	defer log.Close()
	return readLog(bufio.NewScanner(log))
}

// readLog reads qemu's log. That lists a block of instructions when it is translated, and names it each time it runs:
//
//	IN: main.f
//	0x0007fe40:  f94003e0  ldr      x0, [sp]
//	Trace 0: 0x7f64c0000200 [0000000001009331/000000000007fe40/00000001/00000200] main.f
func readLog(lines *bufio.Scanner) (stretches [][]uint32) {
	hex := func(digits string) uint64 {
		n, _ := strconv.ParseUint(strings.Trim(strings.TrimPrefix(digits, "0x"), ":"), 16, 64)
		return n
	}
	blocks := map[uint64][]uint32{}
	var start uint64  // of the block that is being listed
	var thread string // that is between marks, if any
	for lines.Scan() {
		switch fields := strings.Fields(lines.Text()); {
		case len(fields) == 0:
		case fields[0] == "IN:":
			start = 0
		case strings.HasPrefix(fields[0], "0x"):
			if start == 0 {
				start = hex(fields[0])
				blocks[start] = nil
			}
			blocks[start] = append(blocks[start], uint32(hex(fields[1])))
		case fields[0] != "Trace":
		case strings.HasSuffix(lines.Text(), "arm64.markStart"):
			thread, stretches = fields[1], append(stretches, nil)
		case strings.HasSuffix(lines.Text(), "arm64.markEnd"):
			thread = ""
		case fields[1] == thread && !isScheduler(fields[len(fields)-1]):
			last := &stretches[len(stretches)-1]
			*last = append(*last, blocks[hex(strings.Split(fields[3], "/")[1])]...)
		}
	}
	return stretches
}

// isScheduler tells the functions that run when Go interrupts a goroutine, which qemu's slowness brings about.
func isScheduler(function string) bool {
	movesMemory := strings.HasPrefix(function, "runtime.mem") || strings.HasPrefix(function, "runtime.duff")
	return !movesMemory && (strings.HasPrefix(function, "runtime") || strings.HasPrefix(function, "internal/"))
}
