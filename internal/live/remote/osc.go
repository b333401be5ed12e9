package remote

import (
	"context"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"strings"

	"github.com/lumen-lights/lumen/internal/config"
)

const maxDatagram = 1 << 16

type oscServer struct {
	settings *config.OSC
	inbox    *inbox
}

func (o *oscServer) run(ctx context.Context) error {
	conn, err := new(net.ListenConfig).ListenPacket(ctx, "udp", o.settings.Listen)
	if err != nil {
		return err
	}
	defer conn.Close()
	defer context.AfterFunc(ctx, func() { conn.Close() })()
	o.inbox.log.Info("listening for OSC", "address", conn.LocalAddr().String())
	packet := make([]byte, maxDatagram)
	for {
		n, sender, err := conn.(*net.UDPConn).ReadFromUDPAddrPort(packet)
		if err != nil {
			return err
		}
		o.receive(packet[:n], sender.Addr().Unmap().WithZone(""))
	}
}

func (o *oscServer) receive(packet []byte, sender netip.Addr) {
	allow := o.settings.Allow
	holdsSender := func(network netip.Prefix) bool { return network.Contains(sender) }
	if len(allow) > 0 && !slices.ContainsFunc(allow, holdsSender) {
		o.inbox.drop(fmt.Errorf("%s is not in the list osc.allow", sender))
		return
	}
	messages, err := parseOSC(packet, 0)
	if err != nil {
		o.inbox.drop(fmt.Errorf("malformed OSC from %s: %w", sender, err))
	}
	for _, message := range messages {
		if o.hearInputs(message) {
			continue
		}
		if address, ours := strings.CutPrefix(message.address, o.settings.Prefix+"/"); ours {
			o.inbox.putAddressed(address, message.args)
		} else {
			o.inbox.drop(fmt.Errorf("the address %.80q does not start with %s/", message.address, o.settings.Prefix))
		}
	}
}
