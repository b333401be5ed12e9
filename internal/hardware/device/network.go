package device

import (
	"fmt"
	"net"
	"net/netip"
	"regexp"
	"strconv"
	"strings"

	"github.com/lumen-lights/lumen/internal/base/portable"
	"github.com/lumen-lights/lumen/internal/files/tomlfile"
	"github.com/lumen-lights/lumen/output"
	"github.com/lumen-lights/lumen/output/ddp"
	"github.com/lumen-lights/lumen/output/opc"
)

const (
	thisMachine  = "127.0.0.1"
	fastEthernet = 100e6 // bits a second: the port of most controllers
	segmentBytes = 1460  // of data in a full TCP packet
	// What Ethernet (with preamble and gap), IPv4 and the transport add to a packet.
	udpOverhead = 38 + 20 + 8
	tcpOverhead = 38 + 20 + 20
)

// networkDevice is a controller that takes one of the network protocols.
type networkDevice struct {
	spec     Spec
	address  string // host and port
	bits     int
	gamma    float64
	overhead int

	encoder   func() output.Encoder
	open      func() (output.Sink, error)
	findings  []Finding // about this protocol
	universes []string  // named so that two outputs that would overwrite each other have a name in common
}

// readNetwork reads the keys that all protocols take.
func readNetwork(t *tomlfile.Table, spec Spec, port int) *networkDevice {
	d := &networkDevice{
		spec: spec, address: readAddress(t, "address", port), overhead: udpOverhead,
		bits: 8, gamma: t.Float("fixture_gamma", 1, 1, 3),
	}
	switch t.Text("bits") {
	case "", "8":
	case "16":
		d.bits = 16
	default:
		t.Expected("bits", "8 or 16")
	}
	if d.address == "" {
		d.address = net.JoinHostPort(thisMachine, strconv.Itoa(port))
	}
	return d
}

// readAddress returns "host:port", or "" if the key is absent.
func readAddress(t *tomlfile.Table, key string, usualPort int) string {
	text := strings.TrimSpace(t.String(key, ""))
	if !t.Has(key) {
		return ""
	}
	host, port, err := net.SplitHostPort(text)
	if err != nil {
		host, port = strings.Trim(text, "[]"), strconv.Itoa(usualPort)
	}
	ip, notIP := netip.ParseAddr(host)
	isName := regexp.MustCompile(`^([\w-]+\.)*[\w-]*[A-Za-z][\w-]*\.?$`).MatchString(host)
	number, err := strconv.ParseUint(port, 10, 16)
	if err != nil || number == 0 || ip.IsUnspecified() || notIP != nil && !isName {
		t.Expected(key, fmt.Sprintf(`an IP address or a host name, perhaps with a port, `+
			`such as "192.168.1.50" or "pixels.example:%d"`, usualPort))
		return ""
	}
	return net.JoinHostPort(strings.ToLower(host), port)
}

func readDDP(t *tomlfile.Table, spec Spec) Device {
	const lastChannel = 1 << 30
	d := readNetwork(t, spec, ddp.Port)
	d.noUniverse(t, "DDP has no universes; start_channel places the pixels")
	opts := ddp.Opts{
		Pixels: spec.Pixels, Order: spec.Order, Bits: d.bits, StartChannel: t.Int("start_channel", 1, 1, lastChannel),
	}
	d.encoder = encoderMaker(t, ddp.New, opts)
	d.open = func() (output.Sink, error) { return ddp.Open(d.address) }
	return d.ifValid()
}

func readOPC(t *tomlfile.Table, spec Spec) Device {
	d := readNetwork(t, spec, opc.Port)
	d.overhead = tcpOverhead
	d.noUniverse(t, "Open Pixel Control has no universes; strand chooses its channel")
	opts := opc.Opts{
		Pixels: spec.Pixels, Order: spec.Order, Bits: d.bits,
		Strand: t.Int("strand", 0, 0, 255), StartChannel: t.Int("start_channel", 1, 1, 65535),
	}
	d.encoder = encoderMaker(t, opc.New, opts, "strand", "start_channel", "pixels")
	d.open = func() (output.Sink, error) { return opc.Open(d.address) }
	return d.ifValid()
}

// noUniverse lets a config be tried on another protocol by changing its type alone.
func (d *networkDevice) noUniverse(t *tomlfile.Table, why string) {
	if t.Has("universe") {
		d.findings = append(d.findings, Finding{Warning, "universe", "the key has no effect: " + why})
	}
}

func (d *networkDevice) ifValid() Device {
	if d.encoder == nil {
		return nil
	}
	return d
}

func (d *networkDevice) Open() (output.Sink, error) { return d.open() }
func (d *networkDevice) Real() bool                 { return true }
func (d *networkDevice) claims() []string           { return d.universes }

func (d *networkDevice) NewEncoder() output.Encoder {
	encoder := d.encoder()
	if d.gamma == 1 {
		return encoder
	}
	chip := encoder.Chip()
	chip.Duty = output.LinearSteps(len(chip.Duty) - 1)
	for level, share := range chip.Duty {
		chip.Duty[level] = portable.Pow(share, d.gamma)
	}
	return curvedFixture{encoder, chip}
}

// curvedFixture is an encoder whose receiver applies a curve of its own to the levels.
type curvedFixture struct {
	output.Encoder
	chip output.Chip
}

func (c curvedFixture) Chip() output.Chip { return c.chip }

func (d *networkDevice) Check() []Finding {
	packets, size := 0, 0
	for _, transfer := range blackFrame(d.encoder()) {
		n := (len(transfer.Bytes) + segmentBytes - 1) / segmentBytes
		packets, size = packets+n, size+len(transfer.Bytes)+n*d.overhead
	}
	rate, highest := float64(8*size)*float64(d.spec.Refresh), fastEthernet/float64(8*size)
	traffic := Finding{Info, "traffic", fmt.Sprintf("%d packets and %.2f Mbit a second to %s; "+
		"100 Mbit Ethernet carries at most %.0f updates a second",
		packets*d.spec.Refresh, rate/1e6, d.address, highest)}
	if rate > fastEthernet {
		traffic.Severity = Warning
		traffic.Text += "; use gigabit ports throughout, lower fps or refresh, " +
			"or share the pixels among more controllers"
	}
	return append([]Finding{traffic}, d.findings...)
}
