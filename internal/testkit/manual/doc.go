// Package manual holds only tests, which keep the README and docs/ true: their examples run, their links lead
// somewhere, the index has every page, and imports run the way that they say.
package manual
