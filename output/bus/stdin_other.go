//go:build !linux

package bus

func keepStdin() (restore func()) { return func() {} }
