package doctor

import (
	"context"
	"fmt"
	"net"
	"net/netip"
	"os"
	"time"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/hardware/device"
)

const lookupWithin = 3 * time.Second

func (d *doctor) examineReceiver(ctx context.Context, r config.Receiver) {
	switch {
	case r.File != "":
		d.examineFile("adapter", r.File, "dialout", "plug it in, and name the file that `ls /dev/serial/by-id` lists")
	case r.Interface != "":
		d.examineInterface(r.Interface)
	case r.Multicast:
		d.examineRoute(netip.AddrFrom4([4]byte{239, 255, 0, 1})) // sACN's first universe
	default:
		ctx, cancel := context.WithTimeout(ctx, lookupWithin)
		defer cancel()
		found, err := net.DefaultResolver.LookupNetIP(ctx, "ip", r.Host)
		if err != nil {
			d.add(device.Error, "route", "give the controller's IP address in address", "%v", err)
			return
		}
		d.examineRoute(found[0].Unmap())
	}
}

func (d *doctor) examineInterface(name string) {
	switch link, err := net.InterfaceByName(name); {
	case err != nil:
		d.add(device.Error, "route", "set interface to one that `ip link` lists", "there is no interface %s", name)
	case link.Flags&net.FlagRunning == 0:
		d.add(device.Error, "route", "sudo ip link set "+name+" up  # and check its cable", "%s is down", name)
	default:
		d.ok("route", "multicast goes by %s", name)
	}
}

func (d *doctor) examineRoute(to netip.Addr) {
	name, network, found := routeTo(to)
	_, noRadio := os.Stat("/sys/class/net/" + name + "/wireless")
	switch {
	case !found:
		d.add(device.Error, "route", routeFix(to), "there is no route to %s", to)
	case to.IsLoopback():
		d.ok("route", "%s is this machine itself", to)
	case !to.IsMulticast() && to.IsGlobalUnicast() && !network.Contains(to):
		d.add(device.Warning, "route", routeFix(to),
			"%s is on no network of this machine, so frames go to the router on %s", to, name)
	case noRadio == nil:
		d.add(device.Warning, "route", "connect this machine and the controller by cable",
			"frames for %s leave by Wi-Fi (%s), which delays and drops them", to, name)
	default:
		d.ok("route", "frames for %s leave by %s, from %s", to, name, network.Addr())
	}
}

// routeTo returns the interface that the kernel would send from, and its address there. Connecting sends nothing.
func routeTo(to netip.Addr) (name string, network netip.Prefix, found bool) {
	conn, err := net.DialUDP("udp", nil, net.UDPAddrFromAddrPort(netip.AddrPortFrom(to, 9)))
	if err != nil {
		return "", network, false
	}
	defer conn.Close()
	from := conn.LocalAddr().(*net.UDPAddr).AddrPort().Addr().Unmap().WithZone("")
	links, _ := net.Interfaces()
	for _, link := range links {
		addresses, _ := link.Addrs()
		for _, address := range addresses {
			if network, err := netip.ParsePrefix(address.String()); err == nil && network.Addr() == from {
				return link.Name, network, true
			}
		}
	}
	return "", network, false
}

func routeFix(to netip.Addr) string {
	if to.IsMulticast() {
		return `name the lights' network, such as interface = "eth0"`
	}
	if !to.Is4() {
		return "give this machine an address on the controller's network"
	}
	own := to.As4()
	own[3] = 250
	if own == to.As4() {
		own[3]--
	}
	return fmt.Sprintf("sudo ip address add %s/24 dev eth0  # if that address is free; make it last with nmcli",
		netip.AddrFrom4(own))
}
