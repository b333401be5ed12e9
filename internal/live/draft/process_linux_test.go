package draft

import (
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/lumen-lights/lumen/internal/testkit/needs"
)

func TestAWorkerLosesRealTimePriority(t *testing.T) {
	child := exec.Command(needs.Program(t, "sleep"), "60")
	if err := child.Start(); err != nil {
		t.Fatal(err)
	}
	pid := child.Process.Pid
	defer func() { _, _ = child.Process.Kill(), child.Wait() }()
	_ = unix.SchedSetAttr(pid, &unix.SchedAttr{Policy: unix.SCHED_RR, Priority: 10}, 0) // where that is allowed
	lowerPriority(pid)
	attr, err := unix.SchedGetAttr(pid, 0)
	score, _ := os.ReadFile(fmt.Sprintf("/proc/%d/oom_score_adj", pid))
	if err != nil || attr.Policy != unix.SCHED_BATCH || attr.Nice < 10 || strings.TrimSpace(string(score)) != "1000" {
		t.Errorf("the worker has %+v and the score %q: %v", attr, score, err)
	}
}
