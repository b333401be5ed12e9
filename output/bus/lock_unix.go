//go:build unix

package bus

import (
	"errors"
	"os"
	"syscall"
)

// inUse locks a device file until it is closed, unless another process has done so.
func inUse(file *os.File) bool {
	return errors.Is(syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB), syscall.EWOULDBLOCK)
}
