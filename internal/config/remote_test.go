package config

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestStudioAddresses(t *testing.T) {
	for value, want := range map[string]string{
		`""`:               "127.0.0.1:5866 true",
		`8080`:             "127.0.0.1:8080 false",
		`"5866"`:           "127.0.0.1:5866 false",
		`":80"`:            ":80 false",
		`"0.0.0.0"`:        "0.0.0.0:5866 true",
		`"::1"`:            "[::1]:5866 true",
		`"[::1]:0"`:        "[::1]:0 false",
		`" localhost:81 "`: "localhost:81 false",
		`"OFF"`:            " false",
	} {
		c, err := Parse("lumen.toml", "studio.listen = "+value)
		if err != nil {
			t.Errorf("%s: %v", value, err)
		} else if got := fmt.Sprintf("%s %v", c.Studio.Listen, c.Studio.Movable); got != want {
			t.Errorf("%s: got %s, want %s", value, got, want)
		}
	}
}

func TestBrokerAddresses(t *testing.T) {
	for value, want := range map[string]string{
		"broker.example":            "mqtt://broker.example:1883 false",
		"127.0.0.1:1884":            "mqtt://127.0.0.1:1884 false",
		"MQTTS://[::1]":             "mqtts://[::1]:8883 true",
		"wss://broker.example/mqtt": "wss://broker.example:443/mqtt true",
	} {
		c, err := Parse("lumen.toml", fmt.Sprintf("mqtt.broker = %q", value))
		if err != nil {
			t.Errorf("%s: %v", value, err)
		} else if got := fmt.Sprint(c.Remotes.MQTT.Broker, " ", c.Remotes.MQTT.TLS); got != want {
			t.Errorf("%s: got %s, want %s", value, got, want)
		}
	}
}

func TestRemotesAreOffByDefault(t *testing.T) {
	if c, err := Builtin(0); err != nil || c.Remotes.MQTT != nil || c.Remotes.OSC != nil || c.Remotes.Buttons != nil {
		t.Errorf("got %+v, %v", c.Remotes, err)
	}
}

func TestRemoteMistakes(t *testing.T) {
	const mqtt, button = "[mqtt]\nbroker = 'b'\n", "[[button]]\npin = 'GPIO17'\n"
	for text, want := range map[string]string{
		"studio.listen = 70000":                           ":1: listen: \"70000\" is not an address",
		"studio.listen = 'http://localhost:80'":           "is not an address",
		"studio.listen = false":                           `or "off"`,
		"studio.hosts = ['https://a.example']":            "no scheme or port",
		"studio.token = 314159265358979":                  "must be text",
		"studio = { token = '314159', token_file = 't' }": "not both",
		"[mqtt]":                               "needs broker",
		"mqtt.broker = 'http://b'":             "must be an address",
		"mqtt.broker = 'mqtt://me:314159@b'":   "as username and password",
		mqtt + "topic = 'a/#'":                 ":3: topic must be",
		mqtt + "password = '314159'":           "only with a username",
		mqtt + "ca_file = 'ca.pem'":            "mqtts://",
		mqtt + "key_file = 'key.pem'":          "go together",
		"osc.prefix = '/a b'":                  "prefix must be",
		"osc.allow = ['desk']":                 "allow takes addresses",
		"osc.allow = []":                       "allow is empty",
		button:                                 "needs press",
		button + "press = 'blakout'":           `:3: press: unknown action "blakout"; did you mean "blackout"?`,
		button + "hold = 'override fire soon'": "needs a duration",
		button + "press = 'step'\n" + button + "hold = 'step'":             ":5: there is already a button",
		button + "press = 'step'\n[[button]]\npin = 17\nhold = 'step'":     "already a button on GPIO17",
		button + "press = 'step'\n[[output]]\nbus = 'SPI0.0'\nenable = 17": `:2: output "main" uses GPIO17`,
	} {
		_, err := Parse("lumen.toml", text)
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "314159") {
			t.Errorf("%s\ngot  %v\nwant %s, and no secret", text, err, want)
		}
	}
}

func TestStudioIsFoundThroughABadEdit(t *testing.T) {
	path := filepath.Join(t.TempDir(), DefaultName)
	addresses := map[string]string{"fps = 0\nstudio.listen = 81": "127.0.0.1:81", "fps = = 60": "127.0.0.1:5866"}
	for text, want := range addresses {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		noCopy := func(string) string { return "" }
		if s, found, err := FindStudio(path, noCopy); err != nil || found != path || s.Listen != want {
			t.Errorf("%s: got %s, %v; want %s", text, s.Listen, err, want)
		}
	}
}
