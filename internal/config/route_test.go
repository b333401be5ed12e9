package config

import (
	"fmt"
	"strings"
	"testing"

	"github.com/lumen-lights/lumen/internal/hardware/device"
)

func routeOf(t *testing.T, keys string) string {
	t.Helper()
	cfg, err := Parse("", "layout.strip = 4\n[[output]]\n"+strings.ReplaceAll(keys, ";", "\n"))
	if err != nil {
		t.Fatal(err)
	}
	return cfg.Outputs[0].Route()
}

func TestEveryTypeHasARoute(t *testing.T) {
	required := map[string]string{"enttec": "device = '/dev/ttyUSB0'"}
	for _, kind := range device.Types() {
		if routeOf(t, fmt.Sprintf("type = %q;%s", kind, required[kind])) == "" {
			t.Errorf("device.Route does not know where an output of type %s sends", kind)
		}
	}
}

func TestRoutesDifferOnlyInMeaning(t *testing.T) {
	seen := map[string]string{}
	for _, spellings := range [][]string{
		{"type = 'sacn'", "type = 'sacn';address = '127.0.0.1:5568'"},
		{"type = 'sacn';address = '127.0.0.2'"},
		{"type = 'sacn';multicast = true"},
		{"type = 'sacn';multicast = true;ttl = 4"},
		{"", "bus = 'sim';latch = 17"},
		{"bus = 'SPI0.0'", "bus = '/dev/spidev0.0';latch = 25;clock = '5 MHz'"},
		{"bus = 'SPI1.0'"},
		{"bus = 'SPI0.0';latch = 24;enable = 25"},
		{"bus = 'SPI0.0';clock = '1MHz'"},
		{"machine = 'north'", "machine = 'North.example'"},
	} {
		route := routeOf(t, spellings[0])
		if other, taken := seen[route]; taken || routeOf(t, spellings[len(spellings)-1]) != route {
			t.Errorf("%q has the route %q; so has %q", spellings, route, other)
		}
		seen[route] = spellings[0]
	}
}
