package device

import (
	"encoding/hex"
	"fmt"
	"net/netip"
	"strings"

	"github.com/lumen-lights/lumen/internal/files/tomlfile"
	"github.com/lumen-lights/lumen/internal/hardware/artnode"
	"github.com/lumen-lights/lumen/output"
	"github.com/lumen-lights/lumen/output/dmx"
	"github.com/lumen-lights/lumen/output/sacn"
)

func readSACN(t *tomlfile.Table, d *DMX) {
	opts := sacn.Opts{
		Universe: d.Patch.Starts[0].Universe, UniverseSize: d.Patch.Size,
		Priority:   t.Int("priority", sacn.DefaultPriority, 0, sacn.MaxPriority),
		SourceName: readSourceName(t, d.spec), CID: readCID(t),
	}
	if _, isTruth := t.Value("sync").(bool); !isTruth {
		opts.SyncUniverse = t.Int("sync", 0, 1, sacn.MaxUniverse)
	} else if t.Bool("sync", false) {
		opts.SyncUniverse = opts.Universe
	}
	routeSACN(t, d)
	d.receiver, d.cid = fmt.Sprintf("%s at priority %d", d.Address, opts.Priority), opts.SourceCID()
	d.packets = func(universes []dmx.Universe) (*dmx.Packets, error) { return sacn.NewPackets(opts, universes) }
}

// routeSACN chooses between unicast and multicast.
func routeSACN(t *tomlfile.Table, d *DMX) {
	d.Address = readPeer(t, sacn.Port)
	if !t.Bool("multicast", false) {
		for _, key := range []string{"interface", "ttl"} {
			if t.Has(key) {
				t.Errorf(key, "%s is for multicast only; remove it, or set multicast = true", key)
			}
		}
		if peer, _ := netip.ParseAddrPort(d.Address); peer.Addr().IsMulticast() {
			t.Errorf("address",
				"each universe has a multicast address of its own; remove address, and set multicast = true")
		}
		d.open = func(*artnode.Sockets, []dmx.Universe) (output.Sink, error) { return sacn.Open(d.Address) }
		return
	}
	if t.Has("address") {
		t.Errorf("address", "multicast needs no address; remove one of the two keys")
	}
	networkInterface, ttl := t.String("interface", ""), t.Int("ttl", 1, 1, 255)
	d.Address = "multicast"
	if networkInterface != "" {
		d.Address += " on " + networkInterface
	}
	d.open = func(*artnode.Sockets, []dmx.Universe) (output.Sink, error) {
		return sacn.OpenMulticast(networkInterface, ttl)
	}
}

func readSourceName(t *tomlfile.Table, spec Spec) string {
	usual := "lumen " + spec.Name
	usual = strings.ToValidUTF8(usual[:min(len(usual), sacn.MaxSourceName)], "")
	name := t.String("source", usual)
	if name == "" || len(name) > sacn.MaxSourceName || strings.ContainsRune(name, 0) {
		t.Expected("source", fmt.Sprintf("a name of 1 to %d bytes", sacn.MaxSourceName))
		return usual
	}
	return name
}

func readCID(t *tomlfile.Table) (cid [16]byte) {
	bytes, err := hex.DecodeString(strings.ReplaceAll(strings.Trim(t.String("cid", ""), "{} "), "-", ""))
	copy(cid[:], bytes)
	if t.Has("cid") && (err != nil || len(bytes) != len(cid) || cid == [16]byte{}) {
		t.Expected("cid", `a UUID such as uuidgen prints, like "3f2b8c1e-7a44-4d09-9b65-0c5e1d27a8f3"`)
	}
	return cid
}
