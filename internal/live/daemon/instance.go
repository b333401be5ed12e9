package daemon

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"time"

	"github.com/lumen-lights/lumen/internal/base/logging"
	"github.com/lumen-lights/lumen/internal/config"
)

// claimInstall keeps a second lumen from playing the same config as the same machine, since the two would strobe the
// lights. The claim is a listening socket: it ends with the process, however that ends, and on Linux it needs no file,
// so it also works between users and on a read-only disk.
func claimInstall(configPath string) (release func(), err error) {
	if configPath == "" {
		return func() {}, nil // the built-in install has no lights to fight over
	}
	address := instanceAddress(configPath)
	listener, err := net.Listen("unix", address)
	if err != nil {
		if holder, answered := askHolder(address); answered {
			return nil, fmt.Errorf("%s is already being played on this machine, by %s; "+
				"stop that first, or steer it with `lumen ctl`", configPath, holder)
		}
		if runtime.GOOS != "linux" {
			_ = os.Remove(address) // left by a crash
		}
		listener, err = net.Listen("unix", address)
	}
	if err != nil {
		return func() {}, nil // the lights do not depend on this check
	}
	go answerCallers(listener, fmt.Sprintf("process %d, started at %s", os.Getpid(), time.Now().Format(time.DateTime)))
	return func() { listener.Close() }, nil
}

func instanceAddress(configPath string) string {
	path, _ := filepath.Abs(configPath)
	// The file itself may be missing, or be a link that a deployment turns.
	if dir, err := filepath.EvalSymlinks(filepath.Dir(path)); err == nil {
		path = filepath.Join(dir, filepath.Base(path))
	}
	digest := sha256.Sum256([]byte(path + "\x00" + config.ThisMachine()))
	name := fmt.Sprintf("lumen-%x", digest[:12])
	if runtime.GOOS == "linux" {
		return "@" + name
	}
	return filepath.Join(os.TempDir(), name)
}

func answerCallers(listener net.Listener, answer string) {
	for {
		conn, err := listener.Accept()
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if err != nil {
			time.Sleep(time.Second) // out of descriptors
			continue
		}
		_, _ = io.WriteString(conn, answer)
		conn.Close()
	}
}

func askHolder(address string) (holder string, answered bool) {
	const timeout = 2 * time.Second
	conn, err := net.DialTimeout("unix", address, timeout)
	if err != nil {
		return "", false
	}
	defer conn.Close()
	_ = conn.SetDeadline(time.Now().Add(timeout))
	text, _ := io.ReadAll(io.LimitReader(conn, 200))
	if len(text) == 0 {
		return "a process that does not answer, and may have been suspended", true
	}
	return logging.Printable(string(text)), true
}
