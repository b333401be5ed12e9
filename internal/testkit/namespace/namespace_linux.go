package namespace

import (
	"bytes"
	"errors"
	"net"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/lumen-lights/lumen/internal/testkit/needs"
)

// Entered reports whether a top-level test is in namespaces of its own, with no network but loopback and what the
// commands, which are those of ip(8), have added. If it is not, Entered runs it again there,
// and the caller must return.
func Entered(t *testing.T, commands ...string) bool {
	t.Helper()
	const marker = "LUMEN_TEST_NAMESPACE"
	ip := needs.Program(t, "ip")
	if os.Getenv(marker) == t.Name() && os.Getpid() == 1 {
		buildNetwork(t, ip, commands)
		return true
	}
	cmd := exec.Command(os.Args[0], "-test.v", "-test.timeout=5m", "-test.run=^"+t.Name()+"$")
	cmd.Env, cmd.SysProcAttr = append(os.Environ(), marker+"="+t.Name()), attributes()
	log, err := cmd.CombinedOutput()
	if _, ran := errors.AsType[*exec.ExitError](err); err != nil && !ran {
		needs.Missing(t, "the right to make namespaces: "+err.Error())
	}
	if err == nil && bytes.Contains(log, []byte("--- SKIP")) {
		t.Skipf("%s", log)
	}
	if err != nil || !bytes.Contains(log, []byte("--- PASS: "+t.Name())) {
		t.Fatalf("in the namespace: %v\n%s", err, log)
	}
	return false
}

// attributes makes the test the first process of a PID namespace, so that all it has started ends with it.
func attributes() *syscall.SysProcAttr {
	attr := &syscall.SysProcAttr{
		Cloneflags:   syscall.CLONE_NEWNET | syscall.CLONE_NEWPID,
		Unshareflags: syscall.CLONE_NEWNS,
	}
	if uid, gid := os.Getuid(), os.Getgid(); uid != 0 {
		attr.Cloneflags |= syscall.CLONE_NEWUSER
		attr.UidMappings = []syscall.SysProcIDMap{{ContainerID: uid, HostID: uid, Size: 1}}
		attr.GidMappings = []syscall.SysProcIDMap{{ContainerID: gid, HostID: gid, Size: 1}}
		attr.AmbientCaps = []uintptr{unix.CAP_NET_ADMIN, unix.CAP_NET_RAW, unix.CAP_SYS_ADMIN}
	}
	return attr
}

func buildNetwork(t *testing.T, ip string, commands []string) {
	if addresses, err := net.InterfaceAddrs(); err != nil || len(addresses) > 0 {
		t.Fatalf("this is no new namespace: it has the addresses %v (%v)", addresses, err)
	}
	cmd := exec.Command(ip, "-batch", "-")
	cmd.Stdin = strings.NewReader("link set lo up\n" + strings.Join(commands, "\n"))
	if log, err := cmd.CombinedOutput(); err != nil {
		needs.Missing(t, "a network in a namespace: "+string(log))
	}
}
