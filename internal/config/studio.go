package config

import "github.com/lumen-lights/lumen/internal/tomlfile"

// Studio holds [studio].
type Studio struct{}

func (c *Config) readStudio(*tomlfile.Table) {}
