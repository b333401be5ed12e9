package doctor

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"slices"
	"strconv"
	"strings"
	"syscall"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/hardware/device"
	"github.com/lumen-lights/lumen/internal/hardware/dmxin"
)

func (d *doctor) examineDesk(desk *config.Desk) {
	fmt.Fprintf(d, "\ndesk %s: %s\n", desk.Name, desk.Input.Protocol)
	if desk.Elsewhere {
		d.ok("machine", "%s listens for it; run `lumen doctor` there", desk.Machine)
		return
	}
	in := &desk.Input
	d.examineListen(in)
	if in.Multicast {
		d.examineGroups(in)
	}
	if text, err := os.ReadFile("/proc/sys/net/core/rmem_max"); err == nil {
		limit, _ := strconv.Atoi(strings.TrimSpace(string(text)))
		d.examineBuffer(in.Count, limit)
	}
}

// examineListen takes the port for a moment, unless something has it.
func (d *doctor) examineListen(in *dmxin.Settings) {
	conn, err := net.ListenUDP("udp4", net.UDPAddrFromAddrPort(in.Listen))
	switch {
	case errors.Is(err, syscall.EADDRINUSE):
		d.add(device.Warning, "listen", fmt.Sprintf("sudo ss -ulpn sport = %d  # names the program", in.Listen.Port()),
			"%v is in use, which is right only if lumen is running", in.Listen)
		return
	case err != nil:
		d.add(device.Error, "listen", `set listen to "0.0.0.0", or to an address that `+"`ip address` lists", "%v", err)
		return
	}
	_ = conn.Close()
	isLocal := func(sender netip.Prefix) bool { return sender.Overlaps(netip.MustParsePrefix("127.0.0.0/8")) }
	switch {
	case !in.Listen.Addr().IsLoopback():
		d.ok("listen", "%v is free", in.Listen)
	case len(in.Allow) > 0 && !slices.ContainsFunc(in.Allow, isLocal):
		d.add(device.Error, "listen", `set listen = "0.0.0.0"`, "no sender in allow can reach %v", in.Listen)
	default:
		d.ok("listen", "%v is free; only programs on this machine can reach it", in.Listen)
	}
}

func (d *doctor) examineGroups(in *dmxin.Settings) {
	if in.Interface != "" {
		d.examineInterface(in.Interface)
		return
	}
	group := dmxin.GroupOf(in.First)
	if name, _, found := routeTo(group); found {
		d.ok("route", "multicast is received on %s", name)
	} else {
		d.add(device.Error, "route", routeFix(group), "there is no route for %s", group)
	}
}

// examineBuffer asks for room for two bursts. Linux counts over 2 KiB for a universe, and doubles the limit.
func (d *doctor) examineBuffer(universes, limit int) {
	const perUniverse = 2304
	if universes*perUniverse <= limit {
		d.ok("buffer", "a socket has room for %d universes", 2*min(limit, dmxin.ReceiveBuffer)/perUniverse)
		return
	}
	fix := fmt.Sprintf("echo net.core.rmem_max=%d | sudo tee /etc/sysctl.d/lumen.conf && sudo sysctl --system",
		dmxin.ReceiveBuffer)
	d.add(device.Warning, "buffer", fix,
		"a socket has room for %d universes, so some of %d may be lost when lumen is busy",
		2*limit/perUniverse, universes)
}
