//go:build !linux

package draft

import (
	"os"
	"os/exec"
)

func ownProgram() (string, error) { return os.Executable() }

func isolate(*exec.Cmd) {}

// lowerPriority does nothing: only on Linux can a worker inherit real-time priority, and it keeps to one core anyway.
func lowerPriority(int) {}
