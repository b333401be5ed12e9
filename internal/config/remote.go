package config

import (
	"net"
	"net/netip"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/files/tomlfile"
	"github.com/lumen-lights/lumen/internal/hardware/device"
)

const oscPort = 9000

// Remotes holds [mqtt], [osc] and each [[button]]. What is not configured is nil.
type Remotes struct {
	MQTT    *MQTT
	OSC     *OSC
	Buttons []Button
}

// MQTT holds [mqtt].
type MQTT struct {
	Broker    string // a URL with scheme and port
	TLS       bool
	Topic     string
	ClientID  string // empty for a random one
	Username  string
	Password  Secret
	CAFile    string
	CertFile  string
	KeyFile   string
	Discovery string // Home Assistant's topic prefix, or empty
	Name      string // of the device in Home Assistant
	Inputs    []MQTTInput
}

// OSC holds [osc].
type OSC struct {
	Listen string
	Prefix string         // as in "/lumen"; empty for none
	Allow  []netip.Prefix // the senders that are obeyed; empty for all
	Inputs []OSCInput
}

// A Button is one [[button]]. An action that is not configured has no verb.
type Button struct {
	Pin                  string
	Pull                 string // "up", "down" or "none"
	ActiveHigh           bool
	Debounce, HoldTime   time.Duration
	Press, Hold, Release control.Action
	Switch               bool   // the pin of an [[input]]: the position that it has at the start counts too
	Where                string // file and line
}

func readRemotes(root *tomlfile.Table, outputs []Output) Remotes {
	var r Remotes
	if root.Has("mqtt") {
		r.MQTT = readMQTT(root.Table("mqtt"))
	}
	if root.Has("osc") {
		r.OSC = readOSC(root.Table("osc"))
	}
	for _, t := range root.Tables("button") {
		r.addButton(t, readButton(t), outputs)
	}
	return r
}

func (r *Remotes) addButton(t *tomlfile.Table, b Button, outputs []Output) {
	if slices.ContainsFunc(r.Buttons, func(other Button) bool { return other.Pin == b.Pin }) {
		t.Errorf("pin", "there is already a button on %s; one button can have press, hold and release", b.Pin)
	}
	isButtonPin := func(pin string) bool { return strings.EqualFold(pin, b.Pin) }
	for _, out := range outputs { // a button makes its pin an input
		if slices.ContainsFunc(device.Claims(out.Device), isButtonPin) {
			t.Errorf("pin", "output %q uses %s; give the button a pin of its own", out.Name, b.Pin)
		}
	}
	r.Buttons = append(r.Buttons, b)
}

func readMQTT(t *tomlfile.Table) *MQTT {
	m := &MQTT{
		Topic:    readTopic(t, "topic", "lumen"),
		ClientID: t.String("client_id", ""),
		Username: t.String("username", ""),
		Password: readSecret(t, "password", "LUMEN_MQTT_PASSWORD"),
		CAFile:   t.PrivatePath("ca_file"),
		CertFile: t.PrivatePath("cert_file"),
		KeyFile:  t.PrivatePath("key_file"),
	}
	m.Name = t.String("name", m.Topic)
	if prefix := readTopic(t, "discovery_prefix", "homeassistant"); t.Bool("home_assistant", false) {
		m.Discovery = prefix
	}
	if t.Require("broker", `"mqtt://127.0.0.1:1883"`) {
		m.Broker, m.TLS = readBroker(t)
	}
	if (m.CertFile == "") != (m.KeyFile == "") {
		t.Errorf("cert_file", "cert_file and key_file go together; give both or neither")
	}
	if !m.TLS && !t.Wrong("broker") && m.CAFile+m.CertFile != "" {
		t.Errorf("broker", "certificates are given, but this address does not use TLS; start it with mqtts://")
	}
	if m.Username == "" && m.Password.Text+m.Password.File != "" {
		t.Errorf("username", "MQTT sends a password only with a username; add one")
	}
	return m
}

// readBroker never repeats the address in a message, since it may hold a password.
func readBroker(t *tomlfile.Table) (broker string, secure bool) {
	address := strings.TrimSpace(t.String("broker", ""))
	if !strings.Contains(address, "://") {
		address = "mqtt://" + address
	}
	ports := map[string]string{
		"mqtt": "1883", "tcp": "1883",
		"mqtts": "8883", "ssl": "8883", "tls": "8883",
		"ws": "80", "wss": "443",
	}
	u, err := url.Parse(address)
	if err == nil && ports[u.Scheme] != "" && u.Port() == "" {
		u.Host = net.JoinHostPort(u.Hostname(), ports[u.Scheme])
	}
	if err == nil {
		_, err = strconv.ParseUint(u.Port(), 10, 16)
	}
	switch {
	case err != nil || ports[u.Scheme] == "" || u.Hostname() == "":
		t.Errorf("broker", `broker must be an address such as "mqtt://127.0.0.1:1883", `+
			`or start with mqtts://, ws:// or wss://`)
	case u.User != nil:
		t.Errorf("broker", "give the credentials as username and password, not in the address, which is logged")
	default:
		return u.String(), ports[u.Scheme] == "8883" || u.Scheme == "wss"
	}
	return "", false
}

func readTopic(t *tomlfile.Table, key, fallback string) string {
	topic := strings.TrimSuffix(t.String(key, fallback), "/")
	if !regexp.MustCompile(`^[^$+#\pC][^+#\pC]{0,199}$`).MatchString(topic) {
		t.Expected(key, `a topic of up to 200 characters without "+" or "#", such as "`+fallback+`"`)
	}
	return topic
}

func readOSC(t *tomlfile.Table) *OSC {
	o := &OSC{Prefix: strings.TrimSuffix("/"+strings.Trim(t.String("prefix", "/lumen"), "/"), "/")}
	if !regexp.MustCompile(`^(/[\w.-]+)*$`).MatchString(o.Prefix) {
		t.Expected("prefix", `an address of letters, digits, "-", "_" and ".", such as "/lumen"`)
	}
	var err error
	o.Listen, _, err = listenAddress(t.Text("listen"), oscPort)
	if err != nil {
		t.Errorf("listen", "listen: %v", err)
	}
	o.Allow = readAllow(t)
	return o
}

// readAllow returns the senders that are obeyed, or none for all.
func readAllow(t *tomlfile.Table) (allow []netip.Prefix) {
	for _, text := range t.Strings("allow") {
		network, err := netip.ParsePrefix(text)
		if host, hostErr := netip.ParseAddr(text); hostErr == nil {
			network, err = host.Prefix(host.BitLen())
		}
		if err != nil {
			t.Errorf("allow", `allow takes addresses such as "192.168.1.20" `+
				`or networks such as "192.168.1.0/24", not %.60q`, text)
		}
		allow = append(allow, network)
	}
	if t.Has("allow") && len(allow) == 0 {
		t.Errorf("allow", "allow is empty; list the senders, or remove it to obey all")
	}
	return allow
}

func readButton(t *tomlfile.Table) Button {
	t.Require("pin", `"GPIO17"`)
	b := readContact(t)
	b.HoldTime = t.Duration("hold_time", time.Second, 100*time.Millisecond, time.Hour)
	b.Press, b.Hold, b.Release = readAction(t, "press"), readAction(t, "hold"), readAction(t, "release")
	if !t.Has("hold") && !t.Has("release") {
		t.Require("press", `"blackout toggle"`)
	}
	return b
}

// readContact reads how a button is wired.
func readContact(t *tomlfile.Table) Button {
	b := Button{
		Pin:      device.PinName(strings.ToUpper(strings.TrimSpace(t.Text("pin")))),
		Pull:     t.Choice("pull", "up", "up", "down", "none"),
		Debounce: t.Duration("debounce", 20*time.Millisecond, time.Millisecond, 10*time.Second),
		Where:    t.Where("pin"),
	}
	active := "low"
	if b.Pull == "down" {
		active = "high"
	}
	b.ActiveHigh = t.Choice("active", active, "low", "high") == "high"
	return b
}

// readAction takes a line of words, or a list of them for names that have spaces.
func readAction(t *tomlfile.Table, key string) control.Action {
	words := t.Strings(key)
	if !t.Has(key) {
		return control.Action{}
	}
	if len(words) == 1 {
		words = control.Words(words[0])
	}
	action, err := control.Parse(words...)
	if err != nil {
		t.Errorf(key, "%s: %v", key, err)
	}
	return action
}
