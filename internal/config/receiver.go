package config

import (
	"cmp"
	"net"
	"strings"
)

// A Receiver is where an output that is not on a bus sends.
type Receiver struct {
	Host      string // a name or an IP address
	Multicast bool
	Interface string // for multicast, if the config names one
	File      string // of a serial adapter
}

// Receiver returns what the output's keys say of that.
func (o *Output) Receiver() Receiver {
	text := func(key string) string { return strings.TrimSpace(o.table.Text(key)) }
	host, _, err := net.SplitHostPort(text("address"))
	if err != nil {
		host = cmp.Or(strings.Trim(text("address"), "[]"), "127.0.0.1")
	}
	return Receiver{host, text("multicast") == "true", text("interface"), text("device")}
}
