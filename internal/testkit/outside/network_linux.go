package outside

import (
	"bytes"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lumen-lights/lumen/internal/testkit/namespace"
)

// The one network of a test's namespace. Its cable ends in the same namespace.
const (
	Interface  = "stage0"
	Address    = "10.77.0.1"
	Broadcast  = "10.77.0.255"
	FarAddress = "10.77.0.2" // of the far end, once StartFarOLA has taken it
)

// Entered is [namespace.Entered] with that network.
func Entered(t *testing.T) bool {
	t.Helper()
	return namespace.Entered(t,
		"link add "+Interface+" type veth peer name stage1",
		"address add "+Address+"/24 broadcast + dev "+Interface,
		"link set "+Interface+" up",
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

// A Capture is tshark's view of the network's UDP traffic: a line of fields for each packet.
type Capture struct {
	t     *testing.T
	file  string
	marks int
}

// StartCapture returns once tshark is listening. Each line has the port, the address, any complaints, and the fields.
func StartCapture(t *testing.T, tshark string, fields ...string) *Capture {
	c := &Capture{t: t, file: filepath.Join(t.TempDir(), "fields")}
	cmd := exec.Command(tshark, "-n", "-l", "-i", Interface, "-f", "udp", "-T", "fields", "-E", "separator=|",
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
	c.Lines()
	return c
}

// Lines sends a mark until tshark has seen it, and returns the other packets so far.
func (c *Capture) Lines() []string {
	c.marks++
	mark := net.JoinHostPort(Broadcast, fmt.Sprint(40000+c.marks))
	conn, err := net.Dial("udp4", mark)
	if err != nil {
		c.t.Fatal(err)
	}
	defer conn.Close()
	var text []byte
	for deadline := time.Now().Add(time.Minute); !bytes.Contains(text, fmt.Appendf(nil, "%d|", 40000+c.marks)); {
		if time.Now().After(deadline) {
			c.t.Fatal("tshark never caught up")
		}
		_, _ = conn.Write([]byte("mark"))
		time.Sleep(100 * time.Millisecond)
		text, _ = os.ReadFile(c.file)
	}
	return slices.DeleteFunc(strings.Split(string(text), "\n"), func(line string) bool {
		return line == "" || strings.HasPrefix(line, "4")
	})
}

// Expect compares each packet's fields, as far as they are given.
func (c *Capture) Expect(want ...string) {
	c.t.Helper()
	got := c.Lines()
	if !slices.EqualFunc(got, want, func(g, w string) bool { return strings.HasPrefix(g+"|", w+"|") }) {
		c.t.Errorf("tshark saw\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}
