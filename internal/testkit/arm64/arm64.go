// Package arm64 checks a package's NEON code on a machine of another kind: under qemu for its results, against LLVM's
// assembler for its encodings, and in llvm-mca's models of some CPUs for its speed.
package arm64

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/lumen-lights/lumen/internal/testkit/needs"
)

// RunTests runs those of the current package's tests that match a pattern under qemu, with -short.
func RunTests(t *testing.T, pattern string) {
	t.Helper()
	if testing.Short() || runtime.GOOS != "linux" || runtime.GOARCH == "arm64" {
		t.Skip("builds the tests for another CPU, and needs qemu-user")
	}
	qemu := needs.Program(t, "qemu-aarch64")
	out := run(t, "", qemu, buildTests(t), "-test.short", "-test.v", "-test.run="+pattern)
	if !strings.Contains(out, "--- PASS") || strings.Contains(out, "--- SKIP") {
		t.Errorf("not all of the tests ran:\n%s", out)
	}
}

func buildTests(t testing.TB) (path string) {
	t.Helper()
	path = filepath.Join(t.TempDir(), "tests")
	build := exec.CommandContext(t.Context(), "go", "test", "-c", "-vet=off", "-o", path)
	build.Env = append(os.Environ(), "GOARCH=arm64", "CGO_ENABLED=0")
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return path
}

// run returns what a program prints for some input.
func run(t testing.TB, input, program string, args ...string) string {
	t.Helper()
	var out, complaints bytes.Buffer
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = strings.NewReader(input), &out, &complaints
	if err := cmd.Run(); err != nil {
		t.Fatalf("%v: %v\n%.4000s%.4000s", cmd.Args, err, &out, &complaints)
	}
	return out.String()
}

var (
	wordLine = regexp.MustCompile(`WORD \$0x(\w{8}) // (.*)`)
	encoding = regexp.MustCompile(`encoding: \[0x(..),0x(..),0x(..),0x(..)\]`)
)

// CheckWords checks that each WORD in an assembly file encodes the instruction in its comment.
func CheckWords(t *testing.T, path string) {
	t.Helper()
	assembler := needs.Program(t, "llvm-mc-19")
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	var source strings.Builder
	words := wordLine.FindAllStringSubmatch(string(text), -1)
	for _, word := range words {
		source.WriteString(word[2] + "\n")
	}
	listing := run(t, source.String(), assembler, "-triple=aarch64", "-show-encoding")
	wanted := encoding.FindAllStringSubmatch(listing, -1)
	if count := bytes.Count(text, []byte("WORD")); count == 0 || len(wanted) != count {
		t.Fatalf("%s has %d words, and their comments make %d instructions", path, count, len(wanted))
	}
	for i, b := range wanted {
		if want := b[4] + b[3] + b[2] + b[1]; words[i][1] != want {
			t.Fatalf("%s is 0x%s, want 0x%s", words[i][2], words[i][1], want)
		}
	}
}
