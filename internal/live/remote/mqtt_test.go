package remote

import (
	"encoding/json"
	"fmt"
	"io"
	"net"
	"os/exec"
	"strings"
	"testing"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"

	"github.com/lumen-lights/lumen/internal/testkit/needs"
)

func startMQTT(t *testing.T, address, keys string) (*Remotes, *fakeInstall) {
	return start(t, fmt.Sprintf("[mqtt]\nbroker = %q\n%s", address, keys))
}

func TestMQTTCommandsAndState(t *testing.T) {
	t.Parallel()
	b := startBroker(t, "")
	remotes, install := startMQTT(t, b.address, "topic = 'site/north'")
	b.await("site/north/state", `"brightness":0.5,"blackout":false,"paused":false,"params":{"speed":"1"},"problems":[]`)
	for _, message := range [][2]string{
		{"set", "blackout toggle"},
		{"set", `{"action": "param", "name": "speed", "value": 2, "layer": 1}`},
		{"set/override", "fire 90"},
		{"set/brightness", "40%\r\n"},
		{"set", "{"},
		{"set/brightness", "loud"},
		{"set/param/speed", strings.Repeat("1", maxCommandSize+1)},
		{"set/resume", "PRESS"},
		{"set/show", "nosuch"},
		{"set/show", "red wash"},
	} {
		b.publish("site/north/"+message[0], message[1], false)
	}
	install.expect(t, 4,
		"blackout toggle", "param speed 2 @1", "override fire 90s", "brightness 40%", "resume", "show red wash")
	b.await("site/north/error", `no show is named "nosuch"`)

	b.watch()
	b.await("site/north/state", `"playing":"red wash"`)
	b.await("site/north/shows", `["rings","fire"]`)
	b.await("site/north/available", online)
	remotes.Close()
	b.watch()
	b.await("site/north/available", offline)
}

func TestRetainedCommandIsNotReplayed(t *testing.T) {
	t.Parallel()
	b := startBroker(t, "")
	b.publish("lumen/set/blackout", "on", true)
	_, install := startMQTT(t, b.address, "")
	install.expect(t, 1)
	b.publish("lumen/set/blackout", "", true) // deletes it
	b.publish("lumen/set", "step", false)
	install.expect(t, 1, "step")
}

func TestBrokerThatComesLateAndRestarts(t *testing.T) {
	t.Parallel()
	b := startBroker(t, "")
	b.kill()
	_, install := startMQTT(t, b.address, "")
	install.awaitLog(t, "cannot connect", 1)
	for _, done := range [][]string{{"step"}, {"step", "step"}} {
		b.start()
		b.await("lumen/state", `"playing":"rings"`)
		b.publish("lumen/set", "step", false)
		install.expect(t, 0, done...)
		b.kill()
	}
}

func TestLastWill(t *testing.T) {
	t.Parallel()
	b := startBroker(t, "")
	cable := must(net.Listen("tcp", "127.0.0.1:0"))
	startMQTT(t, cable.Addr().String(), "")
	near, far := must(cable.Accept()), must(net.Dial("tcp", b.address))
	cable.Close()
	go func() { _, _ = io.Copy(near, far) }()
	go func() { _, _ = io.Copy(far, near) }()
	b.await("lumen/available", online)
	far.Close()
	b.await("lumen/available", offline)
	near.Close()
}

func TestLateWillIsCorrected(t *testing.T) {
	t.Parallel()
	b := startBroker(t, "")
	startMQTT(t, b.address, "")
	b.await("lumen/available", online)
	b.publish("lumen/available", offline, true)
	b.watch()
	b.await("lumen/available", online)
}

func TestCloseDoesNotWaitForASilentBroker(t *testing.T) {
	t.Parallel()
	silent := must(net.Listen("tcp", "127.0.0.1:0"))
	defer silent.Close()
	remotes, _ := startMQTT(t, silent.Addr().String(), "")
	defer must(silent.Accept()).Close()
	began := time.Now()
	remotes.Close()
	if time.Since(began) > brokerTimeout*3/4 {
		t.Errorf("Close took %v", time.Since(began))
	}
}

func TestCredentialsAndTLS(t *testing.T) {
	t.Parallel()
	passwords := writeFile(t, "passwords", "")
	addUser := exec.Command(needs.Program(t, "mosquitto_passwd"), "-b", passwords, "lights", "s3cret")
	if out, err := addUser.CombinedOutput(); err != nil {
		t.Fatal(err, string(out))
	}
	serverCert, serverKey := selfSigned(t, "broker")
	clientCert, clientKey := selfSigned(t, "client")
	secure := freeAddress()
	const secureConf = "password_file %s\ncertfile %s\nkeyfile %s\ncafile %s\nrequire_certificate true\n"
	b := startBroker(t, listenerLine(secure)+fmt.Sprintf(secureConf, passwords, serverCert, serverKey, clientCert))
	connect := func(ca, password string) *fakeInstall {
		const keys = "username = 'lights'\npassword_file = '%s'\nca_file = '%s'\ncert_file = '%s'\nkey_file = '%s'"
		_, install := startMQTT(t, "mqtts://"+secure, fmt.Sprintf(keys,
			writeFile(t, "password", password+"\r\n"), ca, clientCert, clientKey))
		return install
	}
	connect(clientCert, "s3cret").awaitLog(t, "unknown authority", 1)
	connect(passwords, "s3cret").awaitLog(t, "holds no certificate", 1)
	refused := connect(serverCert, "not s3cret")
	refused.awaitLog(t, "not Authorized", 1)

	install := connect(serverCert, "s3cret")
	b.await("lumen/available", online)
	b.publish("lumen/set", "step", false)
	install.expect(t, 0, "step")
	if logs := refused.logged() + install.logged(); strings.Contains(logs, "s3cret") {
		t.Errorf("the password is in the log:\n%s", logs)
	}
}

func TestHomeAssistant(t *testing.T) {
	t.Parallel()
	const node = "site-2fnorth"
	b := startBroker(t, "")
	b.publish("homeassistant/number/"+node+"/param_old/config", "{}", true)
	b.publish("homeassistant/number/other/param_old/config", "{}", true)
	_, install := startMQTT(t, b.address, "topic = 'site/north'\nname = 'North wall'\nhome_assistant = true")
	discovered := func(component, object string) (fields map[string]any) {
		t.Helper()
		payload := b.await(fmt.Sprintf("homeassistant/%s/%s/%s/config", component, node, object), `"name":"North wall"`)
		if err := json.Unmarshal([]byte(payload), &fields); err != nil {
			t.Fatal(err)
		}
		return fields
	}
	light := discovered("light", "light")
	speed, flash := discovered("number", "param_speed"), discovered("button", "param_flash")
	b.await("homeassistant/number/"+node+"/param_old/config", "")
	b.await(light["availability_topic"].(string), online)
	b.await(light["state_topic"].(string), `"blackout":false`)
	got := fmt.Sprint(light["effect_list"], speed["min"], speed["max"], speed["step"])
	if got != "[rings fire] 0 4 0.001" {
		t.Errorf("effects and range: %s", got)
	}

	// What Home Assistant sends for each control.
	b.publish(light["command_topic"].(string), light["payload_off"].(string), false)
	dimTo40 := strings.Replace(light["brightness_command_template"].(string), "{{ value }}", "40", 1)
	b.publish(light["brightness_command_topic"].(string), dimTo40, false)
	b.publish(speed["command_topic"].(string), "2.5", false)
	b.publish(flash["command_topic"].(string), "PRESS", false)
	b.publish(light["effect_command_topic"].(string), "fire", false)
	install.expect(t, 0, "power off", "brightness 40%", "param speed 2.5", "trigger flash", "show fire")
	b.await("homeassistant/number/"+node+"/param_speed/config", "")
	b.await("homeassistant/number/other/param_old/config", "{}")
}

func TestTheBrokerNeedNotQueueAFloodOfCommands(t *testing.T) {
	t.Parallel()
	b := startBroker(t, "max_inflight_messages 1\nmax_queued_messages 20\n")
	_, install := startMQTT(t, b.address, "")
	b.await("lumen/available", online)
	sender := paho.NewClient(paho.NewClientOptions().AddBroker(b.address))
	sender.Connect().Wait()
	defer sender.Disconnect(0)
	for range 200 {
		sender.Publish("lumen/set", atLeastOnce, false, "nonsense")
	}
	sender.Publish("lumen/set", atLeastOnce, false, "blackout").Wait()
	install.expect(t, 200, "blackout")
}
