package draft

import (
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"syscall"

	"golang.org/x/sys/unix"
)

// workerNice leaves a worker about a tenth of a core that something else wants too. With less, a preview would stand
// still whenever the machine is busy.
const workerNice = 10

// ownProgram names the running program even after an upgrade has replaced its file.
func ownProgram() (string, error) { return "/proc/self/exe", nil }

// isolate gives a worker a session of its own. Most desktops share the cores out among sessions first, so in ours a
// runaway draft would use up the share of the lights, however nice it was.
func isolate(command *exec.Cmd) { command.SysProcAttr = &syscall.SysProcAttr{Setsid: true} }

// lowerPriority takes from a new worker the real-time priority that it may have inherited, and makes it the first to go
// when memory runs out. A batch thread never preempts another. A new thread inherits from its maker, so this goes on
// until it finds no new one.
func lowerPriority(pid int) {
	done := map[string]bool{}
	for found := true; found; {
		found = false
		threads, _ := os.ReadDir(fmt.Sprintf("/proc/%d/task", pid))
		for _, entry := range threads {
			if done[entry.Name()] {
				continue
			}
			done[entry.Name()], found = true, true
			thread, _ := strconv.Atoi(entry.Name())
			if old, err := unix.SchedGetAttr(thread, 0); err == nil { // else the thread has ended
				lower := unix.SchedAttr{Policy: unix.SCHED_BATCH, Nice: max(old.Nice, workerNice)}
				_ = unix.SchedSetAttr(thread, &lower, 0)
			}
		}
	}
	_ = os.WriteFile(fmt.Sprintf("/proc/%d/oom_score_adj", pid), []byte("1000"), 0) // a sandbox may refuse
}
