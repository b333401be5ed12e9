package bus

import (
	"os"

	"golang.org/x/sys/unix"
)

// replacedStdin keeps the old os.Stdin from being collected, which would close a descriptor that is now another's.
var replacedStdin *os.File //nolint:unused // holding it is its use

// keepStdin copies standard input, and returns a function that puts it back if descriptor 0 has been closed since.
func keepStdin() (restore func()) {
	var before, after unix.Stat_t
	spare, err := unix.FcntlInt(0, unix.F_DUPFD_CLOEXEC, 3)
	if err != nil || unix.Fstat(spare, &before) != nil {
		return func() {}
	}
	return func() {
		// This gives the lowest free descriptor. Unlike dup2, it cannot close what another thread has just opened.
		if lowest, err := unix.FcntlInt(uintptr(spare), unix.F_DUPFD, 0); err == nil && lowest != 0 {
			unix.Close(lowest)
		}
		if unix.Fstat(0, &after) == nil && after.Dev == before.Dev && after.Ino == before.Ino {
			unix.Close(spare)
			return
		}
		replacedStdin, os.Stdin = os.Stdin, os.NewFile(uintptr(spare), "/dev/stdin")
	}
}
