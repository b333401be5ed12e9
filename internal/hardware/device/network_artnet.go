package device

import (
	"context"
	"errors"
	"fmt"
	"net/netip"
	"strings"

	"github.com/lumen-lights/lumen/internal/files/tomlfile"
	"github.com/lumen-lights/lumen/internal/hardware/artnode"
	"github.com/lumen-lights/lumen/output"
	"github.com/lumen-lights/lumen/output/artnet"
	"github.com/lumen-lights/lumen/output/dmx"
)

// artNetKeys are those of an Art-Net output that say where its packets go.
type artNetKeys struct {
	address, syncAddress string
	listen               netip.AddrPort // zero for a port of the system's choosing, on which nothing is received
	poll                 bool
}

func readArtNet(t *tomlfile.Table, d *DMX) {
	keys := artNetKeys{
		address: readPeer(t, artnet.Port), syncAddress: readAddress(t, "sync_address", artnet.Port),
		poll: t.Bool("poll", false),
	}
	if t.Has("listen") || keys.poll {
		var err error
		keys.listen, err = artnode.ParseListen(t.String("listen", "0.0.0.0"))
		if err != nil {
			t.Errorf("listen", "listen: %v", err)
		}
		if strings.HasPrefix(keys.address, "[") {
			t.Errorf("address", "Art-Net's polls know only IPv4; give an IPv4 address, or remove listen and poll")
		}
		d.findings = append(d.findings,
			Finding{Info, "listen", fmt.Sprintf("sends from %v, and answers polls there", keys.listen)})
	}
	sync := t.Bool("sync", keys.syncAddress != "")
	d.Address, d.Listen, d.receiver, d.open = keys.address, keys.listen, keys.address, keys.open
	d.packets = func(universes []dmx.Universe) (*dmx.Packets, error) { return artnet.NewPackets(universes, sync) }
}

func (k artNetKeys) open(sockets *artnode.Sockets, universes []dmx.Universe) (output.Sink, error) {
	if !k.listen.IsValid() {
		return artnet.Open(k.address, k.syncAddress)
	}
	watcher := artnode.NewWatcher(k.address)
	var role artnode.Role
	for _, universe := range universes {
		role.Sends = append(role.Sends, universe.Number)
	}
	if k.poll {
		role.Receive = watcher.Receive
	}
	member, err := sockets.Join(k.listen, role)
	if err != nil {
		return nil, err
	}
	sink, err := artnet.OpenFrom(member.Conn(), k.address, k.syncAddress)
	if err != nil {
		return nil, errors.Join(err, member.Close())
	}
	ctx, stop := context.WithCancel(context.Background())
	if k.poll {
		go watcher.Run(ctx, member)
	}
	return &listeningSink{sink, member, watcher, stop}, nil
}

// A listeningSink sends Art-Net from a socket that also receives.
type listeningSink struct {
	output.Sink
	member      *artnode.Member
	watcher     *artnode.Watcher
	stopPolling context.CancelFunc
}

func (s *listeningSink) Faults() (faults []output.Fault) {
	for _, text := range s.watcher.Silent() {
		faults = append(faults, output.Fault{Cause: text, Chip: -1, Pin: -1, Channel: -1})
	}
	return faults
}

func (s *listeningSink) Close() error {
	s.stopPolling()
	return errors.Join(s.Sink.Close(), s.member.Close())
}
