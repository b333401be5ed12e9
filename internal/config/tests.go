package config

import "github.com/lumen-lights/lumen/internal/tomlfile"

// Tests holds each [[test]].
type Tests struct{}

func (c *Config) readTests(*tomlfile.Table) {}
