//go:build unix

package atomicfile

import (
	"os"

	"golang.org/x/sys/unix"
)

// lock takes a lock that ends with the process, however that ends.
func lock(name string, wait bool) (release func(), locked bool) {
	file, err := os.Open(name)
	if err != nil {
		return func() {}, false
	}
	how := unix.LOCK_EX
	if !wait {
		how |= unix.LOCK_NB
	}
	return func() { file.Close() }, unix.Flock(int(file.Fd()), how) == nil
}
