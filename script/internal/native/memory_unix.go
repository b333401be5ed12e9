//go:build unix

package native

import "golang.org/x/sys/unix"

// mapCode returns a copy of code that can be run. It is never writable and executable at once. On arm64 the kernel
// flushes the instruction cache as the pages become executable.
func mapCode(code []byte) ([]byte, error) {
	memory, err := unix.Mmap(-1, 0, len(code), unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANON)
	if err != nil {
		return nil, err
	}
	copy(memory, code)
	if err := unix.Mprotect(memory, unix.PROT_READ|unix.PROT_EXEC); err != nil {
		unmapCode(memory)
		return nil, err
	}
	return memory, nil
}

func unmapCode(memory []byte) { _ = unix.Munmap(memory) }
