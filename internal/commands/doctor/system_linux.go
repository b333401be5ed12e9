package doctor

import (
	"time"

	"golang.org/x/sys/unix"
)

// clockIsSynced asks the kernel, which every NTP and PTP daemon tells.
func clockIsSynced() (synced, known bool) {
	state, err := unix.Adjtimex(&unix.Timex{})
	return state != unix.TIME_ERROR, err == nil
}

func bootTime() (booted time.Time, known bool) {
	var up unix.Timespec
	err := unix.ClockGettime(unix.CLOCK_BOOTTIME, &up)
	return time.Now().Add(-time.Duration(up.Nano())), err == nil
}

func access(path string) error { return unix.Access(path, unix.R_OK|unix.W_OK) }
