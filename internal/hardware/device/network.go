package device

import (
	"cmp"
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
	levels   levelKeys
	overhead int

	encoder  func() output.Encoder
	open     func() (output.Sink, error)
	findings []Finding // about this protocol
}

// readNetwork reads the keys that all protocols take.
func readNetwork(t *tomlfile.Table, spec Spec, port int) *networkDevice {
	return &networkDevice{spec: spec, address: readPeer(t, port), levels: readLevels(t, 1), overhead: udpOverhead}
}

// levelKeys says how a receiver takes levels.
type levelKeys struct {
	bits  int
	gamma float64
}

// ReadGamma reads the curve that a receiver applies to levels.
func ReadGamma(t *tomlfile.Table, usual float64) float64 {
	return t.Float("fixture_gamma", usual, 1, 3)
}

func readLevels(t *tomlfile.Table, usualGamma float64) levelKeys {
	keys := levelKeys{bits: 8, gamma: ReadGamma(t, usualGamma)}
	switch t.Text("bits") {
	case "", "8":
	case "16":
		keys.bits = 16
	default:
		t.Expected("bits", "8 or 16")
	}
	return keys
}

// duty returns the share of full light that each level gives.
func (k levelKeys) duty() []float64 {
	duty := output.LinearSteps(1<<k.bits - 1)
	for level := 0; level < len(duty) && k.gamma != 1; level++ {
		duty[level] = portable.Pow(duty[level], k.gamma)
	}
	return duty
}

// readPeer returns the "host:port" that an output sends to, which is this machine unless it names another.
func readPeer(t *tomlfile.Table, usualPort int) string {
	return cmp.Or(readAddress(t, "address", usualPort), net.JoinHostPort(thisMachine, strconv.Itoa(usualPort)))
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
		Pixels: spec.Pixels, Order: spec.Order, Bits: d.levels.bits,
		StartChannel: t.Int("start_channel", 1, 1, lastChannel),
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
		Pixels: spec.Pixels, Order: spec.Order, Bits: d.levels.bits,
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

func (d *networkDevice) NewEncoder() output.Encoder {
	encoder := d.encoder()
	chip := encoder.Chip()
	chip.Duty = d.levels.duty()
	return describedEncoder{encoder, chip}
}

// A describedEncoder knows more of its receiver's light than the encoder within it does.
type describedEncoder struct {
	output.Encoder
	chip output.Chip
}

func (e describedEncoder) Chip() output.Chip { return e.chip }

func (d *networkDevice) Check() []Finding {
	return append([]Finding{checkTraffic(d.encoder(), d.overhead, d.spec.Refresh, d.address)}, d.findings...)
}

func checkTraffic(encoder output.Encoder, overhead, refresh int, address string) Finding {
	packets, size := 0, 0
	for _, transfer := range blackFrame(encoder) {
		n := (len(transfer.Bytes) + segmentBytes - 1) / segmentBytes
		packets, size = packets+n, size+len(transfer.Bytes)+n*overhead
	}
	rate, highest := float64(8*size)*float64(refresh), fastEthernet/float64(8*size)
	text := fmt.Sprintf("%d packets and %.2f Mbit a second to %s; "+
		"100 Mbit Ethernet carries at most %.0f updates a second",
		packets*refresh, rate/1e6, address, highest)
	if rate > fastEthernet {
		const remedy = "; use gigabit ports throughout, lower fps or refresh, " +
			"or share the pixels among more controllers"
		return Finding{Warning, "traffic", text + remedy}
	}
	return Finding{Info, "traffic", text}
}
