package config

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"time"

	"github.com/lumen-lights/lumen/internal/files/tomlfile"
	"github.com/lumen-lights/lumen/internal/hardware/artnode"
	"github.com/lumen-lights/lumen/internal/hardware/device"
	"github.com/lumen-lights/lumen/internal/hardware/dmxin"
	"github.com/lumen-lights/lumen/output/artnet"
	"github.com/lumen-lights/lumen/output/dmx"
	"github.com/lumen-lights/lumen/output/sacn"
)

// readDeskInput reads where a desk's first universe comes from.
func readDeskInput(t *tomlfile.Table) dmxin.Settings {
	t.Require("type", `"sacn"`)
	in := dmxin.Settings{Protocol: t.Choice("type", dmxin.SACN, dmxin.SACN, dmxin.ArtNet), Count: 1}
	in.First, in.Allow = device.ReadUniverse(t, in.Protocol), readAllow(t)
	port, timeout := sacn.Port, dmxin.SACNTimeout
	if in.Protocol == dmxin.ArtNet {
		port, timeout = artnet.Port, dmxin.ArtNetTimeout
		refuseKeys(t, "Art-Net has no multicast", "multicast", "interface", "sync")
	} else if t.Bool("multicast", false) {
		in.Multicast, in.Interface = true, t.String("interface", "")
		in.SyncUniverse = t.Int("sync", 0, 1, sacn.MaxUniverse)
	} else {
		refuseKeys(t, "this is for multicast = true", "interface", "sync")
	}
	in.Timeout = t.Duration("timeout", timeout, 100*time.Millisecond, 24*time.Hour)
	in.Listen = readDeskListen(t, port, in.Multicast)
	return in
}

func readDeskListen(t *tomlfile.Table, port int, multicast bool) netip.AddrPort {
	text := t.Text("listen")
	if multicast && text == "" {
		text = "0.0.0.0"
	}
	written, _, _ := listenAddress(text, port) // a mistake leaves it empty
	listen, err := artnode.ParseListen(strings.Replace(written, "localhost:", loopback+":", 1))
	switch {
	case err != nil || listen.Port() == 0:
		t.Expected("listen", `an IPv4 address of this machine, perhaps with a port, or "0.0.0.0" for all`)
	case listen.Addr().IsMulticast():
		t.Errorf("listen", "each universe has a multicast address of its own; remove listen, and set multicast = true")
	case multicast && !listen.Addr().IsUnspecified():
		t.Errorf("listen", "multicast does not arrive at one address; remove listen, and name the interface")
	}
	return listen
}

func (c *Config) checkDeskInput(t *tomlfile.Table, d *Desk) {
	in := &d.Input
	highest := map[string]int{dmxin.SACN: sacn.MaxUniverse, dmxin.ArtNet: artnet.MaxUniverse}[in.Protocol]
	if last := in.First + in.Count - 1; last > highest {
		t.Errorf("universe", "the desk's %d universes would end at %d, and the highest is %d; start lower",
			in.Count, last, highest)
	}
	if !t.OK() {
		return
	}
	together := func(machine string) bool { return machine == d.Machine || machine == "" || d.Machine == "" }
	for _, other := range c.Desks {
		if together(other.Machine) {
			checkSharedPort(t, in, fmt.Sprintf("desk %q", other.Name), other.Input.Protocol, other.Input.Listen)
		}
	}
	for i := range c.Outputs {
		if out := &c.Outputs[i]; out.Type == dmxin.ArtNet && out.Line != nil && out.Line.Outputs[0] == i &&
			together(out.Machine) {
			checkSharedPort(t, in, fmt.Sprintf("output %q", out.Name), out.Type, out.DMX().Listen)
			c.warnOfFeedback(d, out)
		}
	}
}

// checkSharedPort refuses two users of a port who could not have the same socket.
func checkSharedPort(t *tomlfile.Table, in *dmxin.Settings, other, protocol string, listen netip.AddrPort) {
	own := in.Listen
	overlap := own.Port() == listen.Port() &&
		(own == listen || own.Addr().IsUnspecified() || listen.Addr().IsUnspecified())
	if overlap && protocol != in.Protocol {
		t.Errorf("listen", "%s has port %d for %s; give this desk another", other, own.Port(), protocol)
	} else if overlap && own != listen {
		t.Errorf("listen", "%s listens on %v, and this desk on %v; to share the port, give both the same listen",
			other, listen, own)
	}
}

// warnOfFeedback finds an Art-Net output that a desk may hear. Only on a shared socket is it known as lumen's.
func (c *Config) warnOfFeedback(d *Desk, out *Output) {
	in := &d.Input
	to, err := netip.ParseAddrPort(strings.Replace(out.DMX().Address, "localhost:", loopback+":", 1))
	if err != nil || !to.Addr().Is4() || in.Protocol != dmxin.ArtNet || out.DMX().Listen == in.Listen {
		return
	}
	comesBack := to.Addr().IsLoopback() || to.Addr().As4()[3] == 255 // as most broadcast addresses end
	heard := to == in.Listen || to.Port() == in.Listen.Port() && in.Listen.Addr().IsUnspecified() && comesBack
	isDesks := func(u dmx.Universe) bool { return u.Number >= in.First && u.Number < in.First+in.Count }
	if heard && slices.ContainsFunc(out.Line.Devices.Universes(), isDesks) {
		c.Warnings = append(c.Warnings, fmt.Sprintf("%s: desk %q may take the packets of output %q for a desk's; "+
			"add listen = %q to the output, or use other universes", d.Where, d.Name, out.Name, in.Listen))
	}
}
