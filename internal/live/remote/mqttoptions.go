package remote

import (
	"cmp"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/files/textfile"
)

const (
	keepAlive  = 20 * time.Second
	maxPEMSize = 4 << 20
)

func (m *mqttRemote) clientOptions() (*paho.ClientOptions, error) {
	password, err := m.settings.Password.Reveal()
	if err != nil {
		return nil, err
	}
	// Random, because machines that share a config would throw each other off the broker. MQTT promises 23 characters.
	id := cmp.Or(m.settings.ClientID, "lumen"+rand.Text()[:16])
	options := paho.NewClientOptions().
		AddBroker(m.settings.Broker).
		SetClientID(id).
		SetUsername(m.settings.Username).
		SetPassword(password).
		SetProtocolVersion(4). // 3.1.1; else paho hides the reason for a refusal behind a second try with 3.1
		SetCleanSession(true). // commands sent while we were away are stale
		SetAutoReconnect(false).
		SetCustomOpenConnectionFn(dialBroker).
		SetKeepAlive(keepAlive).
		SetConnectTimeout(brokerTimeout).
		SetWriteTimeout(brokerTimeout).
		SetWill(m.topic("available"), offline, atLeastOnce, true)
	if m.settings.TLS {
		options.TLSConfig, err = tlsConfig(m.settings)
	}
	return options, err
}

func tlsConfig(settings *config.MQTT) (*tls.Config, error) {
	secure := &tls.Config{MinVersion: tls.VersionTLS12}
	if settings.CAFile != "" {
		text, err := textfile.Read(settings.CAFile, maxPEMSize)
		if err != nil {
			return nil, err
		}
		secure.RootCAs = x509.NewCertPool()
		if !secure.RootCAs.AppendCertsFromPEM([]byte(text)) {
			return nil, fmt.Errorf("%s holds no certificate; "+
				"ca_file needs the PEM form, which has a line BEGIN CERTIFICATE", settings.CAFile)
		}
	}
	if settings.CertFile != "" {
		pair, err := tls.LoadX509KeyPair(settings.CertFile, settings.KeyFile)
		if err != nil {
			return nil, fmt.Errorf("cannot use %s with %s: %w", settings.CertFile, settings.KeyFile, err)
		}
		secure.Certificates = []tls.Certificate{pair}
	}
	return secure, nil
}
