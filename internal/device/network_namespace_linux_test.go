package device

import (
	"bytes"
	"errors"
	"net"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/lumen-lights/lumen/internal/needs"
)

// The one network of a test's namespace. Its cable ends in the same namespace.
const (
	stageInterface = "stage0"
	stageAddress   = "10.77.0.1"
	stageBroadcast = "10.77.0.255"
)

// isolated reports whether the test is in a network namespace of its own, where it may multicast and broadcast.
// If it is not, isolated runs it again in one, and the caller must return.
func isolated(t *testing.T) bool {
	t.Helper()
	const marker = "LUMEN_TEST_NAMESPACE"
	ip := needs.Program(t, "ip")
	if os.Getenv(marker) == t.Name() && os.Getpid() == 1 {
		buildStage(t, ip)
		return true
	}
	cmd := exec.Command(os.Args[0], "-test.v", "-test.timeout=3m", "-test.run=^"+t.Name()+"$")
	cmd.Env = append(os.Environ(), marker+"="+t.Name())
	// As the first process of a PID namespace, the test takes all that it started with it, however it ends.
	cmd.SysProcAttr = &syscall.SysProcAttr{Cloneflags: syscall.CLONE_NEWNET | syscall.CLONE_NEWPID}
	if uid, gid := os.Getuid(), os.Getgid(); uid != 0 {
		cmd.SysProcAttr.Cloneflags |= syscall.CLONE_NEWUSER
		cmd.SysProcAttr.UidMappings = []syscall.SysProcIDMap{{ContainerID: uid, HostID: uid, Size: 1}}
		cmd.SysProcAttr.GidMappings = []syscall.SysProcIDMap{{ContainerID: gid, HostID: gid, Size: 1}}
		cmd.SysProcAttr.AmbientCaps = []uintptr{unix.CAP_NET_ADMIN, unix.CAP_NET_RAW}
	}
	log, err := cmd.CombinedOutput()
	if _, ran := errors.AsType[*exec.ExitError](err); err != nil && !ran {
		needs.Missing(t, "the right to make a network namespace: "+err.Error())
	}
	if bytes.Contains(log, []byte("--- SKIP")) {
		t.Skipf("%s", log)
	}
	if err != nil || !bytes.Contains(log, []byte("--- PASS: "+t.Name())) {
		t.Fatalf("in the namespace: %v\n%s", err, log)
	}
	return false
}

func buildStage(t *testing.T, ip string) {
	if addresses, err := net.InterfaceAddrs(); err != nil || len(addresses) > 0 {
		t.Fatalf("this is no new namespace: it has the addresses %v (%v)", addresses, err)
	}
	cmd := exec.Command(ip, "-batch", "-")
	cmd.Stdin = strings.NewReader(strings.Join([]string{
		"link set lo up",
		"link add " + stageInterface + " type veth peer name stage1",
		"address add " + stageAddress + "/24 broadcast + dev " + stageInterface,
		"link set " + stageInterface + " up",
		"link set stage1 up",
	}, "\n"))
	if log, err := cmd.CombinedOutput(); err != nil {
		needs.Missing(t, "a veth pair in a network namespace: "+string(log))
	}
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
