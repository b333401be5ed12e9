//go:build !linux

package board

import "errors"

func gpioLabels() []string { return nil }

// Lines returns none: only Linux has them.
func Lines() ([]Line, error) { return nil, nil }

// A FloatingInput exists on Linux only.
type FloatingInput struct{}

// OpenFloating fails.
func OpenFloating(string, int) (*FloatingInput, error) { return nil, errors.ErrUnsupported }

// High returns false.
func (*FloatingInput) High() bool { return false }

// Close does nothing.
func (*FloatingInput) Close() error { return nil }
