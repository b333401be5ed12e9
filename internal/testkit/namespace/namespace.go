// Package namespace runs a test apart from the machine's network and mounts, so that it may broadcast or fill a disk.
// It works on Linux only.
package namespace
