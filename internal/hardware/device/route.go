package device

import (
	"cmp"
	"fmt"
	"strings"
)

// Route tells where a device's bytes go, in the same words however its keys were written. Goldens hold this text,
// so it must stay as it is.
func Route(d Device) string {
	switch d := d.(type) {
	case *networkDevice:
		return d.address
	case *DMX:
		return d.Address
	case onBus:
		return d.busKeys().route()
	}
	return ""
}

// route leaves out the pins that only diagnostics read.
func (c busConfig) route() string {
	if !c.Real() {
		return string(c.kind)
	}
	w := c.wires
	parts := []string{fmt.Sprintf("%s at %.0f Hz", cmp.Or(w.Port, string(c.kind)), hertz(w.Rate))}
	for _, pin := range [][2]string{
		{"clk", w.CLK}, {"sdi", w.SDI}, {"latch", w.Latch}, {"enable", w.Enable}, {"mode", w.Mode},
	} {
		if pin[1] != "" {
			parts = append(parts, pin[0]+" "+pin[1])
		}
	}
	return strings.Join(parts, ", ")
}
