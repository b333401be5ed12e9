//go:build unix

package main

import (
	"bytes"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// patience is long, so that a loaded machine fails no test. Nothing waits for it when all is well.
const patience = time.Minute

const ddpHeader = 10

// A testInstall is an install's folder and the controller that it sends to.
type testInstall struct {
	t          *testing.T
	dir        string
	controller net.PacketConn
}

// newTestInstall has the show red, and a DDP output whose levels are a show's values.
// The keys go at the top of its config.
func newTestInstall(t *testing.T, keys string) *testInstall {
	controller, err := net.ListenPacket("udp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { controller.Close() })
	v := &testInstall{t, t.TempDir(), controller}
	v.write("red.lua", "function pixel() return 1, 0, 0 end")
	output := fmt.Sprintf("[[output]]\ntype = 'ddp'\naddress = '%s'\n", controller.LocalAddr())
	v.write("lumen.toml", keys+"\ncolor.gamma = 1\nstudio.listen = 0\n"+output)
	return v
}

func (v *testInstall) write(name, text string) {
	if err := os.WriteFile(filepath.Join(v.dir, name), []byte(text), 0o600); err != nil {
		v.t.Fatal(err)
	}
}

func (v *testInstall) command(args ...string) *exec.Cmd {
	cmd := exec.Command("lumen", args...)
	cmd.Dir = v.dir
	cmd.Env = append(os.Environ(), "HOME="+v.dir, "XDG_CACHE_HOME=", "STATE_DIRECTORY=", "NOTIFY_SOCKET=")
	return cmd
}

// A process is a `lumen run`.
type process struct {
	t   *testing.T
	cmd *exec.Cmd
	log string // the name of the file
}

func (v *testInstall) run(environment ...string) *process {
	cmd := v.command("run")
	cmd.Env = append(cmd.Env, environment...)
	return startProcess(v.t, cmd)
}

func startProcess(t *testing.T, cmd *exec.Cmd) *process {
	log, err := os.CreateTemp(t.TempDir(), "log")
	if err != nil {
		t.Fatal(err)
	}
	defer log.Close()
	p := &process{t, cmd, log.Name()}
	p.cmd.Stderr = log
	if err := p.cmd.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_ = p.cmd.Process.Kill()
		_ = p.cmd.Wait()
		if t.Failed() {
			t.Logf("lumen run said:\n%s", p.logged())
		}
	})
	return p
}

func (p *process) logged() string {
	text, _ := os.ReadFile(p.log)
	return string(text)
}

func (p *process) awaitLog(text string) {
	p.t.Helper()
	for deadline := time.Now().Add(patience); !strings.Contains(p.logged(), text); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			p.t.Fatalf("%q was never logged", text)
		}
	}
}

func (p *process) stop(signal os.Signal) {
	p.t.Helper()
	if err := p.cmd.Process.Signal(signal); err != nil {
		p.t.Fatal(err)
	}
	defer time.AfterFunc(patience, func() { _ = p.cmd.Process.Kill() }).Stop()
	if err := p.cmd.Wait(); err != nil {
		p.t.Fatalf("after %v: %v", signal, err)
	}
}

// await hands each datagram and its sender to done, until that returns true.
func await(t *testing.T, conn net.PacketConn, what string, done func(packet []byte, from net.Addr) bool) {
	t.Helper()
	_ = conn.SetDeadline(time.Now().Add(patience))
	for {
		packet := make([]byte, 2048)
		n, from, err := conn.ReadFrom(packet)
		if err != nil {
			t.Fatalf("waiting for %s: %v", what, err)
		}
		if done(packet[:n], from) {
			return
		}
	}
}

func (v *testInstall) awaitRed(level byte) {
	v.t.Helper()
	hasLevel := func(packet []byte, _ net.Addr) bool { return packet[ddpHeader] == level }
	await(v.t, v.controller, fmt.Sprint("red at ", level), hasLevel)
}

// lastLevels returns the last frame of a process that has ended.
func (v *testInstall) lastLevels() (levels []byte) {
	v.t.Helper()
	_ = v.controller.SetDeadline(time.Time{})
	// This queues behind all that was sent.
	if _, err := v.controller.WriteTo([]byte("end"), v.controller.LocalAddr()); err != nil {
		v.t.Fatal(err)
	}
	await(v.t, v.controller, "the last frame", func(packet []byte, _ net.Addr) bool {
		if len(packet) > ddpHeader {
			levels = packet[ddpHeader:]
		}
		return string(packet) == "end"
	})
	return levels
}

func TestASignalBlanksTheLights(t *testing.T) {
	t.Parallel()
	for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP} {
		t.Run(signal.String(), func(t *testing.T) {
			v := newTestInstall(t, "show = 'red'\nfps = 5\nlayout.strip = 4") // few enough packets that none is dropped
			p := v.run()
			v.awaitRed(255)
			p.stop(signal)
			if levels := v.lastLevels(); !bytes.Equal(levels, make([]byte, 12)) {
				t.Errorf("the lights were left at %v", levels)
			}
		})
	}
}

func TestSystemdHearsOfStartLifeAndStop(t *testing.T) {
	t.Parallel()
	dir, err := os.MkdirTemp("", "notify") // a socket's path must be short
	if err != nil {
		t.Fatal(err)
	}
	defer os.RemoveAll(dir)
	systemd, err := net.ListenPacket("unixgram", filepath.Join(dir, "socket"))
	if err != nil {
		t.Fatal(err)
	}
	defer systemd.Close()
	hears := func(text string) {
		t.Helper()
		await(t, systemd, text, func(message []byte, _ net.Addr) bool { return string(message) == text })
	}

	p := newTestInstall(t, "show = 'red'").run("NOTIFY_SOCKET="+systemd.LocalAddr().String(), "WATCHDOG_USEC=2000000")
	hears("READY=1")
	hears("WATCHDOG=1\nSTATUS=playing red")
	hears("WATCHDOG=1\nSTATUS=playing red")
	p.stop(syscall.SIGTERM)
	hears("STOPPING=1")
}
