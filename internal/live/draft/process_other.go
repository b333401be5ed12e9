//go:build !linux

package draft

import "os"

func ownProgram() (string, error) { return os.Executable() }

// lowerPriority does nothing: only on Linux can a worker inherit real-time priority, and it keeps to one core anyway.
func lowerPriority(int) {}
