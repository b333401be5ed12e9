package config

import (
	"fmt"
	"net"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/lumen-lights/lumen/internal/files/textfile"
	"github.com/lumen-lights/lumen/internal/files/tomlfile"
)

const (
	loopback      = "127.0.0.1"
	studioPort    = 5866 // LUMN on a telephone keypad
	maxSecretSize = 4096
	hostPattern   = `^[\w-]+(\.[\w-]+)*\.?$`
)

// Studio holds [studio].
type Studio struct {
	Listen  string // host:port, or empty when the studio is off
	Movable bool   // nobody chose the port, so another may stand in for it
	Token   Secret
	Hosts   []string // further names that browsers may call this machine, in lower case
	Install string   // the absolute path of the config, or of the working folder, by which `lumen ctl` finds the player
	Editor  Editor
	Staff   Staff

	CertFile, KeyFile string // PEM; empty for plain HTTP
}

// Off tells whether there is to be no web server.
func (s Studio) Off() bool { return s.Listen == "" }

// At returns s moved to an address as a user writes it: "off", a port, a host, or both.
func (s Studio) At(address string) (Studio, error) {
	if strings.EqualFold(strings.TrimSpace(address), "off") {
		s.Listen = ""
		return s, nil
	}
	var err error
	s.Listen, s.Movable, err = listenAddress(address, studioPort)
	if err != nil {
		return s, fmt.Errorf(`%w, or "off"`, err)
	}
	return s, nil
}

// FindStudio reads only [studio] of the config that Find would read, and returns that config's path too. It overlooks
// mistakes in the file, because a player keeps running through a bad edit and must stay within reach. If the file is
// empty or not TOML, it reads the text that lastGood has for that path.
func FindStudio(path string, lastGood func(path string) string) (Studio, string, error) {
	c := &Config{Path: Locate(path)}
	var text string
	var readErr error
	if c.Path != "" {
		text, readErr = textfile.Read(c.Path, maxFileSize)
	}
	root, err := tomlfile.Parse(c.Path, text)
	if c.Path != "" && (err != nil || strings.TrimSpace(text) == "") {
		text = lastGood(c.Path)
		if text == "" && readErr != nil {
			return Studio{}, "", readErr
		}
		root, err = tomlfile.Parse(c.Path, text)
	}
	if err != nil {
		return Studio{}, "", err
	}
	c.readStudio(root)
	return c.Studio, c.Path, nil
}

func (c *Config) readStudio(root *tomlfile.Table) {
	t := root.Table("studio")
	s := Studio{Token: readSecret(t, "token", "LUMEN_TOKEN"), Install: c.Path, Editor: c.readEditor(t)}
	s.CertFile, s.KeyFile = readCertificateFiles(t)
	if path, err := filepath.Abs(c.Path); err == nil {
		s.Install = path
	}
	if path, err := filepath.EvalSymlinks(s.Install); err == nil {
		s.Install = path
	}
	for _, host := range t.Strings("hosts") {
		if !regexp.MustCompile(hostPattern).MatchString(host) {
			t.Errorf("hosts", `hosts takes bare names such as "lights.example.org", `+
				`with no scheme or port, not %.60q`, host)
		}
		s.Hosts = append(s.Hosts, strings.TrimSuffix(strings.ToLower(host), "."))
	}
	var err error
	c.Studio, err = s.At(t.Text("listen"))
	if err != nil {
		t.Errorf("listen", "listen: %v", err)
	}
}

// listenAddress completes a port, a host, both or neither to host:port. A bare port means loopback.
func listenAddress(text string, defaultPort int) (address string, portDefaulted bool, err error) {
	text = strings.TrimSpace(text)
	host, port, splitErr := net.SplitHostPort(text)
	if _, numberErr := strconv.ParseFloat(text, 64); numberErr == nil {
		host, port = loopback, text
	} else if splitErr != nil {
		host, port, portDefaulted = strings.Trim(text, "[]"), strconv.Itoa(defaultPort), true
		if host == "" {
			host = loopback
		}
	}
	_, portErr := strconv.ParseUint(port, 10, 16)
	isName := regexp.MustCompile(hostPattern).MatchString(host) && host != "true" && host != "false"
	if portErr != nil || host != "" && !isName && net.ParseIP(host) == nil {
		return "", false, fmt.Errorf(`%.60q is not an address; `+
			`write a port such as %d, or a host and port such as "0.0.0.0:%[2]d"`, text, defaultPort)
	}
	return net.JoinHostPort(host, port), portDefaulted, nil
}

// A Secret says where a token or password is. It is fetched only when used, so that a config can be checked and
// tested on machines that do not have it.
type Secret struct {
	Text, File, Variable string
}

func readSecret(t *tomlfile.Table, key, variable string) Secret {
	s := Secret{File: t.PrivatePath(key + "_file"), Variable: variable}
	var isText bool
	s.Text, isText = t.Value(key).(string)
	if t.Has(key) && !isText {
		t.Errorf(key, `%s must be text in "quotes"`, key) // the usual message would print it
	}
	if t.Has(key) && s.File != "" {
		t.Errorf(key, "give either %s or %[1]s_file, not both", key)
	}
	return s
}

// Reveal returns the secret from the environment, else the file, else the config. It is empty if there is none.
func (s Secret) Reveal() (string, error) {
	if text := os.Getenv(s.Variable); text != "" {
		return text, nil
	}
	if s.File == "" {
		return s.Text, nil
	}
	text, err := textfile.Read(s.File, maxSecretSize)
	if err != nil {
		return "", err
	}
	text = strings.TrimSpace(text)
	if text == "" || strings.ContainsAny(text, "\r\n") {
		return "", fmt.Errorf("%s must hold the secret on one line, and nothing else", s.File)
	}
	return text, nil
}

// String keeps the secret out of logs.
func (Secret) String() string { return "(secret)" }
