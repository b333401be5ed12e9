//go:build !race

package script

import (
	"os"
	"os/exec"
	"syscall"
	"testing"
)

// The runaways run in a process that the kernel ends if it passes a cap on memory or on processor time.
func TestRunawaysAreStoppedUnderACap(t *testing.T) {
	const (
		child       = "LUMEN_TEST_CAPPED"
		dataCap     = 768 << 20
		residentCap = 350 << 20
		secondsCap  = 120
	)
	if os.Getenv(child) == "" {
		command := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
		command.Env = append(os.Environ(), child+"=1")
		if output, err := command.CombinedOutput(); err != nil {
			t.Fatalf("%v\n%.4000s", err, output)
		}
		peak := int64(command.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) << 10
		if t.Logf("peak resident memory: %d MiB", peak>>20); peak > residentCap {
			t.Errorf("that is more than %d MiB", residentCap>>20)
		}
		return
	}
	for resource, limit := range map[int]uint64{syscall.RLIMIT_DATA: dataCap, syscall.RLIMIT_CPU: secondsCap} {
		if err := syscall.Setrlimit(resource, &syscall.Rlimit{Cur: limit, Max: limit}); err != nil {
			t.Fatal(err)
		}
	}
	for _, runaway := range runaways() {
		stop(t, runaway[0], runaway[1])
	}
}
