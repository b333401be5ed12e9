//go:build !linux

package realtime

import "errors"

// Check tells why the process can have no real-time priority and no locked memory.
func Check() (priority, memory error) { return errors.ErrUnsupported, errors.ErrUnsupported }

// Enter does nothing.
func Enter() (leave func()) { return func() {} }

// Current returns Off.
func Current() State { return Off }
