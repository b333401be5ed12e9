package remote

import (
	"encoding/binary"
	"encoding/hex"
	"net"
	"net/netip"
	"os/exec"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/testkit/needs"
)

// The two examples of the Open Sound Control 1.0 specification, by Matt Wright.
const (
	specFrequency = "2f6f7363 696c6c61 746f722f 342f6672 65717565 6e637900 2c660000 43dc0000"
	specFoo       = "2f666f6f 00000000 2c696973 66660000 000003e8 ffffffff 68656c6c 6f000000 3f9df3b6 40b5b22d"
)

func unhex(text string) string {
	return string(must(hex.DecodeString(strings.ReplaceAll(text, " ", ""))))
}

func bundle(elements ...string) string {
	packet := []byte("#bundle\x00" + unhex("00000000 00000001"))
	for _, element := range elements {
		packet = append(binary.BigEndian.AppendUint32(packet, uint32(len(element))), element...)
	}
	return string(packet)
}

func TestOSCPackets(t *testing.T) {
	frequency := oscMessage{"/oscillator/4/frequency", []string{"440"}}
	foo := oscMessage{"/foo", []string{"1000", "-1", "hello", "1.234", "5.678"}}
	for packet, want := range map[string][]oscMessage{
		unhex(specFrequency): {frequency},
		unhex(specFoo):       {foo},
		bundle():             nil,
		bundle(unhex(specFoo), bundle(unhex(specFrequency)), unhex(specFoo)): {foo, frequency, foo},
		"/old\x00\x00\x00\x00": {{"/old", nil}},
		"/a\x00\x00,b[r]tI\x00" +
			unhex("00000005 01020304 05000000 00880cff 00000000 00000001"): {{"/a", []string{"#00880c"}}},
	} {
		if got, err := parseOSC([]byte(packet), 0); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q: got %q, %v; want %q", packet, got, err, want)
		}
	}
}

func TestMalformedOSC(t *testing.T) {
	deep := unhex(specFoo)
	for range maxBundleDepth + 1 {
		deep = bundle(deep)
	}
	for packet, want := range map[string]string{
		"":                                       "neither",
		"/a\x00":                                 "multiple of 4",
		"/abc":                                   "neither",
		"/a\x00\x00i\x00\x00\x00":                "no type tags",
		"/a\x00\x00,q\x00\x00":                   "unknown type tag",
		"/a\x00\x00,s\x00\x00text":               "cut short",
		"/a\x00\x00,b\x00\x00\xff\xff\xff\xff":   "cut short",
		unhex(specFoo)[:36]:                      "cut short",
		unhex(specFoo + "00000000"):              "4 bytes follow",
		"#bundle\x00":                            "cut short",
		bundle() + "\xff\xff\xff\xfc":            "cut short",
		bundle(unhex(specFoo), ""):               "neither",
		bundle(unhex(specFoo), "/a\x00\x00\x00"): "multiple of 4",
		deep:                                     "nested",
	} {
		if got, err := parseOSC([]byte(packet), 0); got != nil || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %q, %v; want %s", packet, got, err, want)
		}
	}
}

func startOSC(t *testing.T, keys string) (port string, install *fakeInstall) {
	_, install = start(t, "[osc]\nlisten = 0\n"+keys)
	install.awaitLog(t, "listening", 1)
	return regexp.MustCompile(`address=127\.0\.0\.1:(\d+)`).FindStringSubmatch(install.logged())[1], install
}

func sendUDP(port string, packets ...string) {
	conn := must(net.Dial("udp", "127.0.0.1:"+port))
	defer conn.Close()
	for _, packet := range packets {
		must(conn.Write([]byte(packet)))
	}
}

// liblo is an implementation that shares nothing with ours.
func TestOSCFromLiblo(t *testing.T) {
	oscsend := needs.Program(t, "oscsend")
	port, install := startOSC(t, "")
	var want []string
	for _, test := range []struct{ message, action string }{
		{"/lumen/show s fire", "show fire"},
		{"/lumen/brightness f 0.1", "brightness 0.1"},
		{"/lumen/blackout F", "blackout false"},
		{"/lumen/layer/2/param Sd speed -2.25", "param speed -2.25 @2"},
		{"/lumen/override sh fire 5400", "override fire 5400s"},
		{"/lumen/param/letter c x", "param letter x"},
		{"/lumen/trigger/flash NIm 00903c7f", "trigger flash"},
		{"/lumen/resume", "resume"},
		{"/lumen/zone/hall/layer/2/param/speed f 2", "param speed 2 in hall @2"},
		{"/lumen/zone/hall/override/fire i 60", "override fire 60s in hall"},
		{"/lumen/zone/hall/release i 1", "release in hall"},
		{"/lumen/power i 0", "power 0"},
		{"/lumen/input/wind f -3.5", "input wind -3.5"},
	} {
		args := append([]string{"127.0.0.1", port}, strings.Fields(test.message)...)
		if out, err := exec.Command(oscsend, args...).CombinedOutput(); err != nil {
			t.Fatal(err, string(out))
		}
		want = append(want, test.action)
		install.expect(t, 0, want...)
	}
}

func TestOSCDropsWhatItCannotObey(t *testing.T) {
	const step = "/n/step\x00"
	port, install := startOSC(t, "prefix = 'n/'\nallow = ['127.0.0.0/8']")
	sendUDP(port, "", "junk", unhex(specFoo), "/n/show/nosuch\x00\x00", "/nn/step\x00\x00\x00\x00",
		bundle(step, "junk"), bundle(step, step))
	install.expect(t, 6, "step", "step")

	port, install = startOSC(t, "prefix = '/n'\nallow = '192.0.2.1'")
	sendUDP(port, step)
	install.expect(t, 1)
}

func TestOSCWaitsForItsPort(t *testing.T) {
	holder := must(net.ListenPacket("udp", "127.0.0.1:0"))
	_, install := start(t, "osc.listen = '"+holder.LocalAddr().String()+"'")
	install.awaitLog(t, "trying again", 1)
	holder.Close()
	install.awaitLog(t, "listening", 1)
}

func FuzzOSC(f *testing.F) {
	for _, seed := range []string{
		unhex(specFrequency), unhex(specFoo), bundle(bundle("/step\x00\x00\x00"), unhex(specFoo)),
		"/layer/1/param/a\x00\x00\x00\x00,r\x00\x00abcd", "/override/a\x00,d\x00\x00\x40\x24\x00\x00\x00\x00\x00\x00",
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, packet []byte) {
		messages, err := parseOSC(packet, 1)
		wrapped, wrappedErr := parseOSC([]byte(bundle(string(packet))), 0)
		if (err == nil) != (wrappedErr == nil) || !reflect.DeepEqual(messages, wrapped) {
			t.Fatalf("alone %q, %v; in a bundle %q, %v", messages, err, wrapped, wrappedErr)
		}
		install := newFakeInstall()
		server := oscServer{&config.OSC{}, newInbox("osc", install, install.logger())}
		server.receive(packet, netip.IPv6Loopback())
		for _, action := range server.inbox.waiting {
			if err := action.Check(); err != nil {
				t.Fatalf("queued %q: %v", spell(action), err)
			}
		}
	})
}
