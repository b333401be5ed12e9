package outside

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/lumen-lights/lumen/internal/testkit/needs"
)

// StartOLA runs the Open Lighting Architecture's daemon with its universes 1 and 2 fed by sACN, 3 and 4 by Art-Net,
// and 5 by Open Pixel Control. It passes universe 1 on by KiNET, 6 by sACN and 7 by Art-Net. Art-Net's are 3:2:N.
func StartOLA(t *testing.T, olad string) { startOLA(t, Address, olad) }

// StartFarOLA is StartOLA as if on another machine, at the far end of the cable.
func StartFarOLA(t *testing.T, olad string) {
	const onceWired = `until $0 link set stage1 up 2>&-; do sleep 0.05; done
		$0 link set lo up && $0 address add ` + FarAddress + `/24 broadcast + dev stage1 && exec "$@"`
	ip := needs.Program(t, "ip")
	pid := fmt.Sprint(startOLA(t, FarAddress, "sh", "-c", onceWired, ip, olad).Pid)
	if log, err := exec.Command(ip, "link", "set", "stage1", "netns", pid).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, log)
	}
}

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
		"kinet":            "power_supply = " + Address,
		"port": "11-1-I-0 = 1\n11-1-I-1 = 2\n2-1-I-0 = 3\n2-1-I-1 = 4\n21-127.0.0.1:7890-I-9 = 5\n" +
			"16-1-O-0 = 1\n11-1-O-0 = 6\n2-1-O-0 = 7",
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
	if address != Address { // as if on another machine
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

// OLAUniverse returns nothing until olad answers.
func OLAUniverse(universe int) []uint16 {
	response, err := client().Get(fmt.Sprint("http://127.0.0.1:9090/get_dmx?u=", universe))
	if err != nil {
		return nil
	}
	defer response.Body.Close()
	var answer struct{ DMX []uint16 }
	_ = json.NewDecoder(response.Body).Decode(&answer)
	return answer.DMX
}

// SetFarUniverse gives the far olad levels to send, such as "255,0,7". It does nothing until olad answers.
func SetFarUniverse(universe int, levels string) {
	form := url.Values{"u": {fmt.Sprint(universe)}, "d": {levels}}
	if response, err := client().PostForm("http://"+FarAddress+":9090/set_dmx", form); err == nil {
		_ = response.Body.Close()
	}
}

func client() *http.Client {
	return &http.Client{Transport: &http.Transport{DisableKeepAlives: true}, Timeout: 10 * time.Second}
}
