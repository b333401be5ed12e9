package device

import (
	"encoding/hex"
	"fmt"
	"net/netip"
	"regexp"
	"strconv"
	"strings"

	"github.com/lumen-lights/lumen/internal/files/tomlfile"
	"github.com/lumen-lights/lumen/output"
	"github.com/lumen-lights/lumen/output/artnet"
	"github.com/lumen-lights/lumen/output/sacn"
)

const (
	dmxChannels = 512
	dmxMaxRate  = 44 // full universes a second on a DMX cable
)

// dmxKeys says where pixels lie in universes.
type dmxKeys struct {
	startChannel, size int
	packed             bool
}

func readDMX(t *tomlfile.Table) dmxKeys {
	return dmxKeys{
		startChannel: t.Int("start_channel", 1, 1, dmxChannels),
		size:         t.Int("universe_size", dmxChannels, 1, dmxChannels),
		packed:       t.Bool("packed", false),
	}
}

func readSACN(t *tomlfile.Table, spec Spec) Device {
	d, dmx := readNetwork(t, spec, sacn.Port), readDMX(t)
	opts := sacn.Opts{
		Pixels: spec.Pixels, Order: spec.Order, Bits: d.bits,
		Universe:     t.Int("universe", 1, 1, sacn.MaxUniverse),
		StartChannel: dmx.startChannel, UniverseSize: dmx.size, Packed: dmx.packed,
		Priority:   t.Int("priority", sacn.DefaultPriority, 0, sacn.MaxPriority),
		SourceName: readSourceName(t, spec), CID: readCID(t),
	}
	if _, isTruth := t.Value("sync").(bool); !isTruth {
		opts.SyncUniverse = t.Int("sync", 0, 1, sacn.MaxUniverse)
	} else if t.Bool("sync", false) {
		opts.SyncUniverse = opts.Universe
	}
	d.routeSACN(t)
	d.encoder = encoderMaker(t, sacn.New, opts, "start_channel", "universe_size", "universe")
	if d.encoder == nil {
		return nil
	}
	d.describeUniverses(opts.Universe, opts.SyncUniverse != 0,
		fmt.Sprintf("%s at priority %d", d.address, opts.Priority))
	return d
}

// routeSACN chooses between unicast and multicast.
func (d *networkDevice) routeSACN(t *tomlfile.Table) {
	if !t.Bool("multicast", false) {
		for _, key := range []string{"interface", "ttl"} {
			if t.Has(key) {
				t.Errorf(key, "%s is for multicast only; remove it, or set multicast = true", key)
			}
		}
		if peer, _ := netip.ParseAddrPort(d.address); peer.Addr().IsMulticast() {
			t.Errorf("address",
				"each universe has a multicast address of its own; remove address, and set multicast = true")
		}
		d.open = func() (output.Sink, error) { return sacn.Open(d.address) }
		return
	}
	if t.Has("address") {
		t.Errorf("address", "multicast needs no address; remove one of the two keys")
	}
	networkInterface, ttl := t.String("interface", ""), t.Int("ttl", 1, 1, 255)
	d.address = "multicast"
	if networkInterface != "" {
		d.address += " on " + networkInterface
	}
	d.open = func() (output.Sink, error) { return sacn.OpenMulticast(networkInterface, ttl) }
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

func readArtNet(t *tomlfile.Table, spec Spec) Device {
	d, dmx := readNetwork(t, spec, artnet.Port), readDMX(t)
	syncAddress := readAddress(t, "sync_address", artnet.Port)
	opts := artnet.Opts{
		Pixels: spec.Pixels, Order: spec.Order, Bits: d.bits,
		Universe:     readPortAddress(t),
		StartChannel: dmx.startChannel, UniverseSize: dmx.size, Packed: dmx.packed,
		Sync: t.Bool("sync", syncAddress != ""),
	}
	d.open = func() (output.Sink, error) { return artnet.Open(d.address, syncAddress) }
	d.encoder = encoderMaker(t, artnet.New, opts, "start_channel", "universe_size", "universe")
	if d.encoder == nil {
		return nil
	}
	d.describeUniverses(opts.Universe, opts.Sync, d.address)
	return d
}

// readPortAddress reads Art-Net's universe: one number, or "net:sub-net:universe" as on a node's panel.
func readPortAddress(t *tomlfile.Table) int {
	text, isText := t.Value("universe").(string)
	if !isText {
		return t.Int("universe", 1, 0, artnet.MaxUniverse)
	}
	if parts := regexp.MustCompile(`^(\d{1,3})[:.](\d\d?)[:.](\d\d?)$`).FindStringSubmatch(text); parts != nil {
		net, _ := strconv.Atoi(parts[1])
		subNet, _ := strconv.Atoi(parts[2])
		universe, _ := strconv.Atoi(parts[3])
		if net < 128 && subNet < 16 && universe < 16 {
			return net<<8 | subNet<<4 | universe
		}
	}
	t.Expected("universe",
		fmt.Sprintf(`a number from 0 to %d, or "net:sub-net:universe" from "0:0:0" to "127:15:15"`, artnet.MaxUniverse))
	return 1
}

func (d *networkDevice) describeUniverses(first int, synced bool, receiver string) {
	count := len(blackFrame(d.encoder()))
	if synced {
		count--
	}
	for i := range count {
		d.universes = append(d.universes, fmt.Sprintf("universe %d of %s", first+i, receiver))
	}
	text := strconv.Itoa(first)
	if count > 1 {
		text = fmt.Sprintf("%d to %d", first, first+count-1)
	}
	if d.spec.Refresh > dmxMaxRate {
		text += fmt.Sprintf("; a gateway to DMX cable passes on at most %d of the %d updates a second",
			dmxMaxRate, d.spec.Refresh)
	}
	d.findings = append(d.findings, Finding{Info, "universes", text})
}
