//go:build unix

package main

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"
)

// writeCertificate makes a self-signed one, for a name that is not 127.0.0.1.
func (v *testInstall) writeCertificate(name string, lifetime time.Duration) {
	public, private, _ := ed25519.GenerateKey(nil)
	template := &x509.Certificate{DNSNames: []string{"lights.example.org"}, NotAfter: time.Now().Add(lifetime)}
	certificate, certErr := x509.CreateCertificate(rand.Reader, template, template, public, private)
	key, keyErr := x509.MarshalPKCS8PrivateKey(private)
	if err := errors.Join(certErr, keyErr); err != nil {
		v.t.Fatal(err)
	}
	v.write(name+".key", string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})))
	v.write(name+".crt", string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate})))
}

func (v *testInstall) says(command, want string) {
	v.t.Helper()
	if said, _ := v.command(strings.Fields(command)...).CombinedOutput(); !strings.Contains(string(said), want) {
		v.t.Errorf("lumen %s said %q, want %q", command, said, want)
	}
}

func TestTheStudioFollowsItsCertificate(t *testing.T) {
	t.Parallel()
	const keys = "fps = 5\nstudio.cert_file = 'studio.crt'\nstudio.key_file = 'studio.key'"
	v := newTestInstall(t, keys)
	v.says("check", "warning: the studio would stay off on this machine: the studio's certificate")
	p := v.run()
	p.awaitLog("the studio is off")
	v.writeCertificate("studio", time.Hour)
	p.awaitLog("the studio is at https://")
	v.says("check", "warning: studio.crt is valid only until")
	v.says("ctl", "playing")

	v.write("studio.key", "half a key")
	p.awaitLog("the studio keeps its old settings")
	v.says("ctl", "playing")

	v.writeCertificate("studio", 90*24*time.Hour)
	var urls []string
	for deadline := time.Now().Add(patience); len(urls) < 2 && time.Now().Before(deadline); {
		time.Sleep(10 * time.Millisecond)
		urls = regexp.MustCompile(`https://[\d.:]+`).FindAllString(p.logged(), -1)
	}
	v.says("ctl", "playing")
	v.writeCertificate("other", time.Hour)
	v.write("other.toml", strings.NewReplacer("'studio", "'other").Replace(keys))
	v.says("ctl -c other.toml --address "+urls[len(urls)-1], "x509:")
	if copies, _ := filepath.Glob(filepath.Join(v.dir, "lumen-state.last-good/*/*/*.key")); len(copies) > 0 {
		t.Errorf("the key was copied to %s", copies)
	}
}

func TestABrowserIsSentOnToHTTPS(t *testing.T) {
	t.Parallel()
	v := newTestInstall(t, "fps = 5\nstudio.cert_file = 'studio.crt'\nstudio.key_file = 'studio.key'")
	v.writeCertificate("studio", time.Hour)
	p := v.run()
	p.awaitLog("the studio is at https://")
	address := regexp.MustCompile(`https://([\d.:]+)`).FindStringSubmatch(p.logged())[1]
	for _, c := range []struct {
		method, host, token, location string
		status                        int
	}{
		{"GET", address, "", "https://" + address + "/staff", http.StatusTemporaryRedirect},
		{"GET", "elsewhere.example.org", "", "", http.StatusBadRequest},
		{"GET", address, "Bearer in-the-clear", "", http.StatusBadRequest},
		{"POST", address, "", "", http.StatusBadRequest},
	} {
		request, _ := http.NewRequestWithContext(t.Context(), c.method, "http://"+address+"/staff", nil)
		request.Host = c.host
		request.Header.Set("Authorization", c.token)
		answer, err := new(http.Transport).RoundTrip(request)
		if err != nil {
			t.Fatal(err)
		}
		_ = answer.Body.Close()
		if answer.StatusCode != c.status || answer.Header.Get("Location") != c.location {
			t.Errorf("%+v: got %s, %v", c, answer.Status, answer.Header)
		}
	}
}

func TestAKeptLookBecomesPartOfTheProject(t *testing.T) {
	t.Parallel()
	v := newTestInstall(t, "fps = 5\nshow = 'red'\nlayout.strip = 2")
	v.run().awaitLog("the studio is at")
	v.ctl("brightness", "20%")
	v.ctl("keep-look", "dim")
	v.says("ctl looks", "dim  kept      red")
	v.says("render dim --frames 1", ",1,r,51")
	text, _ := os.ReadFile(filepath.Join(v.dir, "lumen.toml"))
	scheduled := string(text) + "[[schedule]]\nplay = 'dim'"
	v.write("lumen.toml", scheduled)
	v.says("check", `the look "dim" is kept on this machine only`)
	v.says("test --update", `unknown show "dim"`)
	v.says("test", "add what `lumen ctl looks dim` prints")

	v.write("lumen.toml", scheduled+v.ctl("looks", "dim"))
	for _, command := range []string{"check --strict", "test --update", "test --strict"} {
		if said, err := v.command(strings.Fields(command)...).CombinedOutput(); err != nil {
			t.Errorf("lumen %s: %s", command, said)
		}
	}
	v.write("lumen.toml", scheduled+strings.Replace(v.ctl("looks", "dim"), "0.2", "0.3", 1))
	v.says("test", "FAIL")
}
