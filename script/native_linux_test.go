package script

import (
	"os"
	"os/exec"
	"strings"
	"testing"

	"golang.org/x/sys/unix"
)

// The kernel refuses executable memory as it does under systemd's MemoryDenyWriteExecute, in a process of its own.
func TestShowPlaysWhereExecutableMemoryIsRefused(t *testing.T) {
	const child = "LUMEN_TEST_NO_EXECUTABLE_MEMORY"
	needNative(t)
	if os.Getenv(child) == "" {
		command := exec.Command(os.Args[0], "-test.v", "-test.run=^"+t.Name()+"$")
		command.Env = append(os.Environ(), child+"=1")
		output, err := command.CombinedOutput()
		if err != nil {
			t.Fatalf("%v\n%s", err, output)
		}
		if strings.Contains(string(output), "--- SKIP") {
			t.Skip("needs Linux 6.3")
		}
		return
	}
	if err := unix.Prctl(unix.PR_SET_MDWE, unix.PR_MDWE_REFUSE_EXEC_GAIN, 0, 0, 0); err != nil {
		t.Skip(err)
	}
	s, show := play(t, "local n = 0\nfunction frame() for _ = 1, 4000 do n = n + 1 end pixels.fill(n, 0, 0) end")
	s.run(2)
	lines := show.Status().InterpretedLines
	if s.buffer.R[0] != 8000 || len(lines) != 1 || lines[0].Line != 2 ||
		!strings.Contains(lines[0].Message, "the system refuses memory for native code") {
		t.Errorf("red is %v, and the lines are %v", s.buffer.R[0], lines)
	}
}
