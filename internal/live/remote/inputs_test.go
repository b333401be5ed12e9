package remote

import (
	"bytes"
	"fmt"
	"net"
	"os/exec"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"periph.io/x/conn/v3/gpio"
	"periph.io/x/conn/v3/gpio/gpiotest"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/testkit/needs"
)

func TestInputsFollowTopicsAndARulePublishes(t *testing.T) {
	b := startBroker(t, "")
	b.publish("hall/door", "ON", true)
	remotes, install := startMQTT(t, b.address, `
[[input]]
name = "door"
mqtt = "+/door"
[[input]]
name = "lux"
mqtt = "hall/sensor"
field = "light.0.lux"
[[input]]
name = "someone"
mqtt = "hall/sensor"
field = "occupancy"`)
	install.expect(t, 0, "input door ON")
	install.awaitLog(t, "connected", 1)
	for _, payload := range []string{
		`{"light": [{"lux": 1.5e3}], "occupancy": null}`, `{"occupancy": false}`, `{"occupancy": {"now": 1}}`, "junk",
	} {
		b.publish("hall/sensor", payload, false)
	}
	b.publish("lumen/set/input", "lux 7", false)
	install.expect(t, 3, "input door ON", "input lux 1.5e3", "input someone false", "input lux 7")

	remotes.Announce(&config.Rule{Publish: &config.Publication{Topic: "lumen/alarm", Payload: "at {value} m/s"}}, 21.5)
	b.await("lumen/alarm", "at 21.5 m/s")
}

func TestInputsFollowOSCAddresses(t *testing.T) {
	oscsend := needs.Program(t, "oscsend")
	port, install := startOSC(t, "[[input]]\nname = 'x'\nosc = '/1/xy'\n"+
		"[[input]]\nname = 'y'\nosc = '/1/xy'\nargument = 2")
	for _, message := range []string{"/1/xy ff 0.25 0.5", "/1/xy i 3", "/1/xy"} {
		must(exec.Command(oscsend, append([]string{"127.0.0.1", port}, strings.Fields(message)...)...).Output())
	}
	install.expect(t, 1, "input x 0.25", "input y 0.5", "input x 3",
		"input x on", "input x off", "input y on", "input y off")
}

func TestARuleSendsTheBytesThatLibloDoes(t *testing.T) {
	listener := must(net.ListenPacket("udp", "127.0.0.1:0"))
	defer listener.Close()
	receive := func() []byte {
		_ = listener.SetDeadline(time.Now().Add(patience))
		packet := make([]byte, 1500)
		n, _, err := listener.ReadFrom(packet)
		return must(packet[:n], err)
	}
	words := "127.0.0.1 " + fmt.Sprint(listener.LocalAddr().(*net.UDPAddr).Port) + " /cue/go ifsTFf -7 0.5 four 21.5"
	must(exec.Command(needs.Program(t, "oscsend"), strings.Fields(words)...).Output())
	want := receive()

	cfg := must(config.Parse("", fmt.Sprintf(`rule = [{ input = "audio.level", above = 0.5, send = {
to = "%s", address = "/cue/go", arguments = [-7, 0.5, "four", true, false, "{value}"] } }]`, listener.LocalAddr())))
	remotes, _ := start(t, "")
	remotes.Announce(&cfg.Rules[0], 21.5)
	if got := receive(); !bytes.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAPinInputKnowsItsPositionFromTheStart(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := wiredButton{newFakeInstall(), &gpiotest.Pin{N: "GPIO17"}}
		wiring := readRemotes(t, "[[input]]\nname = 'door'\npin = 17\npull = 'none'").Buttons[0]
		go func() { _ = (&button{wiring, newInbox("button", w, w.logger())}).watch(t.Context(), w.pin) }()
		synctest.Wait()
		w.keep(gpio.Low, time.Minute)
		w.keep(gpio.High, time.Minute)
		w.expect(t, 0, "input door on", "input door off")
	})
}

func TestFadersOfDifferentZonesAreKeptApart(t *testing.T) {
	in := newInbox("test", newFakeInstall(), newFakeInstall().logger())
	for _, zone := range []string{"a", "b", "a"} {
		in.put(control.Action{Verb: control.Brightness, Value: "1", Zone: zone})
	}
	if len(in.waiting) != 2 || in.waiting[0].Zone != "b" {
		t.Errorf("%+v are waiting", in.waiting)
	}
}

func FuzzFieldOf(f *testing.F) {
	f.Add(`{"a": [1, {"b": true}]}`, "a.1.b")
	f.Fuzz(func(t *testing.T, payload, field string) {
		value, found, err := fieldOf([]byte(payload), strings.Split(field, "."))
		if !found && value != "" || found && err != nil {
			t.Errorf("got %q, %v, %v", value, found, err)
		}
	})
}
