// Package outside runs other people's programs, tshark and olad, on a network within a test's namespace.
// It works on Linux only.
package outside
