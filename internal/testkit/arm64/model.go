package arm64

import (
	"fmt"
	"math"
	"os"
	"regexp"
	"runtime"
	"runtime/debug"
	"strconv"
	"strings"
	"testing"
	"text/tabwriter"

	"github.com/lumen-lights/lumen/internal/testkit/needs"
)

// A Pair is the same work done by Go's own code and by NEON.
type Pair struct {
	Name     string
	Go, NEON func()
}

// tracing is set in the environment of the benchmark that runs under qemu.
const tracing = "LUMEN_TRACING"

// Model prints the cycles a lane that llvm-mca predicts for each pair. It runs the calling benchmark again under qemu,
// and gives llvm-mca the instructions that really ran. The models leave out caches and mispredicted branches.
func Model(b *testing.B, lanes int, pairs []Pair) {
	if os.Getenv(tracing) != "" {
		runMarked(pairs)
		return
	}
	stretches := trace(b)
	if len(stretches) != 2*len(pairs) {
		b.Fatalf("the trace has %d stretches for %d pairs", len(stretches), len(pairs))
	}
	source := disassemble(b, stretches)
	rows := make([]string, len(pairs))
	heading, means := "Cycles a lane", "Geometric mean"
	for _, cpu := range []string{"cortex-a53", "cortex-a72", "neoverse-n1"} {
		cycles, logSum := predict(b, cpu, source), 0.0
		for i := range pairs {
			inGo, inNEON := cycles[2*i]/float64(lanes), cycles[2*i+1]/float64(lanes)
			rows[i] += fmt.Sprintf("\t%.1f\t%.1f\t%.2f×", inGo, inNEON, inGo/inNEON)
			logSum += math.Log(inGo / inNEON)
		}
		mean := math.Exp(logSum / float64(len(pairs)))
		heading, means = heading+"\t"+cpu+": Go\tNEON\tratio", means+fmt.Sprintf("\t\t\t%.2f×", mean)
		b.ReportMetric(mean, "Go/NEON-"+cpu)
	}
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, heading)
	for i, pair := range pairs {
		fmt.Fprintln(table, pair.Name+rows[i])
	}
	fmt.Fprintln(table, means)
	table.Flush()
	b.ReportMetric(0, "ns/op")
}

// runMarked runs each function once to grow the stack and fill any tables, and once between marks.
func runMarked(pairs []Pair) {
	runtime.LockOSThread()
	debug.SetGCPercent(-1)
	for _, pair := range pairs {
		for _, work := range []func(){pair.Go, pair.NEON} {
			work()
			markStart()
			work()
			markEnd()
		}
	}
}

//go:noinline
func markStart() {}

//go:noinline
func markEnd() {}

// disassemble returns a region for llvm-mca of each stretch of words.
func disassemble(b *testing.B, stretches [][]uint32) string {
	var bytes, source strings.Builder
	lineOf := map[uint32]int{}
	for _, stretch := range stretches {
		for _, word := range stretch {
			if _, ok := lineOf[word]; !ok {
				lineOf[word] = len(lineOf) + 1 // after .text
				fmt.Fprintf(&bytes, "%d %d %d %d\n", byte(word), byte(word>>8), byte(word>>16), byte(word>>24))
			}
		}
	}
	text := run(b, bytes.String(), needs.Program(b, "llvm-mc-19"), "-triple=aarch64", "-disassemble")
	// llvm-mca charges a call 100 cycles for what it cannot see. Here that follows, so a call is a jump.
	lines := strings.Split(strings.NewReplacer("\tbl\t", "\tb\t", "\tblr\t", "\tbr\t").Replace(text), "\n")
	if len(lines) != len(lineOf)+2 {
		b.Fatalf("%d words gave %d lines", len(lineOf), len(lines))
	}
	for _, stretch := range stretches {
		source.WriteString("# LLVM-MCA-BEGIN\n")
		for _, word := range stretch {
			source.WriteString(lines[lineOf[word]] + "\n")
		}
		source.WriteString("# LLVM-MCA-END\n")
	}
	return source.String()
}

var totalCycles = regexp.MustCompile(`Total Cycles: +(\d+)`)

func predict(b *testing.B, cpu, source string) (cycles []float64) {
	report := run(b, source, needs.Program(b, "llvm-mca-19"), "-mtriple=aarch64", "-mcpu="+cpu, "-iterations=1",
		"-instruction-info=false", "-resource-pressure=false")
	for _, match := range totalCycles.FindAllStringSubmatch(report, -1) {
		n, _ := strconv.ParseFloat(match[1], 64)
		cycles = append(cycles, n)
	}
	return cycles
}
