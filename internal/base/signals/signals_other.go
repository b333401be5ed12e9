//go:build !linux

package signals

// catch does nothing where no pins can be driven.
func catch() {}
