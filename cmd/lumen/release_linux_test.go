package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/coder/websocket"
	paho "github.com/eclipse/paho.mqtt.golang"

	"github.com/lumen-lights/lumen/internal/testkit/namespace"
	"github.com/lumen-lights/lumen/internal/testkit/needs"
)

const releasedStudio = "http://127.0.0.1:5866"

// The install's config names the usual ports, so it plays in a network of its own.
func TestTheReleasedInstallPlays(t *testing.T) {
	t.Parallel()
	if !namespace.Entered(t) {
		return
	}
	r := newReleasedInstall(t)
	broker := startWatchedBroker(t)
	controller, err := net.ListenPacket("udp", "127.0.0.1:4048")
	if err != nil {
		t.Fatal(err)
	}
	p := startProcess(t, r.command("run --log json --no-picture"))
	p.awaitLog("the studio is at")
	p.awaitLog("listening for OSC")

	r.wantSavedState()
	r.lumen("ctl blackout off")
	// The saved green, at the saved half of the config's 90 %, and a little less for its white.
	await(t, controller, "green light", func(packet []byte, _ net.Addr) bool {
		return packet[ddpHeader] == 0 && packet[ddpHeader+1] > 90 && packet[ddpHeader+1] < 116
	})
	r.lumen("ctl trigger flash")
	r.awaitStatus(`"text":"flashed"`, "connection refused")
	r.wantRoutes()
	r.wantTopics(broker)
	r.wantRemotes(broker)
	p.stop(os.Interrupt)
	broker.await("facade/available", "offline")

	r.lumen("play golden/wash.golden --loop --for 100ms")
	r.lumen("identify --output sign --step 10ms --brightness 0.1 --for 50ms")
	r.lumen("bench wash --for 20ms --cores 1")
}

func (r releasedInstall) wantSavedState() {
	// While the saved override lasts, it hides the saved choice.
	if overrideEnd := time.Date(2026, time.December, 20, 4, 54, 0, 0, time.UTC); time.Now().After(overrideEnd) {
		r.awaitStatus(`"playing":"wash"`, `"reason":"manual"`)
	}
	r.lumen("ctl resume")
	r.awaitStatus(`"playing":"layers"`, `"brightness":0.5`, `"blackout":true`, `"value":"2.5"`)
	r.lumen("ctl show wash")
	r.awaitStatus(`"value":"#00ff00"`)
}

func (r releasedInstall) wantRoutes() {
	for route, name := range map[string]string{
		"/api/status": "status.json", "/api/shows": "shows.json", "/api/layout": "layout.json",
		"/api/pixels/1": "pixel.json",
	} {
		r.wantFields(r.request("GET", route, ""), name)
	}
	r.wantFields(r.lumen("ctl --json --address 5866"), "status.json")
	r.request("GET", "/", "")
	r.request("GET", "/healthz", "")
	if picture := r.request("GET", "/api/shows/wash/thumbnail", ""); !bytes.HasPrefix(picture, []byte("\x89PNG")) {
		r.t.Errorf("the thumbnail starts with %.8q", picture)
	}
	values := regexp.MustCompile(`(?m)="(\\.|[^"\\])*"| \S+$`)
	r.wantLines(values.ReplaceAll(r.request("GET", "/metrics", ""), nil), "metrics.txt")

	socket, _, err := websocket.Dial(r.t.Context(), releasedStudio+"/api/ws", &websocket.DialOptions{
		HTTPHeader: r.authorization(),
	})
	if err != nil {
		r.t.Fatal(err)
	}
	hangUp := func() { _ = socket.CloseNow() }
	defer hangUp()
	defer time.AfterFunc(patience, hangUp).Stop()
	const frameOf25Pixels = "83 bytes"
	_ = socket.Write(r.t.Context(), websocket.MessageText, []byte(`{"action": "pause", "value": false}`))
	for missing := []string{"hello", "shows", "status", "layout", "result", frameOf25Pixels}; len(missing) > 0; {
		_, data, err := socket.Read(r.t.Context())
		if err != nil {
			r.t.Fatalf("the WebSocket never sent %q: %v", missing, err)
		}
		var message struct{ Type string }
		if json.Unmarshal(data, &message) != nil {
			message.Type = fmt.Sprint(len(data), " bytes")
		}
		missing = slices.DeleteFunc(missing, func(kind string) bool { return kind == message.Type })
	}
}

func (r releasedInstall) wantTopics(broker *watchedBroker) {
	for _, topic := range strings.Fields(string(r.answer("topics.txt"))) {
		broker.await(topic, "")
	}
	// The state follows the status by up to a second.
	broker.await("facade/state", "connection refused")
	r.wantFields(broker.await("facade/state", `"tint"`), "state.json")
	broker.await("homeassistant/light/facade/light/config", `"unique_id":"lumen_facade_light"`)
}

func (r releasedInstall) wantRemotes(broker *watchedBroker) {
	for _, step := range []struct{ topic, payload, status string }{
		{"set", "blackout toggle", `"blackout":true`},
		{"set", `{"action": "param", "name": "level", "value": 0.25, "layer": 1}`, `"value":"0.25"`},
		{"set/layer/1/param/level", "0.35", `"value":"0.35"`},
		{"set/brightness", "40%", `"brightness":0.4`},
		{"set/show", "winter", `"playing":"winter"`},
		{"set/override/comet", "10m", `"reason":"override"`},
		{"set/resume", "1", `"reason":"config"`},
		{"set/step", "1", `"paused":true`},
	} {
		broker.client.Publish("facade/"+step.topic, 1, false, step.payload)
		r.awaitStatus(step.status)
	}
	broker.client.Publish("facade/set/show", 1, false, "nosuch")
	broker.await("facade/error", "nosuch")

	osc, err := net.Dial("udp", "127.0.0.1:9000")
	if err != nil {
		r.t.Fatal(err)
	}
	_, _ = io.WriteString(osc, "/facade/brightness\x00\x00,f\x00\x00\x3e\x80\x00\x00")
	r.awaitStatus(`"brightness":0.25`)
	r.request("POST", "/api/action", `{"action": "override", "name": "evening", "value": "30m"}`)
	r.awaitStatus(`"playing":"evening"`, `"until":"`)
}

func (r releasedInstall) authorization() http.Header {
	return http.Header{"Authorization": {"Bearer " + strings.TrimSpace(string(readFile(r.t, r.dir, "studio.token")))}}
}

func (r releasedInstall) request(method, route, body string) []byte {
	r.t.Helper()
	request, err := http.NewRequest(method, releasedStudio+route, strings.NewReader(body))
	if err != nil {
		r.t.Fatal(err)
	}
	request.Header, request.Host = r.authorization(), "lights.example.org"
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		r.t.Fatal(err)
	}
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	if err != nil || response.StatusCode != http.StatusOK {
		r.t.Fatalf("%s %s: %s, %v\n%s", method, route, response.Status, err, answer)
	}
	return answer
}

func (r releasedInstall) awaitStatus(parts ...string) {
	r.t.Helper()
	for _, part := range parts {
		eventually(r.t, func() error {
			if status := r.request("GET", "/api/status", ""); !bytes.Contains(status, []byte(part)) {
				return fmt.Errorf("there is no %s in %s", part, status)
			}
			return nil
		})
	}
}

func eventually(t *testing.T, check func() error) {
	t.Helper()
	deadline := time.Now().Add(patience)
	for err := check(); err != nil; err = check() {
		if time.Now().After(deadline) {
			t.Fatal(err)
		}
		time.Sleep(10 * time.Millisecond)
	}
}

// A watchedBroker is Mosquitto on the usual port, with a client that keeps the latest payload of each topic.
type watchedBroker struct {
	t      *testing.T
	client paho.Client
	mu     sync.Mutex
	latest map[string][]byte
}

// startWatchedBroker leaves it to the end of the namespace to stop Mosquitto.
func startWatchedBroker(t *testing.T) *watchedBroker {
	conf := filepath.Join(t.TempDir(), "mosquitto.conf")
	const settings = "user root\nlistener 1883 127.0.0.1\nallow_anonymous true\n"
	if err := os.WriteFile(conf, []byte(settings), 0o600); err != nil {
		t.Fatal(err)
	}
	if err := exec.Command(needs.Program(t, "mosquitto"), "-c", conf).Start(); err != nil {
		t.Fatal(err)
	}
	b := &watchedBroker{t: t, latest: map[string][]byte{}}
	eventually(t, func() error {
		b.client = paho.NewClient(paho.NewClientOptions().AddBroker("127.0.0.1:1883"))
		connecting := b.client.Connect()
		connecting.Wait()
		return connecting.Error()
	})
	b.client.Subscribe("#", 1, func(_ paho.Client, message paho.Message) {
		b.mu.Lock()
		defer b.mu.Unlock()
		b.latest[message.Topic()] = message.Payload()
	}).Wait()
	return b
}

// await returns a topic's payload, once it has one that contains part.
func (b *watchedBroker) await(topic, part string) (payload []byte) {
	b.t.Helper()
	eventually(b.t, func() error {
		b.mu.Lock()
		defer b.mu.Unlock()
		payload = b.latest[topic]
		if len(payload) == 0 || !bytes.Contains(payload, []byte(part)) {
			return fmt.Errorf("%s has %q, without %q; the topics are %q", topic, payload, part,
				slices.Sorted(maps.Keys(b.latest)))
		}
		return nil
	})
	return payload
}
