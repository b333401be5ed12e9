package device

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/lumen-lights/lumen/internal/hardware/artnode"
	"github.com/lumen-lights/lumen/internal/testkit/namespace"
	"github.com/lumen-lights/lumen/internal/testkit/needs"
)

// The one network of a test's namespace. Its cable ends in the same namespace.
const (
	stageInterface = "stage0"
	stageAddress   = "10.77.0.1"
	stageBroadcast = "10.77.0.255"
)

func onStage(t *testing.T) bool {
	t.Helper()
	return namespace.Entered(t,
		"link add "+stageInterface+" type veth peer name stage1",
		"address add "+stageAddress+"/24 broadcast + dev "+stageInterface,
		"link set "+stageInterface+" up",
		"link set stage1 up")
}

// background starts a program for the rest of the test, and shows its messages if the test fails.
func background(t *testing.T, cmd *exec.Cmd) {
	t.Helper()
	var log bytes.Buffer
	cmd.Stderr, cmd.WaitDelay = &log, time.Second
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
		if t.Failed() {
			t.Logf("%s said:\n%s", cmd.Path, &log)
		}
	})
}

// A capture is tshark's view of the stage's UDP traffic: a line of fields for each packet.
type capture struct {
	t     *testing.T
	file  string
	marks int
}

func startCapture(t *testing.T, tshark string, fields ...string) *capture {
	c := &capture{t: t, file: filepath.Join(t.TempDir(), "fields")}
	cmd := exec.Command(tshark, "-n", "-l", "-i", stageInterface, "-f", "udp", "-T", "fields", "-E", "separator=|",
		"--enable-heuristic", "acn", "-o", "acn.dmx_enable:TRUE", "-e", "udp.dstport", "-e", "ip.dst",
		"-e", "_ws.expert", "-e", "_ws.malformed")
	for _, field := range fields {
		cmd.Args = append(cmd.Args, "-e", field)
	}
	out, err := os.Create(c.file)
	if err != nil {
		t.Fatal(err)
	}
	defer out.Close()
	cmd.Stdout, cmd.Env = out, append(os.Environ(), "TMPDIR="+t.TempDir(), "HOME="+t.TempDir())
	background(t, cmd)
	c.lines()
	return c
}

// lines sends a mark until tshark has seen it, and returns the other packets so far.
func (c *capture) lines() []string {
	c.marks++
	mark := net.JoinHostPort(stageBroadcast, fmt.Sprint(40000+c.marks))
	conn, err := net.Dial("udp4", mark)
	if err != nil {
		c.t.Fatal(err)
	}
	defer conn.Close()
	var text []byte
	waitUntil(c.t, "tshark has caught up", func() bool {
		_, _ = conn.Write([]byte("mark"))
		time.Sleep(100 * time.Millisecond)
		text, _ = os.ReadFile(c.file)
		return bytes.Contains(text, fmt.Appendf(nil, "%d|", 40000+c.marks))
	})
	return slices.DeleteFunc(strings.Split(string(text), "\n"), func(line string) bool {
		return line == "" || strings.HasPrefix(line, "4")
	})
}

// expect compares each packet's fields, as far as they are given.
func (c *capture) expect(want ...string) {
	c.t.Helper()
	got := c.lines()
	if !slices.EqualFunc(got, want, func(g, w string) bool { return strings.HasPrefix(g+"|", w+"|") }) {
		c.t.Errorf("tshark saw\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

func TestTsharkDissectsSACN(t *testing.T) {
	tshark := needs.Program(t, "tshark")
	if !onStage(t) {
		return
	}
	const cid = "3f2b8c1e-7a44-4d09-9b65-0c5e1d27a8f3"
	c := startCapture(t, tshark, "ip.ttl", "acn.cid", "acn.dmx.source_name", "acn.dmx.priority", "acn.dmx.universe",
		"acn.dmx.seq_number", "acn.dmx.option_s", "acn.dmx.count")
	p := playFixture(t, fixture(t, "sacn", 171,
		`multicast = true; interface = "`+stageInterface+`"; ttl = 8; universe = 255; priority = 150; sync = 7962; `+
			`cid = "`+cid+`"`))
	p.send(t)
	p.send(t)
	if err := p.sink.Close(); err != nil {
		t.Fatal(err)
	}

	data := func(sequence, terminated int) []string {
		return []string{
			fmt.Sprintf("5568|239.255.0.255|||8|%s|lumen wall|150|255|%d|%d|513", cid, sequence, terminated),
			fmt.Sprintf("5568|239.255.1.0|||8|%s|lumen wall|150|256|%d|%d|513", cid, sequence, terminated),
		}
	}
	// Wireshark 4.0 does not look inside these two kinds.
	sync, discovery := []string{"5568|239.255.31.26|||8"}, []string{"5568|239.255.250.214|||8"}
	c.expect(slices.Concat(data(0, 0), sync, discovery, data(1, 0), sync, data(2, 1), data(3, 1), data(4, 1))...)
}

func TestTsharkDissectsArtNet(t *testing.T) {
	tshark := needs.Program(t, "tshark")
	if !onStage(t) {
		return
	}
	c := startCapture(t, tshark, "artnet.header.opcode", "artnet.header.protver", "artnet.output.universe",
		"artnet.output.sequence", "artnet.output.length", "artnet.poll_reply.ip_address",
		"artnet.poll_reply.short_name",
		"artnet.poll_reply.num_ports", "artnet.poll_reply.swin_1_universe", "artnet.poll_reply.swin_2_universe",
		"artnet.poll_reply.style")
	p := playFixture(t, fixture(t, "artnet", 171, `address = "`+stageBroadcast+`"; universe = 32766; sync = true`))
	p.send(t)
	p.send(t)
	const to = "6454|" + stageBroadcast + "|||"
	frames := []string{
		to + "0x5000|14|32766|1|510", to + "0x5000|14|32767|1|4", to + "0x5200|14|||",
		to + "0x5000|14|32766|2|510", to + "0x5000|14|32767|2|4", to + "0x5200|14|||",
	}
	c.expect(frames...)

	// A console's poll, the answer of an output that listens, and lumen's own poll.
	playFixture(t, fixture(t, "artnet", 171, `address = "`+stageBroadcast+`"; universe = 291; listen = "0.0.0.0"`))
	console, err := net.ListenPacket("udp4", stageAddress+":6455")
	if err != nil {
		t.Fatal(err)
	}
	defer console.Close()
	to6454 := &net.UDPAddr{IP: net.ParseIP(stageBroadcast), Port: 6454}
	_, _ = console.WriteTo([]byte("Art-Net\x00\x00\x20\x00\x0e\x00\x00"), to6454)
	answer := make([]byte, 300)
	_ = console.SetDeadline(time.Now().Add(time.Minute))
	n, _, err := console.ReadFrom(answer)
	if err != nil {
		t.Fatal(err)
	}
	_, _ = console.WriteTo(answer[:n], to6454) // so that tshark sees it
	ended, end := context.WithCancel(t.Context())
	end()
	_, _ = artnode.Discover(ended, netip.MustParseAddrPort("0.0.0.0:6456"), []string{to6454.String()})
	c.expect(append(frames, to+"0x2000|14", to+"0x2100|||||"+stageAddress+"|lumen|2|291|292|0x01", to+"0x2000|14")...)
}

// startOLA runs the Open Lighting Architecture's daemon with its universes 1 and 2 fed by sACN, 3 and 4 by Art-Net,
// and 5 by Open Pixel Control. It passes universe 1 on by KiNET.
func startOLA(t *testing.T, address string, command ...string) *os.Process {
	dir, err := os.MkdirTemp("", "olad") // t.TempDir is closed to other users
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { os.RemoveAll(dir) })
	files := map[string]string{
		"e131":             "ip = " + address,
		"artnet":           "ip = " + address + "\nnet = 3\nsubnet = 2",
		"openpixelcontrol": "listen = 127.0.0.1:7890\nlisten_127.0.0.1:7890_channel = 9",
		"kinet":            "power_supply = " + stageAddress,
		"port": "11-1-I-0 = 1\n11-1-I-1 = 2\n2-1-I-0 = 3\n2-1-I-1 = 4\n21-127.0.0.1:7890-I-9 = 5\n" +
			"16-1-O-0 = 1",
	}
	// The other plugins would look for USB and serial hardware.
	for plugin := range strings.FieldsSeq(`dmx4linux dummy espnet ftdidmx gpio karate milinst nanoleaf opendmx
		osc pathport renard sandnet shownet spi spidmx stageprofi uartdmx usbdmx usbserial`) {
		files[plugin] = "enabled = false"
	}
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(dir, "ola-"+name+".conf"), []byte(text+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Args = append(cmd.Args, "--config-dir", dir, "--no-register-with-dns-sd", "--log-level", "2")
	cmd.SysProcAttr = &syscall.SysProcAttr{}
	if address != stageAddress { // as if on another machine
		cmd.SysProcAttr.Cloneflags, cmd.SysProcAttr.AmbientCaps = syscall.CLONE_NEWNET, []uintptr{unix.CAP_NET_ADMIN}
	}
	if os.Getuid() == 0 { // which olad refuses
		const nobody = 65534
		cmd.SysProcAttr.Credential = &syscall.Credential{Uid: nobody, Gid: nobody}
		if log, err := exec.Command("chown", "-R", fmt.Sprint(nobody), dir).CombinedOutput(); err != nil {
			t.Fatalf("%v: %s", err, log)
		}
	}
	background(t, cmd)
	return cmd.Process
}

// olaUniverse returns nothing until olad answers.
func olaUniverse(universe int) []uint16 {
	client := http.Client{Transport: &http.Transport{DisableKeepAlives: true}, Timeout: 10 * time.Second}
	response, err := client.Get(fmt.Sprint("http://127.0.0.1:9090/get_dmx?u=", universe))
	if err != nil {
		return nil
	}
	defer response.Body.Close()
	var answer struct{ DMX []uint16 }
	_ = json.NewDecoder(response.Body).Decode(&answer)
	return answer.DMX
}

func TestOLAReceivesTheLevels(t *testing.T) {
	olad := needs.Program(t, "olad")
	if !onStage(t) {
		return
	}
	startOLA(t, stageAddress, olad)
	receives := func(p *playing, universe int, want ...[]uint16) {
		t.Helper()
		waitUntil(t, fmt.Sprintf("universe %d is %v", universe, want), func() bool {
			p.send(t)
			return slices.Equal(olaUniverse(universe), slices.Concat(want...))
		})
	}
	zeros := func(n int) []uint16 { return make([]uint16, n) }

	unicast := playFixture(t, fixture(t, "sacn", 200, `address = "`+stageAddress+`"`))
	receives(unicast, 1, unicast.frame.Levels[:510], zeros(2))
	receives(unicast, 2, unicast.frame.Levels[510:], zeros(512-90))

	console := playFixture(t, fixture(t, "sacn", 1,
		`multicast = true; interface = "`+stageInterface+`"; priority = 150; start_channel = 4; bits = 16`))
	copy(console.frame.Levels, []uint16{0x0102, 0x0304, 0xFFFE})
	receives(console, 1, zeros(3), []uint16{1, 2, 3, 4, 255, 254}, zeros(512-9))
	unicast.send(t)
	if got := olaUniverse(1); len(got) == 0 || got[0] != 0 {
		t.Errorf("the lower priority got through: %v", got)
	}
	console.sink.Close()
	receives(unicast, 1, unicast.frame.Levels[:510], zeros(2))

	node := playFixture(t, fixture(t, "artnet", 201,
		`address = "`+stageAddress+`"; universe = "3:2:3"; packed = true; sync_address = "`+stageBroadcast+`"`))
	receives(node, 3, node.frame.Levels[:512])
	receives(node, 4, node.frame.Levels[512:], zeros(1))

	strand := playFixture(t, fixture(t, "opc", 100, `strand = 9`))
	receives(strand, 5, strand.frame.Levels)
}

func TestOLAOnAnotherMachine(t *testing.T) {
	olad, ip := needs.Program(t, "olad"), needs.Program(t, "ip")
	if !onStage(t) {
		return
	}
	const far = "10.77.0.2"
	const onceWired = `until $0 link set stage1 up 2>&-; do sleep 0.05; done
		$0 link set lo up && $0 address add ` + far + `/24 broadcast + dev stage1 && exec "$@"`
	pid := fmt.Sprint(startOLA(t, far, "sh", "-c", onceWired, ip, olad).Pid)
	if log, err := exec.Command(ip, "link", "set", "stage1", "netns", pid).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, log)
	}

	// What olad makes of the patch's sACN is what lumen sends by KiNET, but for the sequence number.
	supply, err := net.ListenPacket("udp4", ":6038")
	if err != nil {
		t.Fatal(err)
	}
	defer supply.Close()
	const keys = `start_channel = 7; stride = 5; address = "` + far + `"`
	bySACN := playFixture(t, fixture(t, "sacn", 50, keys))
	want := fixture(t, "kinet", 50, keys+`; packet = "dmxout"`).NewEncoder().Encode(&bySACN.frame)[0].Bytes
	got := make([]byte, 600)
	waitUntil(t, "olad sends the same KiNET", func() bool {
		bySACN.send(t)
		_ = supply.SetDeadline(time.Now().Add(100 * time.Millisecond))
		n, _, _ := supply.ReadFrom(got)
		clear(got[8:12])
		return bytes.Equal(got[:n], want)
	})

	var nodes []artnode.Node
	waitUntil(t, "olad answers a poll", func() bool {
		ctx, stop := context.WithTimeout(t.Context(), 200*time.Millisecond)
		defer stop()
		nodes, _ = artnode.Discover(ctx, netip.MustParseAddrPort("0.0.0.0:6454"), []string{stageBroadcast + ":6454"})
		return nodes != nil
	})
	// Its ports that are not patched have universe 3:2:0.
	node := nodes[0]
	if len(nodes) != 1 || node.Address.String() != far || node.Name != "OLA - ArtNet node" ||
		!slices.Equal(node.Receives, []int{0x320, 0x323, 0x324}) {
		t.Errorf("found %+v", nodes)
	}
}
