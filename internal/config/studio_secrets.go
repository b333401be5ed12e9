package config

import (
	"fmt"
	"net"
)

const minTokenLength = 12

// StudioSecrets holds what the studio's settings only point to.
type StudioSecrets struct {
	Token string // empty if there is none
}

// A SecretError is about a secret that is named, but cannot be read or used.
type SecretError struct{ error }

// Secrets fetches the studio's secrets, and checks that they are good enough for its address.
func (s Studio) Secrets() (StudioSecrets, error) { return s.SecretsOn(s.onLoopback()) }

// SecretsOn is Secrets for an address that has been resolved.
func (s Studio) SecretsOn(loopback bool) (StudioSecrets, error) {
	token, err := s.Token.Reveal()
	switch {
	case err != nil:
		return StudioSecrets{}, SecretError{fmt.Errorf("the studio's token: %w", err)}
	case token == "" && !loopback:
		return StudioSecrets{}, fmt.Errorf("other machines can reach %s, so the studio needs a token of %d or more "+
			"characters: set %s, or token or token_file in [studio]", s.Listen, minTokenLength, s.Token.Variable)
	case token != "" && len(token) < minTokenLength:
		return StudioSecrets{}, SecretError{fmt.Errorf("the studio's token is easy to guess; "+
			"use %d or more characters, as from `openssl rand -hex 16`", minTokenLength)}
	}
	return StudioSecrets{Token: token}, nil
}

// onLoopback is true for a name too, since only a name server could tell. Whoever listens checks again by address.
func (s Studio) onLoopback() bool {
	host, _, _ := net.SplitHostPort(s.Listen)
	ip := net.ParseIP(host)
	return ip.IsLoopback() || ip == nil && host != ""
}
