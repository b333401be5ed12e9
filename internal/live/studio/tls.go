package studio

import (
	"bytes"
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"log/slog"
	"strings"

	"github.com/lumen-lights/lumen/internal/config"
)

// scheme returns how a studio with these settings is spoken to.
func scheme(settings config.Studio) string {
	if settings.CertFile != "" {
		return "https"
	}
	return "http"
}

// quietHandshakes keeps failed handshakes out of the log: a browser makes several before it trusts a certificate.
type quietHandshakes struct{ slog.Handler }

func (q quietHandshakes) Handle(ctx context.Context, record slog.Record) error {
	if strings.HasPrefix(record.Message, "http: TLS handshake error") {
		return nil
	}
	return q.Handler.Handle(ctx, record)
}

// trusting returns how a client verifies the studio on a host. It takes the very certificate of cert_file under any
// name, since the machine itself reaches the studio by 127.0.0.1. Any other must be valid for the host, and signed by
// an authority of the system or of that file.
func trusting(settings config.Studio, host string) *tls.Config {
	var text string
	var readErr error
	if settings.CertFile != "" {
		text, readErr = settings.ReadCertificate()
	}
	verify := func(state tls.ConnectionState) error {
		leaf := state.PeerCertificates[0]
		if bytes.Equal(leaf.Raw, firstCertificate(text)) {
			return nil
		}
		roots, err := x509.SystemCertPool()
		if err != nil {
			roots = x509.NewCertPool()
		}
		roots.AppendCertsFromPEM([]byte(text))
		opts := x509.VerifyOptions{DNSName: host, Roots: roots, Intermediates: x509.NewCertPool()}
		for _, other := range state.PeerCertificates[1:] {
			opts.Intermediates.AddCert(other)
		}
		_, err = leaf.Verify(opts)
		switch {
		case err == nil:
			return nil
		case readErr != nil:
			return fmt.Errorf("%w; %w", err, readErr)
		}
		return fmt.Errorf("%w; use -c to name a config whose cert_file is that studio's certificate", err)
	}
	return &tls.Config{InsecureSkipVerify: true, VerifyConnection: verify} // verify takes the usual check's place
}

func firstCertificate(text string) []byte {
	for block, rest := pem.Decode([]byte(text)); block != nil; block, rest = pem.Decode(rest) {
		if block.Type == "CERTIFICATE" {
			return block.Bytes
		}
	}
	return nil
}
