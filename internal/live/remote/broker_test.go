package remote

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"fmt"
	"maps"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"

	"github.com/lumen-lights/lumen/internal/testkit/needs"
)

// A broker is a real Mosquitto on loopback, with a client that watches every topic.
type broker struct {
	t       *testing.T
	address string // of the listener that takes anyone
	conf    string
	process *exec.Cmd
	watcher paho.Client

	mu   sync.Mutex
	seen map[string]string
}

func freeAddress() string {
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	defer listener.Close()
	return listener.Addr().String()
}

func listenerLine(address string) string {
	host, port, _ := net.SplitHostPort(address)
	return fmt.Sprintf("listener %s %s\n", port, host)
}

func writeFile(t *testing.T, name, text string) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func startBroker(t *testing.T, moreConf string) *broker {
	b := &broker{t: t, address: freeAddress()}
	conf := fmt.Sprintf("per_listener_settings true\nuser %s\n%s%sallow_anonymous true\n",
		must(user.Current()).Username, moreConf, listenerLine(b.address))
	b.conf = writeFile(t, "mosquitto.conf", conf)
	b.start()
	t.Cleanup(b.kill)
	return b
}

func (b *broker) start() {
	b.process = exec.Command(needs.Program(b.t, "mosquitto"), "-c", b.conf)
	if err := b.process.Start(); err != nil {
		b.t.Fatal(err)
	}
	b.watch()
}

// watch connects anew, and so forgets all but what is retained.
func (b *broker) watch() {
	if b.watcher != nil {
		b.watcher.Disconnect(100)
	}
	eventually(b.t, func() (bool, string) {
		b.watcher = paho.NewClient(paho.NewClientOptions().AddBroker(b.address).SetAutoReconnect(false))
		err := await(b.t.Context(), b.watcher.Connect())
		return err == nil, fmt.Sprint(err)
	})
	seen := map[string]string{}
	b.seen = seen
	b.watcher.Subscribe("#", atLeastOnce, func(_ paho.Client, message paho.Message) {
		b.mu.Lock()
		defer b.mu.Unlock()
		seen[message.Topic()] = string(message.Payload())
	}).Wait()
}

func (b *broker) kill() {
	_ = b.process.Process.Kill()
	_ = b.process.Wait()
}

func (b *broker) publish(topic, payload string, retain bool) {
	b.t.Helper()
	if err := await(b.t.Context(), b.watcher.Publish(topic, atLeastOnce, retain, payload)); err != nil {
		b.t.Fatal(err)
	}
}

// await returns a topic's latest payload once it contains want, or once it has been deleted if want is empty.
func (b *broker) await(topic, want string) (payload string) {
	b.t.Helper()
	eventually(b.t, func() (bool, string) {
		b.mu.Lock()
		seen := maps.Clone(b.seen)
		b.mu.Unlock()
		var ok bool
		payload, ok = seen[topic]
		matches := ok && strings.Contains(payload, want) && (want == "") == (payload == "")
		return matches, fmt.Sprintf("%s has no %q in %q", topic, want, seen)
	})
	return payload
}

// selfSigned returns the files of a certificate for 127.0.0.1 that is its own authority.
func selfSigned(t *testing.T, name string) (certFile, keyFile string) {
	key := must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))
	template := &x509.Certificate{
		Subject: pkix.Name{CommonName: name}, IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
		IsCA: true, BasicConstraintsValid: true,
		NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(time.Hour),
	}
	save := func(kind string, der []byte) string {
		return writeFile(t, name+".pem", string(pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der})))
	}
	return save("CERTIFICATE", must(x509.CreateCertificate(rand.Reader, template, template, key.Public(), key))),
		save("PRIVATE KEY", must(x509.MarshalPKCS8PrivateKey(key)))
}
