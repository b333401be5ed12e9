package config

import (
	"crypto/tls"
	"errors"
	"fmt"
	"net"

	"github.com/lumen-lights/lumen/internal/files/textfile"
	"github.com/lumen-lights/lumen/internal/files/tomlfile"
)

const (
	minTokenLength = 12
	maxPEMSize     = 1 << 20
)

// StudioSecrets holds what the studio's settings only point to. Each is empty if there is none.
type StudioSecrets struct {
	Token, StaffToken string
	Certificate, Key  string // PEM
}

// A SecretError is about a secret that is named, but cannot be read or used.
type SecretError struct{ error }

func readCertificateFiles(t *tomlfile.Table) (certFile, keyFile string) {
	certFile, keyFile = t.PrivatePath("cert_file"), t.PrivatePath("key_file")
	if certFile != "" {
		t.Require("key_file", `"studio.key"`)
	}
	if keyFile != "" {
		t.Require("cert_file", `"studio.crt"`)
	}
	return certFile, keyFile
}

// Secrets fetches the studio's secrets, and checks that they are good enough for its address.
func (s Studio) Secrets() (StudioSecrets, error) { return s.SecretsOn(s.onLoopback()) }

// SecretsOn is Secrets for an address that has been resolved.
func (s Studio) SecretsOn(loopback bool) (secrets StudioSecrets, err error) {
	secrets.Token, err = revealToken(s.Token, "the studio's token")
	if err == nil && secrets.Token == "" && !loopback {
		return StudioSecrets{}, fmt.Errorf("other machines can reach %s, so the studio needs a token of %d or more "+
			"characters: set %s, or token or token_file in [studio]", s.Listen, minTokenLength, s.Token.Variable)
	}
	if err == nil {
		secrets.StaffToken, err = s.staffToken(secrets.Token)
	}
	if err == nil && s.CertFile != "" {
		secrets.Certificate, secrets.Key, err = s.keyPair()
	}
	if err != nil {
		return StudioSecrets{}, SecretError{err}
	}
	return secrets, nil
}

func revealToken(secret Secret, what string) (string, error) {
	token, err := secret.Reveal()
	if err != nil {
		return "", fmt.Errorf("%s: %w", what, err)
	}
	if token != "" && len(token) < minTokenLength {
		return "", fmt.Errorf("%s is easy to guess; use %d or more characters, as from `openssl rand -hex 16`",
			what, minTokenLength)
	}
	return token, nil
}

func (s Studio) staffToken(studioToken string) (string, error) {
	token, err := revealToken(s.Staff.Token, "the staff's token")
	switch {
	case token == "":
	case studioToken == "":
		err = errors.New("the staff has a token but the studio has none, so staff could reach all of it; " +
			"set token or token_file in [studio]")
	case token == studioToken:
		err = errors.New("the staff's token is the studio's, so staff could reach all of it; make another")
	}
	return token, err
}

// ReadCertificate returns the content of cert_file.
func (s Studio) ReadCertificate() (string, error) {
	text, err := textfile.Read(s.CertFile, maxPEMSize)
	if err != nil {
		return "", fmt.Errorf("the studio's certificate: %w", err)
	}
	return text, nil
}

func (s Studio) keyPair() (certificate, key string, err error) {
	certificate, err = s.ReadCertificate()
	if err != nil {
		return "", "", err
	}
	key, err = textfile.Read(s.KeyFile, maxPEMSize)
	if err != nil {
		return "", "", fmt.Errorf("the studio's key: %w", err)
	}
	if _, err := tls.X509KeyPair([]byte(certificate), []byte(key)); err != nil {
		return "", "", fmt.Errorf("%s and %s must be a PEM certificate and its key, with no passphrase: %w",
			s.CertFile, s.KeyFile, err)
	}
	return certificate, key, nil
}

// KeyPair returns the certificate with its key. It reports false if there is none.
func (s StudioSecrets) KeyPair() (tls.Certificate, bool) {
	pair, err := tls.X509KeyPair([]byte(s.Certificate), []byte(s.Key))
	return pair, err == nil
}

// onLoopback is true for a name too, since only a name server could tell. Whoever listens checks again by address.
func (s Studio) onLoopback() bool {
	host, _, _ := net.SplitHostPort(s.Listen)
	ip := net.ParseIP(host)
	return ip.IsLoopback() || ip == nil && host != ""
}
