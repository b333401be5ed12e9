// Package packaging holds the systemd unit and the scripts that build the Debian package. Its only Go is their tests.
package packaging
