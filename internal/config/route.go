package config

import (
	"slices"

	"github.com/lumen-lights/lumen/internal/hardware/device"
)

// Route tells where and how an output's bytes are sent: all that the bytes themselves do not show.
func (o *Output) Route() string {
	route := device.Route(o.Device)
	for _, key := range []string{"sync_address", "ttl", "plane_hz"} {
		if slices.Contains(o.table.Keys(), key) {
			route += ", " + key + " " + o.table.Text(key)
		}
	}
	if o.StopWhenDark > 0 {
		route += ", stopping " + o.StopWhenDark.String() + " after dark"
	}
	if o.Machine != "" {
		route += ", from " + o.Machine
	}
	return route
}
