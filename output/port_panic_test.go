package output

import (
	"strings"
	"testing"
	"testing/synctest"
)

func TestAPanicInAnEncoderFailsOnlyItsPort(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		noWire := &byteEncoder{}
		port := NewPort(PortOpts{Encoder: noWire, Open: func() (Sink, error) { return &bus{}, nil }})
		defer port.Close()
		port.Publish()
		synctest.Wait()
		if err := port.Stats().Err; err == nil || !strings.Contains(err.Error(), "index out of range") {
			t.Errorf("the port's error is %v", err)
		}
	})
}
